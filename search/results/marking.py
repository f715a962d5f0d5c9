"""A query's matches in one document: the passages that have any, and their marks in a part that is being read."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, lengths_of
from phrasedex.indexer.store.locating import Passage
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import FIELDS, PHRASES, Term
from phrasedex.models.text.offsets import Extent

from ..query.exact import ExactPhrase
from ..query.readings import read_query
from ..ranking.lookup import Lookup
from ..ranking.settings import Ranking
from ..ranking.shortlist import Shortlist
from .evidence import Evidence
from .matches import find_matches
from .snippets import Mark, marks_among, without_overlaps
from .stored_text import PART, StoredText

_IN_TEXT = {name for name, field in FIELDS.items() if field.source == "text"}
_STRONG = 0.6  # as a share of the best passage's score
_MOST_CHECKED = 300  # passages in which a phrase is found, before the rest are left unchecked
_RUN_ON = 300  # characters by which an exact phrase may run into the next passage


class Stretch(NamedTuple):
    start: int
    end: int
    is_strong: bool


class Stretches(NamedTuple):
    """Every match starts in one of them. Unless `is_exact`, some may turn out to have none."""

    found: list[Stretch]
    is_exact: bool = True


class Marked(NamedTuple):
    """Offsets count from the start of the part."""

    marks: tuple[Mark, ...]
    phrases: list[Extent]  # noun phrases of several words


class Marker:
    def __init__(self, text: StoredText, evidence: Evidence | None) -> None:
        self._text, self._evidence = text, evidence
        self._phrases = evidence.phrases if evidence else ()

    @cached_property
    def _shares(self) -> dict[Term, float]:
        """The words of a required phrase are no match where they stand apart."""
        shares = self._evidence.term_shares([self._text.document])[0] if self._evidence else {}
        quoted = {key for each in self._phrases for key in self._keys_of(each.condition.value)}
        return {
            term: share for term, share in shares.items() if term.field in _IN_TEXT and term.key not in quoted
        }

    def _keys_of(self, words: str) -> set[int]:
        """Of their terms, and of all that counts as one of those, such as a compound that holds a word."""
        query = read_query(self._text.snapshot, words)
        lookup = Lookup(self._text.snapshot, query, Ranking())
        terms = [term for name in _IN_TEXT for term in query.term_counts(FIELDS[name])]
        return {each.key for term in terms for each in [term, *lookup.equivalents(term)]}

    def stretches(self) -> Stretches:
        """From the postings. Only a required phrase makes it read any text beyond the first passage."""
        text, snapshot = self._text, self._text.snapshot
        if self._evidence is None or not (self._shares or self._phrases):
            return Stretches([])
        first, end = snapshot.first_passages[text.document : text.document + 2].tolist()
        holding = Shortlist(snapshot, np.array([text.document])).postings(
            [Sought((term,)) for term in self._shares]
        )
        has_word = np.bincount(holding.numbers, minlength=end - first) > 0
        if has_word[0] and text.bounds[1] <= PART:  # its postings count the title's words too
            has_word[0] = bool(find_matches(Passage.read(snapshot, first).words, self._shares))
        if self._phrases:
            is_strong, is_exact = _having_phrase(self._evidence, range(first, end))
        else:
            scores = self._evidence.passage_scores(text.document) * has_word
            is_strong, is_exact = has_word & (scores >= _STRONG * scores.max()), True
        matching = (has_word | is_strong).nonzero()[0]
        found = [
            Stretch(int(text.bounds[nth]), int(text.bounds[nth + 1]), bool(is_strong[nth]))
            for nth in matching.tolist()
        ]
        return Stretches(found, is_exact and not (lengths_of(text.bounds)[matching] > PART).any())

    def mark(self, part: Extent) -> Marked:
        marks, phrases = [], []
        for stored in self._text.passages_in(part):
            passage, extents = stored, stored.locate(0, len(stored.words.keys))
            if len(extents) < len(stored.words.keys):  # a passage alone can be read a little differently
                passage = self._text.analysed(stored.text, stored.start)
                extents = passage.locate(0, len(passage.words.keys))
            own = [
                *marks_among(find_matches(passage.words, self._shares), 0, extents),
                *self._quoted(passage),
            ]
            shift, nouns = passage.start - part.start, PHRASES.find(passage.words)
            marks += [
                Mark(start + shift, min(end + shift, part.end - part.start), field)
                for start, end, field in own
            ]
            phrases += [
                Extent(extents[first][0] + shift, extents[last][1] + shift)
                for first, last in zip(nouns.first.tolist(), nouns.last.tolist(), strict=True)
                if last < len(extents)
            ]
        return Marked(_joined(without_overlaps(marks), self._text.between(*part)), phrases)

    def _quoted(self, passage: Passage) -> list[Mark]:
        """The required phrases that start in a passage."""
        if not self._phrases:
            return []
        end = passage.start + len(passage.text)
        longer = passage._replace(text=passage.text + self._text.between(end, end + _RUN_ON))
        return [
            Mark(*extent, PHRASES.name)
            for phrase in self._phrases
            for extent in phrase.extents_in(longer if isinstance(phrase, ExactPhrase) else passage)
            if extent.start < len(passage.text)
        ]


def _joined(marks: tuple[Mark, ...], text: str) -> tuple[Mark, ...]:
    """Matched words that follow each other on a line are one match."""
    joined: list[Mark] = []
    for mark in marks:
        if joined and text[joined[-1].end : mark.start] in ("", " ", "-"):
            joined[-1] = joined[-1]._replace(end=mark.end)
        else:
            joined.append(mark)
    return tuple(joined)


def _having_phrase(evidence: Evidence, passages: range) -> tuple[Flags, bool]:
    """(passages,) those that have a required phrase or were not checked, and whether all were checked."""
    found = np.array(list(islice(filter(evidence.has_phrase, passages), _MOST_CHECKED)), np.intp)
    may_have = np.zeros(len(passages), bool)
    may_have[found - passages.start] = True
    if len(found) == _MOST_CHECKED:
        may_have[found[-1] - passages.start :] = True
    return may_have, len(found) < _MOST_CHECKED
