"""Exact phrases, as runs of atoms in the forward index. No stored text is read.

The postings of a phrase's rarest word say which passages to look in. Its codes are then sought there as bytes, in array
code.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Ints, bounds_of, run_starts
from phrasedex.base.varints import MORE, encode
from phrasedex.models.fields import Term
from phrasedex.models.languages import main_language

from .forward import Forward
from .postings import Stretch
from .segment import Segment
from .segment_set import SegmentSet

_BLOCK_BYTES = 1 << 18  # compared at a time, which fits the processor's cache
_BYTES_PER_WINDOW = 2500  # that can be compared in the time that it takes to fetch one passage


class Sightings(NamedTuple):
    """The passages in which a run starts, in order. A first passage is in `titles` for what its title has."""

    texts: Ints
    titles: Ints


def find_run(
    atoms: Sequence[int], terms: Sequence[Term], languages: set[str], segments: SegmentSet
) -> Sightings:
    """Where the atoms stand in this order, in the segments that have one of the languages. Deleted documents count.

    Each of `terms` must be among the atoms' words.
    """
    texts, titles = [NO_INTS], [NO_INTS]
    for segment, base in zip(segments.segments, segments.passage_bases, strict=False):
        is_wanted = any(main_language(code).stored_code in languages for code in segment.language_codes)
        if not (is_wanted and isinstance(forward := segment.forward, Forward)):
            continue
        codes = [code for key in atoms if (code := forward.code_of(key)) is not None]
        if not codes or len(codes) < len(atoms):
            continue
        run = _Run.of(codes)
        holders = _holders(segment, terms, len(forward.atoms.unchecked) // _BYTES_PER_WINDOW)
        starts = (
            run.starts_in(forward.atoms.whole()) if holders is None else _starts_near(run, forward, holders)
        )
        bounds = forward.arrays["atom_bounds"]
        passages = bounds.searchsorted(starts.astype(bounds.dtype), "right") - 1
        in_title = np.zeros(len(starts), bool)
        if (sizes := forward.arrays["title_sizes"]).any():
            documents = segment.passage_documents[passages]
            in_title = starts - bounds[segment.first_passages[documents]] < sizes[documents]
        for found, own in ((texts, passages[~in_title]), (titles, passages[in_title])):
            found.append(base + own[run_starts(own)])
    return Sightings(np.concatenate(texts), np.concatenate(titles))


def _holders(segment: Segment, terms: Sequence[Term], most: int) -> Ints | None:
    """The passages of the rarest term, unless they are so many that it is quicker to look everywhere."""
    stretches = [
        Stretch(lists, *lists.locate(key)) for field, key in terms for lists in [segment.postings[field]]
    ]
    rarest = min(stretches, key=lambda each: each.end - each.start, default=None)
    if rarest is None or rarest.end - rarest.start > 2 * most:  # a posting takes about two bytes
        return None
    return rarest.lists.read([rarest]).numbers if rarest.start < rarest.end else NO_INTS


class _Run(NamedTuple):
    content: bytes
    anchor: int  # the place of the two bytes that are sought first

    @classmethod
    def of(cls, codes: list[int]) -> _Run:
        content, rarest_end = encode(codes), len(encode(codes[: codes.index(max(codes)) + 1]))
        return cls(content, max(rarest_end - 2, 0))

    def starts_in(self, data: Ints) -> Ints:
        """The first byte of the data starts none, since it may be the middle of a code."""
        starts = np.concatenate([NO_INTS, *self._anchored(data)])
        for place in (*range(self.anchor), *range(self.anchor + 2, len(self.content))):
            starts = starts[data.take(starts + place) == self.content[place]]
            if not len(starts):
                break
        return starts[data.take(starts - 1) < MORE]

    def _anchored(self, data: Ints) -> Iterator[Ints]:
        end = len(data) - len(self.content) + 1
        for first, stop in pairwise([*range(1, end, _BLOCK_BYTES), end]):
            is_start = data[first + self.anchor : stop + self.anchor] == self.content[self.anchor]
            if len(self.content) > 1:
                is_start &= (
                    data[first + self.anchor + 1 : stop + self.anchor + 1] == self.content[self.anchor + 1]
                )
            yield first + is_start.nonzero()[0]


def _starts_near(run: _Run, forward: Forward, passages: Ints) -> Ints:
    """Of the runs that touch some passages. One may start in the passage before, or end in the next."""
    if not len(passages):
        return NO_INTS
    bounds, reach = forward.arrays["atom_bounds"], len(run.content)
    starts = np.maximum(bounds[passages].astype(np.intp) - reach, 0)
    ends = np.minimum(bounds[passages + 1].astype(np.intp) + reach, bounds[-1])
    is_apart = starts[1:] > ends[:-1]
    starts, ends = starts[np.append(True, is_apart)], ends[np.append(is_apart, True)]
    joined = b"".join(map(forward.atoms.bytes_of, starts.tolist(), ends.tolist()))
    found, edges = run.starts_in(np.frombuffer(joined, np.uint8)), bounds_of(ends - starts)
    windows = edges.searchsorted(found - 1, "right") - 1
    places: Ints = (found - edges[windows] + starts[windows])[found + reach <= edges[windows + 1]]
    return places
