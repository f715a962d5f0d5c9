"""Ways to finish a query that is being typed."""

from __future__ import annotations

import re

import numpy as np

from phrasedex.base.arrays import Flags, Keys
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import PHRASES, WORDS, Occurrences, Term
from phrasedex.models.languages import fold, has_grams, is_function_word
from phrasedex.models.text.keys import key_of

from ..query.prefixes import completions
from ..query.syntax import parse_query
from ..ranking.likeness import Likeness
from ..ranking.matching import Matcher, WeightedTerms
from ..ranking.settings import Ranking
from ..ranking.shortlist import Shortlist
from .facets import RESULTS_READ, commonest_terms, in_own_words, readings_of

_COMPLETION_WORDS, _COMPLETION_PASSAGES = 30, 1000
_LAST_WORD = re.compile(r"(?<!\S)[^\W\d_]+\Z")


def while_typing(snapshot: Snapshot, typed: str) -> str:
    """The query to search while its last word may be unfinished.

    That word becomes a prefix, unless it is itself the commonest word that starts so, or none does.
    """
    last = _LAST_WORD.search(typed)
    if not last or has_grams(word := last[0]) or parse_query(typed).remarks:
        return typed
    if len(word) == 1:  # it says nothing yet, unless it is the letter of "vitamin A"
        return typed if word.isupper() else typed[: last.start()].rstrip() or typed
    if is_function_word(word.lower()):
        return typed
    own = {key_of(stem) for stems in readings_of(snapshot, word) for stem in stems}
    return typed if own.issuperset(completions(snapshot, word).keys[:1]) else f"{typed}*"


def complete(matcher: Matcher, typed: str, k: int) -> list[str]:
    """Phrases that go on from the last words typed, then words that finish the last one."""
    snapshot = matcher.snapshot
    before, _, partial = typed.rpartition(" ")
    previous = [key_of(stem) for stem in readings_of(snapshot, before.rpartition(" ")[2])[0][-1:]]
    prefix, finished = fold(partial), readings_of(snapshot, partial)
    # A stem can be shorter than what has been typed of its word.
    spellings = {
        key_of(stem): spelling
        for stem, spelling in (
            snapshot.lexicon.starting_with(prefix[: max(3, len(prefix) - 4)]) if len(prefix) > 1 else {}
        ).items()
        if fold(spelling).startswith(prefix) or [stem] in finished
    }
    keys = np.array(list(spellings), np.uint64)
    frequencies = snapshot.lexicon.statistics(keys).documents
    keys = keys[
        np.argsort(-frequencies, kind="stable")[: min(_COMPLETION_WORDS, np.count_nonzero(frequencies))]
    ]
    if not len(keys) and (prefix or not previous):
        return []

    def continues(word_keys: Keys, found: Occurrences) -> Flags:
        fits: Flags = np.isin(word_keys[found.first + len(previous)], keys) | (not prefix)
        return fits & (word_keys[found.first] == np.uint64(previous[0])) if previous else fits

    weights = {Term(WORDS.name, key): 1 / rank for rank, key in enumerate(keys.tolist(), 1)} | {
        Term(WORDS.name, key): 1.0 for key in previous
    }
    best = Shortlist(snapshot, Likeness(matcher, WeightedTerms(weights, str), Ranking()).best(RESULTS_READ))
    holding = best.postings([Sought((term,)) for term in weights]).numbers
    passages = best.passages[np.unique(holding)[:_COMPLETION_PASSAGES]]
    phrases = in_own_words(
        snapshot, commonest_terms(snapshot, passages, PHRASES, k - 2 * bool(prefix), continues)
    )
    kept = before.rpartition(" ")[0] if previous else before
    options = [f"{kept} {phrase.text}" for phrase in phrases] + [
        f"{before} {spellings[key]}" for key in keys.tolist()
    ]
    return list({option.strip().lower(): option.strip() for option in options}.values())[:k]
