"""A segment's terms as text. Postings know phrases by key alone, so the text comes from the forward index."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from phrasedex.base.arrays import bounds_of
from phrasedex.models.fields import Field

from .segment import Segment


def spelled_terms(segment: Segment, field: Field) -> Iterator[list[str]]:
    """Each document's terms in one field, repeats included."""
    contents = segment.contents()
    stems = [contents.stream.vocabulary.stems[word] for word in contents.stream.words.tolist()]
    found = field.find(contents.linked_words())
    found = found.select(found.first.argsort(kind="stable"))
    for start, end in pairwise(found.first.searchsorted(bounds_of(contents.lengths)).tolist()):
        yield [field.spell(found, nth, stems) for nth in range(start, end)]
