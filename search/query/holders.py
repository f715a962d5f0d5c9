"""Which documents hold some terms?"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from phrasedex.base.arrays import Array, Flags
from phrasedex.indexer.store.segment_set import SegmentSet
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import Term
from phrasedex.models.languages import Language

TermsByLanguage = Mapping[Language, set[Term]]


def _holders(sought: Sequence[Sought], segments: SegmentSet) -> Array:
    """As bits, which are quick to send."""
    holds = np.zeros(segments.size, bool)
    for each in segments.term_lists(sought):
        holds[each.documents.numbers] = True
    return np.packbits(holds)


def holding_any_of(segments: SegmentSet, sought: Sequence[Sought]) -> Flags:
    """(documents,)."""
    shares = zip(segments.spans, segments.spread(lambda _: partial(_holders, sought)), strict=True)
    flags = [np.unpackbits(bits, count=span.documents.stop - span.documents.start) for span, bits in shares]
    return np.concatenate(flags).view(bool)


def holding_any(segments: SegmentSet, terms: Iterable[Term]) -> Flags:
    return holding_any_of(segments, [Sought((term,)) for term in terms])


def holding_all(segments: SegmentSet, terms: TermsByLanguage) -> Flags:
    """(documents,) whether each has all the terms of its own language. One whose language is not named has not."""
    holding = np.zeros(segments.size, bool)
    for language, own in terms.items():
        has_all = segments.written_in(language)
        for term in own:
            has_all &= holding_any(segments, [term])
        holding |= has_all
    return holding
