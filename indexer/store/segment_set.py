"""Some segments, read as one. Documents and passages are numbered across them."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from itertools import chain, groupby
from typing import NamedTuple, TypeVar

import numpy as np

from phrasedex.base.arrays import NO_INTS, Array, Flags, Floats, Ints, bounds_of, lengths_of, ranges
from phrasedex.base.batching import batched
from phrasedex.models.fields import Field, Term
from phrasedex.models.languages import ENGLISH, Language, main_language

from .postings import Lists, Postings, Stretch
from .segment import Segment
from .term_lists import ListCache, Sought, TermList

Result = TypeVar("Result")
_MOST_LOCATED = 50_000  # terms
_READ_AT_ONCE = (
    100_000  # bytes or entries of lists, which bounds memory and keeps the work in the processor's cache
)


class Span(NamedTuple):
    """The numbers that one share of the segments has among them all."""

    documents: slice
    passages: slice


class SegmentSet:
    def __init__(self, segments: Sequence[Segment], deletions: Sequence[Collection[int]]) -> None:
        self.segments, self.deletions = segments, deletions
        self.bases: list[int] = bounds_of([len(segment) for segment in segments]).tolist()
        self.passage_bases: list[int] = bounds_of([each.passage_count for each in segments]).tolist()
        self.size = self.bases[-1]  # deleted documents included
        self.is_flat = self.passage_bases[-1] == self.size  # every document is one passage
        self.live: Flags = np.ones(self.size, bool)
        for base, deleted in zip(self.bases, deletions, strict=False):
            self.live[base + np.fromiter(deleted, np.intp)] = False
        self.deleted = sum(map(len, deletions))
        self.spans = [Span(slice(0, self.size), slice(0, self.passage_bases[-1]))]
        self._columns: dict[tuple[str, str], Array] = {}
        self._filled: dict[str, list[tuple[Lists, int]]] = {}
        self._located: dict[Term, list[Stretch]] = {}
        self._cache = ListCache(self.passage_bases[-1])

    def spread(self, task_for: Callable[[Span], Callable[[SegmentSet], Result]]) -> list[Result]:
        """Run a task on each of `spans`. A task sees its own share alone, numbered from 0, and may run elsewhere."""
        return [task_for(self.spans[0])(self)]

    def locate(self, document: int) -> tuple[Segment, int]:
        number = bisect_right(self.bases, document) - 1
        return self.segments[number], document - self.bases[number]

    def locate_passage(self, passage: int) -> tuple[Segment, int]:
        number = bisect_right(self.passage_bases, passage) - 1
        return self.segments[number], passage - self.passage_bases[number]

    def _joined(self, kind: str, name: str) -> Array:
        if (kind, name) not in self._columns:
            arrays = [getattr(segment, kind)[name] for segment in self.segments]
            self._columns[kind, name] = np.concatenate(arrays) if arrays else NO_INTS
        return self._columns[kind, name]

    def lengths(self, field: Field) -> Ints:
        """(documents,) in terms."""
        return self._joined("lengths", field.name)

    def squares(self, field: Field) -> Floats:
        return self._joined("squares", field.name)

    def label_sizes(self, field: Field) -> Ints:
        """(passages,) in words."""
        return self._joined("label_sizes", field.name)

    def column(self, name: str) -> Array:
        """(documents,) one of the records' NUMBER_COLUMNS."""
        return self._joined("numbers", name)

    def where(self, column: str, holds: Callable[[str], bool]) -> Flags:
        """(documents,) which have a value that passes a test, in one of the records' CODED_COLUMNS."""
        return np.concatenate([self.live[:0], *(each.coded[column].where(holds) for each in self.segments)])

    @cached_property
    def language_sizes(self) -> dict[Language, int]:
        """How many live documents were read in each, the commonest first."""
        sizes: Counter[Language] = Counter()
        for segment, base in zip(self.segments, self.bases, strict=False):
            codes, deleted = segment.coded["language"].codes, ~self.live[base : base + len(segment)]
            # Counting is slow, and most documents have the first code.
            counts = np.bincount(codes[(codes > 0) & ~deleted], minlength=len(segment.language_codes))
            counts[0] = len(codes) - np.count_nonzero(deleted) - counts.sum()
            for code, count in zip(segment.language_codes, counts.tolist(), strict=True):
                sizes[main_language(code)] += count
        return dict(sorted((+sizes).items(), key=lambda each: (-each[1], each[0].stored_code))) or {
            ENGLISH: 0
        }

    @cached_property
    def languages(self) -> list[Language]:
        return list(self.language_sizes)

    def written_in(self, language: Language) -> Flags:
        """(documents,) which were read in it."""
        return self.where("language", lambda code: main_language(code) is language)

    @cached_property
    def passage_languages(self) -> Ints:
        """(passages,) each live one's place in `languages`."""
        places = {language: nth for nth, language in enumerate(self.languages)}
        by_segment = [np.zeros(0, np.uint8)]
        for segment in self.segments:
            own = np.array([places.get(main_language(code), 0) for code in segment.language_codes], np.uint8)
            by_segment.append(own.take(segment.coded["language"].codes))
        numbers = np.concatenate(by_segment)
        return numbers if self.is_flat else numbers.repeat(self.column("passage_counts"))

    def language_of(self, document: int) -> Language:
        """The one that its words were read in."""
        segment, number = self.locate(document)
        return main_language(segment.language_codes[segment.coded["language"].codes[number]])

    @cached_property
    def first_passages(self) -> Ints:
        """(documents + 1,) bounds, in passages."""
        if self.is_flat:
            return np.arange(self.size + 1, dtype=self.number_type)
        bounds = np.zeros(self.size + 1, self.number_type)
        bounds[1:] = self.column("passage_counts")
        return bounds.cumsum(out=bounds)

    @cached_property
    def passage_documents(self) -> Ints:
        """(passages,) each one's document."""
        if self.is_flat:
            return self.first_passages[:-1]
        documents = np.zeros(self.passage_bases[-1], self.number_type)
        documents[self.first_passages[1:-1]] = 1
        return documents.cumsum(out=documents)

    @property
    def number_type(self) -> type[np.signedinteger]:
        """The smallest that is quick and holds the number of any passage."""
        return np.int32 if self.passage_bases[-1] < 1 << 31 else np.int64

    @cached_property
    def passage_lengths(self) -> Ints:
        """(passages,) in words."""
        return np.concatenate(
            [np.zeros(0, np.uint8), *(segment.forward.lengths for segment in self.segments)]
        )

    @cached_property
    def live_passages(self) -> Flags:
        flags = np.ones(self.passage_bases[-1], bool)
        flags[self.passages_of((~self.live).nonzero()[0])] = False
        return flags

    def passages_of(self, documents: Ints) -> Ints:
        firsts = self.first_passages[documents]
        return ranges(firsts, self.first_passages[documents + 1] - firsts)

    def has_postings(self, field: str) -> bool:
        return bool(self._with_postings(field))

    def _with_postings(self, field: str) -> list[tuple[Lists, int]]:
        if field not in self._filled:
            pairs = zip(self.segments, self.passage_bases, strict=False)
            self._filled[field] = [
                (each.postings[field], base) for each, base in pairs if each.postings[field].size
            ]
        return self._filled[field]

    def stretches(self, term: Term) -> list[Stretch]:
        """Its list in each segment that has one. A query asks for most of its terms several times."""
        if (found := self._located.get(term)) is None:
            found, key = [], term.key
            for lists, base in self._with_postings(term.field):
                start, end = lists.locate(key)
                if start < end:
                    found.append(Stretch(lists, start, end, base))
            if len(self._located) > _MOST_LOCATED:
                self._located.clear()
            self._located[term] = found
        return found

    def passage_postings(self, terms: Sequence[Term]) -> Postings:
        """Without the passages of deleted documents."""
        by_term = list(map(self.stretches, terms))
        runs = groupby(chain.from_iterable(by_term), lambda stretch: stretch.lists.read)
        batches = ((read, batch) for read, run in runs for batch in batched(map(_sized, run), _READ_AT_ONCE))
        found = Postings.concatenate([read(batch) for read, batch in batches])
        found = found._replace(
            frequencies=lengths_of(bounds_of(found.frequencies)[bounds_of(list(map(len, by_term)))])
        )
        return found.select(self.live_passages.take(found.numbers)) if self.deleted else found

    def by_document(self, postings: Postings) -> Postings:
        return postings if self.is_flat else postings.summed(self.passage_documents)

    def postings(self, terms: Sequence[Term]) -> Postings:
        """By document."""
        return self.by_document(self.passage_postings(terms))

    def has_term(self, term: Term) -> bool:
        if not self.stretches(term):
            return False
        return not self.deleted or self._has_live(term)

    def _has_live(self, term: Term) -> bool:
        """The shortest stretch nearly always settles it."""
        by_size = sorted(self.stretches(term), key=lambda each: each.end - each.start)
        return any(self.live_passages.take(each.lists.read([each]).numbers).any() for each in by_size)

    def term_lists(self, sought: Sequence[Sought]) -> list[TermList]:
        """The lists of recent queries stay in memory, where the commonest words are the likeliest to be."""
        lists = {each: self._cache.get(each) for each in sought}
        missing = [each for each, found in lists.items() if found is None]
        for batch in batched(zip(missing, map(self._size_of, missing), strict=True), _READ_AT_ONCE):
            by_passage = self._merged_postings(batch)
            made = TermList.split(by_passage, self.by_document(by_passage), self.number_type)
            for each, found in zip(batch, made, strict=True):
                lists[each] = found
                self._cache.put(each, found)
        return list(filter(None, map(lists.__getitem__, sought)))

    def _size_of(self, sought: Sought) -> int:
        return sum([each.end - each.start for term in sought.terms for each in self.stretches(term)])

    def _merged_postings(self, sought: Sequence[Sought]) -> Postings:
        found = self.passage_postings([term for each in sought for term in each.terms])
        if any(each.languages for each in sought):
            found = self._in_own_languages(sought, found)
        return found.merged(bounds_of([len(each.terms) for each in sought]))

    def _in_own_languages(self, sought: Sequence[Sought], found: Postings) -> Postings:
        """Without the passages in whose language a list's term is another word."""
        masks = [own for each in sought for own in each.languages or [-1] * len(each.terms)]
        languages = self.passage_languages.take(found.numbers)
        # Most passages are in the first language, and most terms count there.
        bounds, is_kept = (
            bounds_of(found.frequencies),
            np.array([mask & 1 for mask in masks], bool).repeat(found.frequencies),
        )
        others = (languages > 0).nonzero()[0]
        is_kept[others] = np.array(masks)[bounds.searchsorted(others, "right") - 1] >> languages[others] & 1
        return found if is_kept.all() else found.select(is_kept)


def _sized(stretch: Stretch) -> tuple[Stretch, int]:
    return stretch, stretch.end - stretch.start
