"""Every term is known by a 64-bit key, so that batches, workers and segments agree without a shared table."""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import blake2b

import numpy as np

from phrasedex.base.arrays import Ints, Keys, ranges

# Word keys are uniform already, so a polynomial in an odd constant combines them well.
_BASE = 0x9E3779B97F4A7C15
_POWERS = np.array([pow(_BASE, power, 1 << 64) for power in range(16)], np.uint64)


def key_bytes(stem: str) -> bytes:
    return blake2b(stem.encode("utf-8", "surrogatepass"), digest_size=8).digest()


def key_of(stem: str) -> int:
    return int.from_bytes(key_bytes(stem), "little")


def keys_of(stems: Iterable[str]) -> Keys:
    return np.frombuffer(b"".join(map(key_bytes, stems)), "<u8")


def combined_key(stems: Iterable[str]) -> int:
    """Of one pair or phrase. The functions below give the same for many at once."""
    return joined_key(map(key_of, stems))


def joined_key(word_keys: Iterable[int]) -> int:
    key = 0
    for each in word_keys:
        key = (key * _BASE + each) % (1 << 64)
    return key


def pair_keys(modifiers: Keys, heads: Keys) -> Keys:
    keys: Keys = modifiers * _POWERS[1] + heads
    return keys


def phrase_keys(word_keys: Keys, starts: Ints, lengths: Ints) -> Keys:
    if not len(starts):
        return word_keys[:0]
    positions = ranges(starts, lengths)
    weighted = word_keys[positions] * _POWERS[(starts + lengths - 1).repeat(lengths) - positions]
    keys: Keys = np.add.reduceat(weighted, lengths.cumsum() - lengths)
    return keys
