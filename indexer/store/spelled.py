"""A segment's terms as text. Postings know phrases by key alone, so the text comes from the forward index."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from phrasedex.base.arrays import bounds_of, ranges
from phrasedex.models.fields import TITLE, WORDS, Field

from .segment import Segment


def spelled_terms(segment: Segment, field: Field) -> Iterator[list[str]]:
    """Each document's terms in one field of the text, repeats included."""
    stream, bounds = segment.stream(), bounds_of(segment.lengths[WORDS.name])
    stems = [stream.vocabulary.stems[word] for word in stream.words.tolist()]
    found = field.find(stream.linked_words(ranges(bounds[:-1], segment.lengths[TITLE.name].astype(np.intp))))
    found = found.select(found.first.argsort(kind="stable"))
    for start, end in pairwise(found.first.searchsorted(bounds).tolist()):
        yield [field.spell(found, nth, stems) for nth in range(start, end)]
