"""The stage that finds a query's pairs in wordings that the parser leaves unlinked, among the best documents so far.

For the pair of "information retrieval" those are "retrieve information", "retrieval from stored information" and
"information retrieval system", where "information" may have been linked to "system". "Retrieval information" is none.
"""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints, Keys, distinct, find
from phrasedex.indexer.store.stored_words import StoredWords
from phrasedex.models.fields import PAIRS, Occurrences, Term
from phrasedex.models.text.keys import pair_keys
from phrasedex.models.text.links import AFTER_GAP, IN_PHRASE, OPENS_SENTENCE, REACH

from ..query.terms import Query
from .formulas import bm25_gain
from .parts import Part
from .scoresheet import Scoresheet, Step
from .settings import Ranking, has_wordings

_POOL = 50
_WEIGHT = 0.5  # beside a pair that was parsed
_BREAK = AFTER_GAP | OPENS_SENTENCE
FIELD = "wording"


def _wordings(links: Ints, firsts: Ints, step: int) -> tuple[Flags, Flags]:
    """Whether a word and the one `step` after it read as a modifier and its head, and as a head and its modifier."""
    first, second, last = links[firsts], links[firsts + 1], links[firsts + step]
    is_unbroken = (second | last) & _BREAK == 0
    is_in_sentence = (second | last) & OPENS_SENTENCE == 0
    takes_object = (second & AFTER_GAP > 0) | (first & IN_PHRASE == 0)  # by a preposition, or as a verb
    opens_object = True if step == 1 else last & AFTER_GAP == 0
    return is_unbroken, is_in_sentence & takes_object & opens_object & (last & IN_PHRASE > 0)


def _loose_pairs(text: StoredWords, words: Keys) -> Occurrences:
    """Of the sorted `words` only, and without those that were parsed."""
    keys, links = text.words.keys, text.words.links
    is_wanted = find(words, keys)[1]
    modifiers, heads = [], []
    for step in (1, 2):
        firsts = (is_wanted[:-step] & is_wanted[step:]).nonzero()[0]
        firsts = firsts[firsts + step < text.bounds[text.bounds.searchsorted(firsts, "right")]]
        forward, backward = _wordings(links, firsts, step)
        modifiers += [firsts[forward], firsts[backward] + step]
        heads += [firsts[forward] + step, firsts[backward]]
    modifier, head = np.concatenate(modifiers), np.concatenate(heads)
    found = Occurrences(pair_keys(keys[modifier], keys[head]), modifier, head)
    return found.select(modifier + REACH[links[modifier]] != head)


def _counts(found: Occurrences, text: StoredWords, pairs: Keys) -> Ints:
    """(pairs, passages or documents of the text). `pairs` are sorted."""
    rows, is_wanted = find(pairs, found.keys)
    size = len(text.bounds) - 1
    cells = rows[is_wanted] * size + text.bounds.searchsorted(found.first[is_wanted], "right") - 1
    return np.bincount(cells, minlength=len(pairs) * size).reshape(-1, size)


def _relative_lengths(sheet: Scoresheet, documents: Ints) -> Floats:
    """Of what `words_of` reads."""
    if sheet.passages is None:
        return sheet.matcher.relative_lengths(sheet.shortlist.documents[documents])
    return sheet.matcher.relative_passage_lengths(sheet.shortlist.passages[sheet.passages.best[documents]])


class LoosePairs:
    refines, pool = False, _POOL

    def is_on(self, ranking: Ranking) -> bool:
        return has_wordings(ranking)

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        worths, ranking = sheet.asked.pair_worths, sheet.ranking
        if not worths or not sheet.totals.any():
            return Step()
        terms, pool = sorted(worths), sheet.best(_POOL)
        text, keys = sheet.words_of(pool), np.array([term.key for term in terms], np.uint64)
        loose = _counts(_loose_pairs(text, distinct(query.words.keys)), text, keys)
        rows, places = loose.nonzero()
        if not len(rows):
            return Step()
        parsed = _counts(PAIRS.find(text.words), text, keys)[rows, places]
        weights = _WEIGHT * sheet.emphasis * np.array([worths[term] for term in terms])[rows]
        lengths = _relative_lengths(sheet, pool[places])
        # They count as more occurrences of the pair, so they add little where it was parsed too.
        shares = bm25_gain(weights, parsed, loose[rows, places], lengths, ranking.k1, ranking.b)
        label, sizes = sheet.asked.wanted.label, np.bincount(rows, minlength=len(terms))
        own = [Term(FIELD, term.key) for term in terms]
        return Step(
            [Part("query", own, sizes, pool[places], shares, lambda term: label(Term(PAIRS.name, term.key)))]
        )
