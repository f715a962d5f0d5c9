"""Concepts of many documents, counted in the forward index and shown in the documents' own wording."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, NO_KEYS, Flags, Ints, Keys, bounds_of, run_starts
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.locating import wording
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.stored_words import passage_words
from phrasedex.models.fields import PAIRS, PHRASES, WORDS, Field, Occurrences, Term
from phrasedex.models.text.keys import combined_key, key_of
from phrasedex.models.text.words import stems_of

RESULTS_READ = 100  # of a query's hits
_BATCH_WORDS = 1_000_000
_MOST_KEPT = 500_000  # terms carried from one batch to the next


class Concept(NamedTuple):
    text: str
    documents: int
    occurrences: int


class TermCounts(NamedTuple):
    """How common some terms are, with the place of one example of each."""

    keys: Keys
    documents: Ints
    occurrences: Ints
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
        )


Chooser = Callable[[Keys, Occurrences], Flags]  # from the words' keys, the occurrences that count


def _batches(snapshot: Snapshot, passages: Ints) -> Iterator[Ints]:
    """A document's passages stay together, so that it is counted once."""
    edges = run_starts(snapshot.passage_documents[passages])
    sizes = bounds_of(snapshot.passage_lengths[passages])[edges]
    yield from filter(len, np.split(passages, edges[run_starts(sizes // _BATCH_WORDS)]))


def _count_batch(snapshot: Snapshot, passages: Ints, field: Field, choose: Chooser | None) -> TermCounts:
    """A row for each occurrence."""
    text = passage_words(snapshot, passages)
    found = field.find(text.words)
    if choose:
        found = found.select(choose(text.words.keys, found))
    owners = text.bounds.searchsorted(found.first, "right") - 1
    is_first_there = np.zeros(len(owners), np.intp)
    is_first_there[
        np.unique(
            found.keys + snapshot.passage_documents[passages[owners]].astype(np.uint64), return_index=True
        )[1]
    ] = 1
    starts = text.bounds[owners]
    return TermCounts(
        found.keys,
        is_first_there,
        np.ones_like(owners),
        passages[owners],
        found.first - starts,
        found.last - starts,
    )


def commonest_terms(
    snapshot: Snapshot, passages: Ints, field: Field, k: int, choose: Chooser | None = None
) -> TermCounts:
    counts = TermCounts(NO_KEYS, NO_INTS, NO_INTS, NO_INTS, NO_INTS, NO_INTS)
    for batch in _batches(snapshot, passages):
        counts = counts.plus(_count_batch(snapshot, batch, field, choose))
        if len(counts.keys) > _MOST_KEPT:
            counts = counts.select(np.argsort(-counts.documents, kind="stable")[:_MOST_KEPT])
    return counts.select(np.lexsort((-counts.occurrences, -counts.documents))[:k])


def in_own_words(snapshot: Snapshot, counts: TermCounts) -> list[Concept]:
    """Each term as its example spells it, from the first word to the last."""
    rows = zip(*(column.tolist() for column in counts), strict=True)
    return [
        Concept(text, documents, occurrences)
        for _, documents, occurrences, example, first, last in rows
        if (text := wording(snapshot, example, first, last))
    ]


def common_phrases(snapshot: Snapshot, documents: Ints, k: int) -> list[Concept]:
    return in_own_words(snapshot, commonest_terms(snapshot, snapshot.passages_of(documents), PHRASES, k))


def word_relations(snapshot: Snapshot, documents: Ints, word: str, k: int) -> dict[str, list[Concept]]:
    """The words that modify this one, and the heads that it modifies."""
    stems = stems_of(word)
    if len(stems) != 1:
        raise PhrasedexError(f"{word!r} is not one indexed word")
    key = np.uint64(key_of(stems[0]))
    holders = np.intersect1d(
        snapshot.passages_of(documents), snapshot.passage_postings([Term(WORDS.name, int(key))]).numbers
    )
    as_head = commonest_terms(snapshot, holders, PAIRS, k, lambda keys, found: keys[found.last] == key)
    as_modifier = commonest_terms(snapshot, holders, PAIRS, k, lambda keys, found: keys[found.first] == key)
    return {
        "modifiers": in_own_words(snapshot, as_head._replace(example_lasts=as_head.example_firsts)),
        "heads": in_own_words(snapshot, as_modifier._replace(example_firsts=as_modifier.example_lasts)),
    }


def having_phrases(snapshot: Snapshot, phrases: list[str]) -> Flags:
    """The documents that hold each of these whole phrases."""
    terms = {
        Term((PHRASES if len(stems) > 1 else WORDS).name, combined_key(stems))
        for stems in map(stems_of, phrases)
    }
    return snapshot.holding_all(terms)
