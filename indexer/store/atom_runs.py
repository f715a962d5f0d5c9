"""Exact phrases, as runs of atoms in the forward index. No stored text is read.

The postings of a phrase's rarest word say which passages to look in. Its codes are then sought there as bytes, in array
code.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints, bounds_of, distinct, lengths_of, ranges, run_starts
from phrasedex.base.cores import available_cores
from phrasedex.base.varints import MORE, encode
from phrasedex.models.fields import Term
from phrasedex.models.languages import main_language

from .forward import Forward
from .postings import Stretch
from .segment import Segment
from .segment_set import SegmentSet

_BLOCK_BYTES = 1 << 20  # compared at a time, which fits the processor's cache
_WORTH_THREADS, _MOST_THREADS = 30 << 20, 8  # the first is in bytes to compare
_BYTES_PER_WINDOW = 7000  # that can be compared in the time that it takes to fetch one passage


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
    planned = {
        base: search
        for segment, base in zip(segments.segments, segments.passage_bases, strict=False)
        if (search := _plan(segment, atoms, terms, languages))
    }
    compared = sum(len(each.forward.atoms.unchecked) for each in planned.values() if each.holders is None)
    if compared > _WORTH_THREADS:  # NumPy lets go of the interpreter's lock while it compares
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(min(available_cores(), _MOST_THREADS)) as pool:
            found = list(pool.map(_Search.sightings, planned.values()))
    else:
        found = list(map(_Search.sightings, planned.values()))
    texts, titles = [NO_INTS], [NO_INTS]
    for base, own in zip(planned, found, strict=True):
        texts.append(base + own.texts)
        titles.append(base + own.titles)
    return Sightings(np.concatenate(texts), np.concatenate(titles))


class _Search(NamedTuple):
    """In one segment."""

    segment: Segment
    forward: Forward
    run: _Run
    holders: Ints | None  # the passages to look in, unless it is all

    def sightings(self) -> Sightings:
        segment, forward, run, holders = self
        if holders is None:
            return _sightings(segment, forward, run.starts_in(forward.atoms.whole()))
        return _sightings(segment, forward, _starts_near(run, forward, holders))


def _plan(
    segment: Segment, atoms: Sequence[int], terms: Sequence[Term], languages: set[str]
) -> _Search | None:
    """None if the segment lacks the languages or one of the atoms."""
    is_wanted = np.array([main_language(code).stored_code in languages for code in segment.language_codes])
    if not (is_wanted.any() and isinstance(forward := segment.forward, Forward)):
        return None
    codes = [code for key in atoms if (code := forward.code_of(key)) is not None]
    if not codes or len(codes) < len(atoms):
        return None
    holders = _holders(segment, terms, is_wanted, len(forward.atoms.unchecked) // _BYTES_PER_WINDOW)
    return _Search(segment, forward, _Run.of(codes), holders)


def _sightings(segment: Segment, forward: Forward, starts: Ints) -> Sightings:
    """From where the runs start among the segment's bytes."""
    bounds, title_sizes = forward.arrays["atom_bounds"], forward.arrays["title_sizes"]
    starts, titles = starts.astype(bounds.dtype), NO_INTS
    if len(starts) and title_sizes.max():
        firsts = segment.first_passages[:-1]
        documents = bounds[firsts].searchsorted(starts, "right") - 1
        is_in_title = starts - bounds[firsts[documents]] < title_sizes[documents]
        starts, titles = starts[~is_in_title], distinct(firsts[documents[is_in_title]])
    if len(starts) > len(bounds):
        return Sightings(lengths_of(starts.searchsorted(bounds)).nonzero()[0], titles)
    passages = bounds.searchsorted(starts, "right") - 1
    return Sightings(passages[run_starts(passages)], titles)


def _holders(segment: Segment, terms: Sequence[Term], is_wanted: Flags, most: int) -> Ints | None:
    """The passages of the rarest term or of the wanted languages, unless it is quicker to look everywhere."""
    if not is_wanted[0]:  # the first language is seldom a stray one
        codes = segment.coded["language"].codes
        documents = (codes > 0).nonzero()[0]
        documents = documents[is_wanted[codes[documents]]]
        counts = segment.numbers["passage_counts"][documents].astype(np.intp)
        if counts.sum() <= most:
            return ranges(segment.first_passages[documents], counts)
    stretches = [
        Stretch(lists, *lists.locate(key)) for field, key in terms for lists in [segment.postings[field]]
    ]
    rarest = min(stretches, key=lambda each: each.end - each.start, default=None)
    if rarest is None or rarest.end - rarest.start > 2 * most:  # a posting takes about two bytes
        return None
    return rarest.lists.read([rarest]).numbers if rarest.start < rarest.end else NO_INTS


class _Run(NamedTuple):
    content: bytes
    anchor: int  # the place of the three bytes that are sought first, around the start of the rarest code

    @classmethod
    def of(cls, codes: list[int]) -> _Run:
        content, rarest = encode(codes), len(encode(codes[: codes.index(max(codes))]))
        return cls(content, max(min(rarest - 1, len(content) - 3), 0))

    def starts_in(self, data: Ints) -> Ints:
        """The first byte of the data starts none, since it may be the middle of a code."""
        if len(self.content) >= 3:
            starts = self._confirmed(np.concatenate([NO_INTS, *self._by_anchor(data)]), data)
        else:
            starts = np.concatenate([NO_INTS, *self._by_ends(data)])
        return starts[data.take(starts - 1) < MORE]

    def _confirmed(self, starts: Ints, data: Ints) -> Ints:
        """Those places where all its bytes stand, in order."""
        starts = starts[(starts > 0) & (starts + len(self.content) <= len(data))]
        # Those before the anchor come last, since a rare byte leaves the fewest.
        for place in (*range(self.anchor, len(self.content)), *range(self.anchor)):
            starts = starts[data.take(starts + place) == self.content[place]]
            if not len(starts):
                break
        return np.sort(starts, kind="stable")

    def _by_anchor(self, data: Ints) -> Iterator[Ints]:
        """Where it may start. Of any three bytes two are an aligned number, and such numbers compare fastest."""
        numbers, step = data[: len(data) // 2 * 2].view(np.uint16), _BLOCK_BYTES // 2
        front, back = (np.frombuffer(self.content, np.uint16, 1, self.anchor + nth)[0] for nth in range(2))
        for first in range(0, len(numbers), step):
            block = numbers[first : first + step]
            is_front, is_back = block == front, block == back
            found = (is_front | is_back).nonzero()[0]
            starts = 2 * (first + found) - self.anchor
            yield starts[is_front.take(found)]
            yield starts[is_back.take(found)] - 1

    def _by_ends(self, data: Ints) -> Iterator[Ints]:
        """Where a run of one or two bytes stands, in order."""
        for first in range(1, len(data), _BLOCK_BYTES):
            lasts = data[first + len(self.content) - 1 :][:_BLOCK_BYTES]
            is_found = (data[first:][: len(lasts)] == self.content[0]) & (lasts == self.content[-1])
            yield first + is_found.nonzero()[0]


def _starts_near(run: _Run, forward: Forward, passages: Ints) -> Ints:
    """Of the runs that touch some passages. One may start in the passage before, or end in the next."""
    if not len(passages):
        return NO_INTS
    bounds, reach = forward.arrays["atom_bounds"], len(run.content)
    starts = np.maximum(bounds[passages].astype(np.intp) - reach, 0)
    ends = np.minimum(bounds[passages + 1].astype(np.intp) + reach, bounds[-1])
    is_apart = starts[1:] > ends[:-1]
    starts, ends = starts[np.append(True, is_apart)], ends[np.append(is_apart, True)]
    joined = forward.atoms.joined(starts.tolist(), ends.tolist())
    found, edges = run.starts_in(np.frombuffer(joined, np.uint8)), bounds_of(ends - starts)
    windows = edges.searchsorted(found - 1, "right") - 1
    places: Ints = (found - edges[windows] + starts[windows])[found + reach <= edges[windows + 1]]
    return places
