"""Arrays with a CRC-32 for each block, which is verified when the block is first read."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence

from .arrays import Array, Ints

BLOCK_BITS = 14
BLOCK_BYTES = 1 << BLOCK_BITS
_LOOKS_PER_BLOCK = 10  # finding an element's block takes about a tenth as long as verifying a block


def block_count(size: int) -> int:
    return -(-size // BLOCK_BYTES)


def block_checksums(data: bytes) -> list[int]:
    view = memoryview(data)
    return [zlib.crc32(view[start : start + BLOCK_BYTES]) for start in range(0, len(data), BLOCK_BYTES)]


class CheckedArray:
    """Without `checksums`, it has been verified already. `failure` makes the error for a block that fails."""

    def __init__(
        self, array: Array, checksums: Ints | None = None, failure: Callable[[], Exception] = ValueError
    ) -> None:
        self.unchecked, self.checksums, self._failure = array, checksums, failure
        self._view = array.data
        self._is_pending = bytearray(b"" if checksums is None else b"\1" * len(checksums))  # by block
        self._shift = BLOCK_BITS - (array.itemsize.bit_length() - 1)  # from an element to its block
        self._looks_left, self._is_verified = _LOOKS_PER_BLOCK * len(self._is_pending), checksums is None

    def check(self, first: int, last: int) -> None:
        """Verify the elements from `first` to `last`, both included. Either may lie just outside the array."""
        start, end = first >> self._shift if first > 0 else 0, (last >> self._shift) + 1
        while (start := self._is_pending.find(1, start, end)) >= 0:
            self._verify(start)

    def _verify(self, block: int) -> None:
        data = self.unchecked.reshape(-1).data.cast("B")[block << BLOCK_BITS : block + 1 << BLOCK_BITS]
        if self.checksums is None or zlib.crc32(data) != self.checksums[block]:
            raise self._failure()
        self._is_pending[block] = 0

    def part(self, start: int, end: int) -> Array:
        self.check(start, end - 1)
        return self.unchecked[start:end]

    def verified_at(self, starts: Ints | Sequence[int], length: int = 1) -> Array:
        """All of it, with `length` elements verified at each start. Once it is in much use, all are verified."""
        if self._is_verified or len(starts) > self._looks_left:
            return self.whole()
        self._looks_left -= len(starts)
        for start in map(int, starts):
            self.check(start, start + length - 1)
        return self.unchecked

    def bytes_of(self, start: int, end: int) -> memoryview:
        """As `part`, but several times quicker to make and to join."""
        if self._is_pending.find(1, start >> self._shift, (end >> self._shift) + 1) >= 0:
            self.check(start, end - 1)
        return self._view[start:end]

    def joined(self, starts: list[int], ends: list[int]) -> bytes:
        """Of many parts."""
        if len(starts) < len(self._is_pending):
            return b"".join(map(self.bytes_of, starts, ends))
        view = self.whole().data
        return b"".join([view[start:end] for start, end in zip(starts, ends, strict=True)])

    def is_whole(self) -> bool:
        return self.checksums is None or block_checksums(self.unchecked.tobytes()) == self.checksums.tolist()

    def whole(self) -> Array:
        if not self._is_verified:
            self.check(0, self.unchecked.size)
            self._is_verified = True
        return self.unchecked


class CheckedArrays(Mapping[str, Array]):
    """Looking an array up verifies all of it. One that is read in parts is taken from `parts` instead."""

    def __init__(self, parts: Mapping[str, CheckedArray]) -> None:
        self.parts = parts
        self._verified: dict[str, Array] = {}

    @classmethod
    def trusting(cls, arrays: Mapping[str, Array]) -> CheckedArrays:
        return cls({name: CheckedArray(array) for name, array in arrays.items()})

    def section(self, name: str) -> CheckedArrays:
        """The arrays named `name.*`, without that prefix."""
        prefix = f"{name}."
        return CheckedArrays(
            {key[len(prefix) :]: part for key, part in self.parts.items() if key.startswith(prefix)}
        )

    def __getitem__(self, name: str) -> Array:
        try:
            return self._verified[name]
        except KeyError:
            return self._verified.setdefault(name, self.parts[name].whole())

    def __contains__(self, name: object) -> bool:
        return name in self.parts

    def __iter__(self) -> Iterator[str]:
        return iter(self.parts)

    def __len__(self) -> int:
        return len(self.parts)
