""" "Did you mean": the query with each unknown word replaced by a close one from the index."""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import SequenceMatcher, get_close_matches
from string import ascii_lowercase

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import WORDS, Term
from phrasedex.models.languages import ENGLISH, fold, is_function_word
from phrasedex.models.text.keys import key_of

_LENGTHS = range(4, 25)
_MAX_CORRECTIONS = 5


def _one_edit_away(word: str) -> Iterator[str]:
    for cut in range(len(word) + 1):
        before, after = word[:cut], word[cut:]
        yield before + after[1:]
        yield before + after[1:2] + after[:1] + after[2:]
        for letter in ascii_lowercase:
            yield before + letter + after
            yield before + letter + after[1:]


def _frequencies(snapshot: Snapshot, stems: list[str]) -> list[int]:
    return list(snapshot.postings([Term(WORDS.name, key_of(each)) for each in stems]).frequencies.tolist())


def _correction(snapshot: Snapshot, word: str) -> str | None:
    # One edit costs a few hundred look-ups whatever the index's size; only a worse slip reads the vocabulary.
    candidates = {ENGLISH.stem(edit) for edit in _one_edit_away(word)}
    known = {
        each: spelling for each in sorted(candidates) if (spelling := snapshot.lexicon.spelling(key_of(each)))
    }
    if not known and len(word) > 5:
        by_spelling = {
            fold(spelling): each for each, spelling in snapshot.lexicon.starting_with(word[:2]).items()
        }
        known = {by_spelling[close]: close for close in get_close_matches(word, by_spelling, 5, 0.8)}
    ranked = [
        (
            SequenceMatcher(None, word, fold(spelling)).ratio() + 0.02 * frequency.bit_length(),
            spelling.lower(),
        )
        for spelling, frequency in zip(known.values(), _frequencies(snapshot, list(known)), strict=True)
        if frequency
    ]
    return max(ranked)[1] if ranked else None


def suggest(snapshot: Snapshot, query: str) -> str | None:
    tries = iter(range(_MAX_CORRECTIONS))

    def corrected(match: re.Match[str]) -> str:
        word = fold(match["word"] or "")
        is_known = (
            len(word) not in _LENGTHS
            or is_function_word(word)
            or _frequencies(snapshot, [ENGLISH.stem(word)])[0]
        )
        return match[0] if is_known or next(tries, None) is None else _correction(snapshot, word) or match[0]

    # Field names and paths are not words of the text.
    result = re.sub(
        r"(?i)\b(?:path|ext):\S+|\btitle:|(?<![\w'’])(?P<word>[^\W\d_\u2e80-\ud7af]+)(?![\w'’])",
        corrected,
        query,
    )
    return None if result == query else result
