"""A setting of the C allocator, for processes that are Phrasedex's own."""

from __future__ import annotations

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # as malloc.h numbers them


def keep_freed_memory() -> None:
    """Glibc gives large arrays back to the system at once, which must then clear every page for the next ones."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_TRIM_THRESHOLD, 200 << 20)
        mallopt(_MMAP_THRESHOLD, 32 << 20)
