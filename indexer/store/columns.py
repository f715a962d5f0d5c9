"""A string for each row, kept plain for quick access."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Array, Flags, Ints, bounds_of, narrowest
from phrasedex.base.checksums import CheckedArrays

from ..document import decode, encode


def section(arrays: Mapping[str, Array], name: str) -> dict[str, Array]:
    """The arrays named `name.*`, without that prefix."""
    return {key[len(name) + 1 :]: arrays[key] for key in arrays if key.startswith(f"{name}.")}


def as_section(name: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    return {f"{name}.{key}": array for key, array in arrays.items()}


def join_bytes(pieces: Sequence[bytes]) -> tuple[Ints, Ints]:
    return np.frombuffer(b"".join(pieces), np.uint8), narrowest(bounds_of(list(map(len, pieces))))


class Strings:
    def __init__(self, data: Ints, bounds: Ints) -> None:
        self._data, self._bounds = data.data, bounds.data

    @staticmethod
    def pack(strings: Sequence[str]) -> dict[str, Array]:
        data, bounds = join_bytes(list(map(encode, strings)))
        return {"data": data, "bounds": bounds}

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def __getitem__(self, row: int) -> str:
        return decode(self._data[self._bounds[row] : self._bounds[row + 1]])

    def __iter__(self) -> Iterator[str]:
        return (decode(self._data[start:end]) for start, end in pairwise(self._bounds))


class StoredStrings(Strings):
    """In a segment, where only the strings that are asked for are verified."""

    def __init__(self, arrays: CheckedArrays) -> None:
        self._checked, self._checked_bounds = arrays.parts["data"], arrays.parts["bounds"]
        super().__init__(self._checked.unchecked, self._checked_bounds.unchecked)

    def __getitem__(self, row: int) -> str:
        start, end = self._checked_bounds.bytes_of(row, row + 2)
        return decode(self._checked.bytes_of(start, end))

    def __iter__(self) -> Iterator[str]:
        self._checked.whole()
        self._checked_bounds.whole()
        return super().__iter__()


class Coded(NamedTuple):
    """A column with few distinct strings."""

    distinct: Strings
    codes: Ints  # (rows,)

    @staticmethod
    def pack(name: str, strings: Sequence[str]) -> dict[str, Array]:
        codes = {string: code for code, string in enumerate(dict.fromkeys(strings))}
        numbers = narrowest(np.fromiter(map(codes.__getitem__, strings), np.intp, len(strings)))
        return {**as_section(f"{name}s", Strings.pack(list(codes))), f"{name}_numbers": numbers}

    @classmethod
    def unpack(cls, name: str, arrays: Mapping[str, Array]) -> Coded:
        return cls(Strings(**section(arrays, f"{name}s")), arrays[f"{name}_numbers"])

    def string(self, row: int) -> str:
        return self.distinct[self.codes[row]]

    def strings(self) -> list[str]:
        return list(map(list(self.distinct).__getitem__, self.codes.tolist()))

    def where(self, holds: Callable[[str], bool]) -> Flags:
        """(rows,) the test is put once to each distinct string."""
        passes = np.array(list(map(holds, self.distinct)), bool)
        return (
            np.full(len(self.codes), passes[0])
            if passes.all() or not passes.any()
            else passes.take(self.codes)
        )
