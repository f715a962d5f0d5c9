"""Words of the index that are close to one that it lacks."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher, get_close_matches
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import IDENTIFIER_PARTS, NAMES, WORDS, Term
from phrasedex.models.languages import Language, fold
from phrasedex.models.languages.wordlists import wordlist
from phrasedex.models.text.keys import key_of, keys_of
from phrasedex.models.text.splitting import split_by_pattern

from .equivalents import has_relatives
from .spellings import words_of_form
from .wordstock import likely_languages

LENGTHS = range(4, 25)  # of the words that are looked at
# A shorter word is too near to others for its correction to be searched unasked.
_SURE_OF_ONE_SLIP, _SURE_OF_TWO_SLIPS = 5, 9
_CLOSE = 0.8  # the share of their letters that a word and a worse slip have in common, in order


class Correction(NamedTuple):
    key: int
    spelling: str
    likeness: float  # about 1 for the closest and commonest
    is_sure: bool


def _alphabet(word: str, language: Language) -> set[str]:
    """The small letters of the word's own script."""
    blocks = {ord(letter) >> 7 << 7 for letter in word if ord(letter) > 0x24F}
    letters = (chr(code) for block in blocks for code in range(block, block + 128))
    return (
        {*word, *(each for each in letters if each.isalpha() and each == each.lower())}
        if blocks
        else {*word, *ascii_lowercase, *language.own_letters}
    )


def _one_edit_away(word: str, language: Language) -> Iterator[str]:
    alphabet = _alphabet(word, language)
    for cut in range(len(word) + 1):
        before, after = word[:cut], word[cut:]
        yield before + after[1:]
        yield before + after[1:2] + after[:1] + after[2:]
        for letter in alphabet:
            yield before + letter + after
            yield before + letter + after[1:]


def is_known(snapshot: Snapshot, word: str) -> bool:
    """A function word counts as known, and so does a word of a file's name, an identifier or a compound."""
    # Some scripts are cut into several tokens, and then the first decides.
    readings = words_of_form(snapshot, split_by_pattern(word, snapshot.languages[0])[0])
    if any(not words or words[0][1].passages for words in readings):
        return True
    keys = {words[0][1].key for words in readings}
    fields = [each for each in (WORDS, NAMES, IDENTIFIER_PARTS) if each in snapshot.fields]
    return any(snapshot.has_term(Term(field.name, key)) for field in fields for key in keys) or has_relatives(
        snapshot, word
    )


def is_english_word(word: str) -> bool:
    """Such a word is more likely meant than mistyped, even if the index lacks it."""
    return any(word.lower() in wordlist(name) for name in ("common_words", "ordinary_words"))


def _with_similar_letters(word: str, spellings: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A quick sieve, which lets through all the stems whose spellings may be close to the word."""
    own = dict.fromkeys(map(ord, word + word.upper()))
    for stem, spelling in spellings.items():
        shared = min(len(spelling) - len(spelling.translate(own)), len(word))
        if 2 * shared >= _CLOSE * (len(word) + len(spelling)) or not spelling.isascii():
            yield stem, spelling


def _candidates(snapshot: Snapshot, word: str, language: Language) -> Iterator[tuple[int, str, bool]]:
    """Each one's key and spelling, and whether it is sure."""
    # One edit costs a few hundred look-ups whatever the index's size; only a worse slip reads the vocabulary.
    edits = {
        language.stem(edit): edit
        for edit in sorted(_one_edit_away(word, language), key=lambda edit: (edit[0] == word[0], edit))
    }
    keys = keys_of(edits)
    rows = snapshot.lexicon.passage_counts(keys).nonzero()[0].tolist()
    for key, edit in ((int(keys[row]), list(edits.values())[row]) for row in rows):
        is_sure = len(word) >= (_SURE_OF_ONE_SLIP if edit[0] == word[0] else _SURE_OF_ONE_SLIP + 2)
        yield key, snapshot.lexicon.spelling(key) or edit, is_sure
    if not rows and len(word) > _SURE_OF_ONE_SLIP:
        similar = _with_similar_letters(word, snapshot.lexicon.starting_with(word[:2]))
        stems = {fold(spelling, language): stem for stem, spelling in similar}
        for close in get_close_matches(word, stems, 5, _CLOSE):
            is_sure = len(word) >= _SURE_OF_TWO_SLIPS and not set(_one_edit_away(word, language)).isdisjoint(
                _one_edit_away(close, language)
            )
            yield key_of(stems[close]), close, is_sure


def _frequency(snapshot: Snapshot, key: int) -> int:
    """In documents' texts and in their files' names."""
    names = snapshot.postings([Term(NAMES.name, key)]).numbers if NAMES in snapshot.fields else ()
    return int(snapshot.lexicon.statistics(np.array([key], np.uint64)).documents[0]) + len(names)


def corrections(snapshot: Snapshot, typed: str) -> list[Correction]:
    found = []
    for language in likely_languages(snapshot, typed):
        word = fold(typed, language)
        for key, spelling, is_sure in _candidates(snapshot, word, language):
            if frequency := _frequency(snapshot, key):
                likeness = (
                    SequenceMatcher(None, word, fold(spelling, language)).ratio()
                    + 0.02 * frequency.bit_length()
                )
                found.append(Correction(key, spelling.lower(), likeness, is_sure))
    return found
