"""The words of passages and documents, read back from the forward index."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of, lengths_of, ranges
from phrasedex.models.fields import LinkedWords

from .snapshot import Snapshot


class StoredWords(NamedTuple):
    """Those of several passages or documents, end to end."""

    words: LinkedWords
    bounds: Ints  # (passages or documents + 1,)


def passage_words(snapshot: Snapshot, passages: Ints) -> StoredWords:
    """In the order asked for."""
    owners = np.searchsorted(snapshot.passage_bases, passages, "right") - 1
    bounds = bounds_of(snapshot.passage_lengths[passages])
    keys, links = np.empty(bounds[-1], np.uint64), np.empty(bounds[-1], np.uint8)
    distinct = set(owners.tolist())
    for owner in distinct:
        segment, is_own = snapshot.segments[owner], owners == owner
        words, word_links = segment.forward.read(passages[is_own] - snapshot.passage_bases[owner])
        places = ranges(bounds[:-1][is_own], lengths_of(bounds)[is_own]) if len(distinct) > 1 else slice(None)
        keys[places], links[places] = segment.words.keys.take(words), word_links
    return StoredWords(LinkedWords(keys, links, lambda: snapshot.lexicon.stems(keys)), bounds)


def document_words(snapshot: Snapshot, documents: Ints) -> StoredWords:
    text = passage_words(snapshot, snapshot.passages_of(documents))
    counts = snapshot.first_passages[documents + 1] - snapshot.first_passages[documents]
    return text._replace(bounds=text.bounds[bounds_of(counts)])
