"""Concepts of many documents, counted in the forward index and shown in the documents' own wording.

Pages repeat their menus and notices word for word. So terms are ranked by `weight`, to which a sentence adds only the
first time that it is met, while `documents` and `occurrences` count everything.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import (
    NO_INTS,
    NO_KEYS,
    Flags,
    Floats,
    Ints,
    Keys,
    bounds_of,
    find,
    lengths_of,
    ranges,
    run_starts,
)
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.locating import wording
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import StoredWords, passage_words
from phrasedex.models.fields import PAIRS, PHRASES, WORDS, Field, Occurrences, Term
from phrasedex.models.text.keys import combined_key, key_of
from phrasedex.models.text.links import OPENS_SENTENCE
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from ..query.holders import holding_any

RESULTS_READ = 100  # of a query's hits
_BATCH_WORDS, _MOST_READ = 1_000_000, 3_000_000  # words
_MOST_KEPT = 500_000  # terms carried from one batch to the next
_MOST_SENTENCES = 4_000_000  # likewise


class Concept(NamedTuple):
    text: str
    documents: int
    occurrences: int


class TermCounts(NamedTuple):
    """How common some terms are, with the place of one example of each."""

    keys: Keys
    documents: Ints
    occurrences: Ints
    repeats: Ints  # the occurrences in sentences that were met before
    weight: Floats
    example_passages: Ints
    example_firsts: Ints  # in words, from the start of that passage
    example_lasts: Ints

    def select(self, rows: Ints) -> TermCounts:
        return TermCounts._make(column[rows] for column in self)

    def plus(self, other: TermCounts) -> TermCounts:
        """Rows with equal keys become one, which keeps the earliest example."""
        both = TermCounts._make(map(np.append, self, other))
        order = both.keys.argsort(kind="stable")
        firsts = run_starts(both.keys[order])
        return both.select(order[firsts])._replace(
            documents=np.add.reduceat(both.documents[order], firsts),
            occurrences=np.add.reduceat(both.occurrences[order], firsts),
            repeats=np.add.reduceat(both.repeats[order], firsts),
            weight=np.add.reduceat(both.weight[order], firsts),
        )


Chooser = Callable[[Keys, Occurrences], Flags]  # from the words' keys, the occurrences that count


def _batches(snapshot: Snapshot, passages: Ints) -> Iterator[Ints]:
    """A document's passages stay together, so that it is counted once."""
    edges = run_starts(snapshot.passage_documents[passages])
    sizes = bounds_of(snapshot.passage_lengths[passages])[edges]
    yield from filter(len, np.split(passages, edges[run_starts(sizes // _BATCH_WORDS)]))


def _firsts(keys: Keys) -> Flags:
    is_first = np.zeros(len(keys), bool)
    is_first[np.unique(keys, return_index=True)[1]] = True
    return is_first


class _Sentences:
    """Those met so far, by a hash of their words in order."""

    def __init__(self) -> None:
        self._known = NO_KEYS

    def are_new(self, text: StoredWords, positions: Ints) -> Flags:
        """(positions,) whether the word there stands in a sentence that is met for the first time."""
        if not len(positions):
            return np.zeros(0, bool)
        bounds = np.union1d((text.words.links & OPENS_SENTENCE).nonzero()[0], text.bounds)
        places = ranges(np.zeros(len(bounds) - 1, np.intp), lengths_of(bounds)).astype(np.uint64)
        hashes = np.add.reduceat(text.words.keys * (2 * places + 1), bounds[:-1])
        is_new = _firsts(hashes)
        if len(self._known):
            is_new &= ~find(self._known, hashes)[1]
        self._known = np.sort(np.append(self._known[:_MOST_SENTENCES], hashes[is_new]), kind="stable")
        return is_new[bounds.searchsorted(positions, "right") - 1]


def _count_batch(
    snapshot: Snapshot,
    passages: Ints,
    field: Field,
    choose: Chooser | None,
    met: _Sentences,
    weights: Floats | None,
) -> TermCounts:
    """A row for each occurrence."""
    text = passage_words(snapshot, passages)
    found = field.find(text.words)
    if choose:
        found = found.select(choose(text.words.keys, found))
    owners = text.bounds.searchsorted(found.first, "right") - 1
    holders, starts = passages[owners], text.bounds[owners]
    in_document = found.keys + snapshot.passage_documents[holders].astype(np.uint64)
    is_new, weight = met.are_new(text, found.first), np.zeros(len(owners))
    if weights is None:
        weight[is_new] = _firsts(in_document[is_new])
    else:
        weight[is_new] = _firsts((found.keys + holders.astype(np.uint64))[is_new]) * weights[holders[is_new]]
    return TermCounts(
        keys=found.keys,
        documents=_firsts(in_document).astype(np.intp),
        occurrences=np.ones_like(owners),
        repeats=(~is_new).astype(np.intp),
        weight=weight,
        example_passages=holders,
        example_firsts=found.first - starts,
        example_lasts=found.last - starts,
    )


def commonest_terms(
    snapshot: Snapshot,
    passages: Ints,
    field: Field,
    k: int,
    choose: Chooser | None = None,
    weights: Floats | None = None,
) -> TermCounts:
    """A term weighs 1 for each document that has it; or with `weights`, as much as each passage that has it."""
    counts = TermCounts(NO_KEYS, NO_INTS, NO_INTS, NO_INTS, np.zeros(0), NO_INTS, NO_INTS, NO_INTS)
    met = _Sentences()
    for batch in _batches(snapshot, passages):
        counts = counts.plus(_count_batch(snapshot, batch, field, choose, met, weights))
        if len(counts.keys) > _MOST_KEPT:
            counts = counts.select(np.argsort(-counts.weight, kind="stable")[:_MOST_KEPT])
    return counts.select(np.lexsort((counts.repeats - counts.occurrences, -counts.weight))[:k])


def in_own_words(snapshot: Snapshot, counts: TermCounts) -> list[Concept]:
    """Each term as its example spells it, from the first word to the last."""
    rows = zip(*(column.tolist() for column in counts), strict=True)
    return [
        Concept(text, documents, occurrences)
        for _, documents, occurrences, _, _, example, first, last in rows
        if (text := wording(snapshot, example, first, last))
    ]


def _commonest_of_many(
    snapshot: Snapshot, passages: Ints, field: Field, k: int, choose: Chooser | None = None
) -> TermCounts:
    """Of too much text to read, an even sample picks the terms, and their postings give the true counts."""
    step = -(-int(snapshot.passage_lengths.take(passages).sum()) // _MOST_READ)
    counts = commonest_terms(snapshot, passages[:: step or 1], field, k, choose)
    if step <= 1:
        return counts
    found = snapshot.passage_postings([Term(field.name, key) for key in counts.keys.tolist()])
    found = snapshot.by_document(found.select(find(passages, found.numbers)[1]))
    occurrences = lengths_of(bounds_of(found.counts)[bounds_of(found.frequencies)])
    return counts._replace(documents=found.frequencies, occurrences=occurrences)


def common_phrases(snapshot: Snapshot, documents: Ints, k: int) -> list[Concept]:
    passages = snapshot.passages_of(np.sort(documents))
    return in_own_words(snapshot, _commonest_of_many(snapshot, passages, PHRASES, k))


def readings_of(snapshot: Snapshot, text: str) -> list[list[str]]:
    """Its stems in each of the index's languages, the reading whose last word is commonest first."""

    def commonness(stems: list[str]) -> int:
        return int(snapshot.lexicon.passage_counts(np.array(list(map(key_of, stems[-1:])), np.uint64)).sum())

    readings = (find_words(tokenize([text], language=each)).stems() for each in snapshot.languages)
    return sorted(readings, key=commonness, reverse=True)


def word_relations(snapshot: Snapshot, documents: Ints, word: str, k: int) -> dict[str, list[Concept]]:
    """The words that modify this one, and the heads that it modifies."""
    stems = readings_of(snapshot, word)[0]
    if len(stems) != 1:
        raise PhrasedexError(f"{word!r} is not one indexed word")
    key = np.uint64(key_of(stems[0]))
    holders, is_asked = (
        snapshot.passage_postings([Term(WORDS.name, int(key))]).numbers,
        np.zeros(snapshot.size, bool),
    )
    is_asked[documents] = True
    holders = holders[is_asked[snapshot.passage_documents[holders]]]
    as_head = _commonest_of_many(snapshot, holders, PAIRS, k, lambda keys, found: keys[found.last] == key)
    as_modifier = _commonest_of_many(
        snapshot, holders, PAIRS, k, lambda keys, found: keys[found.first] == key
    )
    return {
        "modifiers": in_own_words(snapshot, as_head._replace(example_lasts=as_head.example_firsts)),
        "heads": in_own_words(snapshot, as_modifier._replace(example_firsts=as_modifier.example_lasts)),
    }


def having_phrases(snapshot: Snapshot, phrases: list[str]) -> Flags:
    """The documents that hold each of these whole phrases, as any of the index's languages reads it."""
    having = np.ones(snapshot.size, bool)
    for phrase in phrases:
        readings = readings_of(snapshot, phrase)
        terms = {Term((PHRASES if len(stems) > 1 else WORDS).name, combined_key(stems)) for stems in readings}
        having &= holding_any(snapshot, terms)
    return having
