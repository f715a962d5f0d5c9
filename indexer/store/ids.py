"""Finding a document by its id without reading the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from phrasedex.base.arrays import Array, Ints, Keys, narrowest, ranges
from phrasedex.base.checksums import CheckedArray
from phrasedex.models.text.keys import keys_of

from .postings import PASSAGE_BITS

# An entry is the top of an id's key, and then its document's row.
ROW_MASK = np.uint64((1 << PASSAGE_BITS) - 1)


def id_keys(ids: Sequence[str]) -> Keys:
    """With the bits of a row left clear. Two ids may share one, so a match is only a suspect."""
    keys: Keys = keys_of(ids) & ~ROW_MASK
    return keys


def id_arrays(ids: Sequence[str]) -> dict[str, Array]:
    """The sorted entries, and each id's rank in the order of ids, which breaks ties between scores."""
    ranks = np.empty(len(ids), np.intp)
    ranks[sorted(range(len(ids)), key=ids.__getitem__)] = np.arange(len(ids))
    return {
        "id_entries": np.sort(id_keys(ids) | np.arange(len(ids), dtype=np.uint64)),
        "id_ranks": narrowest(ranks),
    }


def suspects(entries: CheckedArray, keys: Keys) -> Iterator[tuple[int, int]]:
    """Wherever one of the keys is among the entries: its place in `keys`, and the document's row."""
    starts, ends = (
        entries.unchecked.searchsorted(keys),
        entries.unchecked.searchsorted(keys | ROW_MASK, "right"),
    )
    if len(keys):  # a search is right if the entries that it ends between are
        entries.check(int(starts.min()) - 1, int(ends.max()))
    rows: Ints = (entries.unchecked[ranges(starts, ends - starts)] & ROW_MASK).view(np.intp)
    return zip(np.arange(len(keys)).repeat(ends - starts).tolist(), rows.tolist(), strict=True)
