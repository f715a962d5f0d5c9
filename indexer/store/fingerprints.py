"""A few bytes for each document that are much the same for near-duplicates: one-permutation MinHash of its shingles."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Ints, Keys, lengths_of
from phrasedex.models.text.keys import pair_keys

BUCKET_BITS = 4
_MIX = np.uint64(0xBF58476D1CE4E5B9)
_NOTHING = 0xFFFFFFFF


def shingles(keys: Keys) -> Keys:
    """One for each word and the next."""
    return pair_keys(keys[:-1], keys[1:])


def fingerprints(keys: Keys, bounds: Ints) -> Ints:
    """(documents, buckets) a byte of the least shingle that falls in each bucket; 0 if none does."""
    count, hashes = len(bounds) - 1, shingles(keys)
    hashes ^= hashes >> np.uint64(29)
    hashes *= _MIX
    cells = (np.arange(count) << BUCKET_BITS).repeat(lengths_of(bounds))[:-1]
    cells += (hashes >> np.uint64(64 - BUCKET_BITS)).view(np.intp)
    values = (hashes >> np.uint64(24)).astype(np.uint32) >> np.uint32(1)
    inner = bounds[(bounds > 0) & (bounds < len(keys))]
    values[inner - 1] = _NOTHING  # a document's last word has no next
    least = np.full(count << BUCKET_BITS, _NOTHING, np.uint32)
    np.minimum.at(least, cells, values)
    return np.where(least == _NOTHING, 0, least % 255 + 1).astype(np.uint8).reshape(count, -1)
