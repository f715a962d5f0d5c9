"""A segment's terms as text. Postings know phrases by key alone, so the text comes from the forward index."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from phrasedex.models.text.grams import GRAMS, gram_text
from phrasedex.models.text.terms import occurrences, term_text

from .segment import TITLE, Segment, grams_of


def spelled_terms(segment: Segment, field: str) -> Iterator[list[str]]:
    """Each document's terms in one field, repeats included."""
    stream = segment.stream()
    if field == GRAMS:
        keys, positions, _ = grams_of(stream)
        order = positions.argsort(kind="stable")
        for start, end in pairwise(positions[order].searchsorted(segment.forward.bounds).tolist()):
            yield list(map(gram_text, keys[order[start:end]].tolist()))
        return
    stems = [entry.partition("\t")[0] for entry in stream.entries]
    for document, (start, end) in enumerate(pairwise(segment.forward.bounds.tolist())):
        words = stream.words[start : start + int(segment.lengths[TITLE][document]) if field == TITLE else end]
        found = occurrences(field, stream.keys[words], stream.links[start:end])
        spelled = [stems[word] for word in words.tolist()]
        yield [
            term_text(field, [spelled[word] for word in found.words(field, n)])
            for n in range(len(found.keys))
        ]
