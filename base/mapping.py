"""Mapping a file into memory without keeping it open, so that an index of many files needs no descriptors."""

from __future__ import annotations

import ctypes
import mmap
import os
import sys
import weakref
from functools import cache
from typing import IO


def map_file(file: IO[bytes]) -> memoryview:
    """Read-only. The mapping lasts as long as anything refers to it."""
    size = os.fstat(file.fileno()).st_size
    if not size:
        return memoryview(b"")
    if sys.platform == "win32":  # which has no low limit on handles
        return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    if sys.version_info >= (3, 13):
        return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ, trackfd=False))
    # Before 3.13, Python's mmap keeps a copy of the descriptor.
    address = _libc().mmap(None, size, mmap.PROT_READ, mmap.MAP_SHARED, file.fileno(), 0)
    if address == ctypes.c_void_p(-1).value:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    content = (ctypes.c_ubyte * size).from_address(address)
    weakref.finalize(content, _libc().munmap, address, size).atexit = False  # a thread may still be reading
    return memoryview(content).cast("B").toreadonly()


@cache
def _libc() -> ctypes.CDLL:
    libc = ctypes.CDLL(None, use_errno=True)
    libc.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long]
    libc.mmap.restype = ctypes.c_void_p
    libc.munmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t]
    return libc
