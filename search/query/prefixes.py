"""`multiproc*`: the index's words that start with a prefix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import fold
from phrasedex.models.languages.letters import WITHIN_WORDS
from phrasedex.models.text.keys import keys_of

from .wordstock import likely_languages

# Few queries need it, and compiling it takes a millisecond.
PREFIX = rf"(?<![\w*{WITHIN_WORDS}])([^\W_](?:[^\W_]|(?!\w)[{WITHIN_WORDS}])*)\*(?![\w*])"
MOST_COMPLETIONS = 300

# A stem can be shorter than what was typed of its word, as `configur` is for `configurat`. These finish the word.
_ENDINGS = "ations ational izations isations izing ising ingly edly ities iously ively ements ments ences ances encies "
_ENDINGS += "ancies ables ibles ability ibility ically alism nesses fully ators ers ives ants ents"
_TAILS = {
    word[start:]
    for ending in _ENDINGS.split()
    for word in (ending, ending[:-1])
    for start in range(len(word) + 1)
}
_LONGEST_ENDING = 6


class Completions(NamedTuple):
    """The commonest first."""

    keys: list[int]
    spellings: list[str]
    is_cut: bool  # there are more than MOST_COMPLETIONS


def completions(snapshot: Snapshot, typed: str) -> Completions:
    spellings: dict[str, str] = {}
    for language in likely_languages(snapshot, typed):
        prefix = fold(typed, language)
        finished = {language.stem(prefix + tail) for tail in (_TAILS if language.is_tagged else [""])}
        known = snapshot.lexicon.starting_with(prefix[: max(len(prefix) - _LONGEST_ENDING, 3)])
        if not language.is_tagged:  # a stemmer may have taken off the word's front
            known.update(snapshot.lexicon.spelled_with(prefix))
        spellings |= {
            stem: spelling
            for stem, spelling in known.items()
            if stem.startswith(prefix) or stem in finished or fold(spelling, language).startswith(prefix)
        }
    stems = sorted(spellings)
    keys = keys_of(stems)
    order = np.argsort(-snapshot.lexicon.passage_counts(keys), kind="stable")[:MOST_COMPLETIONS]
    return Completions(
        keys[order].tolist(), [spellings[stems[row]] for row in order.tolist()], len(keys) > len(order)
    )
