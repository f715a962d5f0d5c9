""" "Did you mean": the query with each unknown word replaced by a close one from the index."""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import SequenceMatcher, get_close_matches
from string import ascii_lowercase

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages.wordlists import wordlist
from phrasedex.models.text.folding import fold, key_of, stem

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
    return list(snapshot.postings([("wd", key_of(each)) for each in stems]).frequencies.tolist())


def _correction(snapshot: Snapshot, word: str) -> str | None:
    # One edit costs a few hundred look-ups whatever the index's size; only a worse slip reads the vocabulary.
    candidates = {stem(edit) for edit in _one_edit_away(word)}
    known = {each: entry[1] for each in sorted(candidates) if (entry := snapshot.entry(key_of(each)))}
    if not known and len(word) > 5:
        by_spelling = {fold(spelling): each for each, spelling in snapshot.words_starting(word[:2]).items()}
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
            len(word) not in _LENGTHS or word in wordlist("stop") or _frequencies(snapshot, [stem(word)])[0]
        )
        return match[0] if is_known or next(tries, None) is None else _correction(snapshot, word) or match[0]

    # Field names and paths are not words of the text.
    result = re.sub(
        r"(?i)\b(?:path|ext):\S+|\btitle:|(?<![\w'’])(?P<word>[^\W\d_\u2e80-\ud7af]+)(?![\w'’])",
        corrected,
        query,
    )
    return None if result == query else result
