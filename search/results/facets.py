"""Concepts of many documents, counted in the forward index and shown in the documents' own wording."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, Keys, run_bounds
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Passages, Snapshot, Term
from phrasedex.models.text.folding import key_of
from phrasedex.models.text.terms import Occurrences, occurrences, term_key, term_text
from phrasedex.models.text.words import stems_of

from .snippets import word_places_in

RESULTS_READ = 100  # of a query's hits
_BATCH_WORDS = 1_000_000
_MOST_KEPT = 500_000  # terms carried from one batch to the next


class Concept(NamedTuple):
    text: str
    documents: int
    occurrences: int


Chooser = Callable[[Passages, Occurrences], Flags]


def _batches(snapshot: Snapshot, documents: Ints) -> Iterator[Ints]:
    sizes = snapshot.lengths("wd")[documents].cumsum(dtype=np.intp)
    yield from filter(len, np.split(documents, np.flatnonzero(np.diff(sizes // _BATCH_WORDS)) + 1))


def _add_up(keys: Keys, rows: Ints) -> tuple[Keys, Ints]:
    """Rows hold documents, occurrences, and an example's document and two words. Equal keys become one row."""
    order = keys.argsort(kind="stable")
    firsts = run_bounds(keys[order])[:-1]
    totals = rows[order[firsts]]
    totals[:, :2] = np.add.reduceat(rows[order, :2], firsts)
    return keys[order[firsts]], totals


def commonest_terms(
    snapshot: Snapshot, documents: Ints, field: str, k: int, choose: Chooser | None = None
) -> Ints:
    keys, rows = np.zeros(0, np.uint64), np.zeros((0, 5), np.intp)
    for batch in _batches(snapshot, documents):
        text = snapshot.passages(batch)
        found = occurrences(field, text.keys, text.links)
        if choose:
            chosen = choose(text, found)
            found = Occurrences(*(column[chosen] for column in found))
        owners = text.bounds.searchsorted(found.first, "right") - 1
        is_first = np.zeros(len(owners), np.intp)
        is_first[np.unique(found.keys + owners.astype(np.uint64), return_index=True)[1]] = 1
        new = np.column_stack([is_first, np.ones_like(owners), batch[owners], found.first, found.last])
        new[:, 3:] -= text.bounds[owners, None]
        keys, rows = _add_up(np.append(keys, found.keys), np.vstack([rows, new]))
        if len(keys) > _MOST_KEPT:
            kept = np.argsort(-rows[:, 0], kind="stable")[:_MOST_KEPT]
            keys, rows = keys[kept], rows[kept]
    best: Ints = rows[np.lexsort((-rows[:, 1], -rows[:, 0]))[:k]]
    return best


def in_own_words(snapshot: Snapshot, rows: Ints, part: slice) -> list[Concept]:
    """`part` takes the example's first word, its last, or both and what lies between."""
    concepts = []
    for documents, count, document, *words in rows.tolist():
        text, places = word_places_in(snapshot, document, min(words[part]), max(words[part]) + 1)
        if places:
            concepts.append(
                Concept(" ".join(text[places[0].start : places[-1].end].split()), documents, count)
            )
    return concepts


def common_phrases(snapshot: Snapshot, documents: Ints, k: int) -> list[Concept]:
    return in_own_words(snapshot, commonest_terms(snapshot, documents, "np", k), slice(None))


def word_relations(snapshot: Snapshot, documents: Ints, word: str, k: int) -> dict[str, list[Concept]]:
    """The words that modify this one, and the heads that it modifies."""
    stems = stems_of(word)
    if len(stems) != 1:
        raise PhrasedexError(f"{word!r} is not one indexed word")
    key = np.uint64(key_of(stems[0]))
    holders = np.intersect1d(documents, snapshot.postings([("wd", int(key))]).documents)
    modifiers = commonest_terms(snapshot, holders, "hm", k, lambda text, found: text.keys[found.last] == key)
    heads = commonest_terms(snapshot, holders, "hm", k, lambda text, found: text.keys[found.first] == key)
    return {
        "modifiers": in_own_words(snapshot, modifiers, slice(1)),
        "heads": in_own_words(snapshot, heads, slice(1, 2)),
    }


def having_phrases(snapshot: Snapshot, phrases: list[str]) -> Flags:
    """The documents that hold each of these whole phrases."""
    fields = ((("np" if len(stems) > 1 else "wd"), stems) for stems in map(stems_of, phrases))
    terms: set[Term] = {(field, term_key(field, term_text(field, stems))) for field, stems in fields}
    return snapshot.holding_all(terms)
