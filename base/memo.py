"""Facts about word forms, worked out once for each distinct form."""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from .arrays import Ints

Value = TypeVar("Value")

# Bounds a process's memory whatever the size of the vocabulary.
_CAPACITY = 400_000


class Memo(dict[str, Value]):
    """A cache whose hits cost one dictionary look-up."""

    def __init__(self, compute: Callable[[str], Value]) -> None:
        self._compute = compute

    def __missing__(self, form: str) -> Value:
        if len(self) >= _CAPACITY:
            self.clear()
        value = self[form] = self._compute(form)
        return value


class FormTable:
    """A fixed number of 32-bit facts about each form, fetched as one array."""

    def __init__(self, describe: Callable[[str], Sequence[int]], width: int) -> None:
        pack = struct.Struct(f"{width}I").pack
        self._packed = Memo(lambda form: pack(*describe(form)))
        self._width = width

    def rows(self, forms: Sequence[str]) -> Ints:
        """(forms, width) uint32."""
        packed = b"".join(map(self._packed.__getitem__, forms))
        return np.frombuffer(packed, np.uint32).reshape(len(forms), self._width)
