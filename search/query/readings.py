"""A query is too short to tell its language, so it is read in each one that the index holds.

The reading that accounts for most of its words leads: it gives the query its phrases and its terms. The others say what
each term is in their own documents.
"""

from __future__ import annotations

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import ENGLISH, Language
from phrasedex.models.text.offsets import word_extents
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .terms import Query, Reading, Word, check_length
from .wordstock import Wordstock

WordsByOffset = dict[int, Word]


def _read(snapshot: Snapshot, text: str, language: Language) -> list[tuple[int, Word]]:
    """Each word with its offset, by which the readings are aligned."""
    tokens = tokenize([text], with_offsets=True, language=language)
    words = find_words(tokens)
    keys = words.keys.tolist()
    distinct = list(set(keys))
    counts = dict(zip(distinct, Wordstock(snapshot, language).passage_counts(distinct), strict=True))
    rows = zip(word_extents(tokens, words, [text]), keys, words.stems(), words.spellings(), strict=True)
    return [(extent.start, Word(key, stem, spelling, counts[key])) for extent, key, stem, spelling in rows]


def _unknown(words: WordsByOffset) -> int:
    return sum(not word.passages for word in words.values())


def _leading(read: dict[Language, WordsByOffset]) -> Language:
    """The one that lacks fewest of the words, and then the one in which the rarest of them is commonest."""
    is_one_word = len({offset for words in read.values() for offset in words}) == 1

    def fit(language: Language) -> tuple[bool, int, float]:
        words = read[language]
        rarest = min((word.passages for word in words.values() if word.passages), default=0 if words else 1e9)
        # A word alone is searched if any language indexes it: "car" is a function word in French.
        return bool(words) or not is_one_word, -_unknown(words), rarest

    return max(read, key=fit)


def likeliest_language(snapshot: Snapshot, text: str) -> Language:
    if len(snapshot.languages) == 1:
        return snapshot.languages[0]
    return _leading({each: dict(_read(snapshot, text, each)) for each in snapshot.languages})


def read_query(snapshot: Snapshot, text: str) -> Query:
    languages = snapshot.languages
    if len(languages) == 1 and languages[0].is_tagged:
        return Query.of(text, snapshot.analyzer, language=languages[0])
    check_length(text)
    listed = {each: _read(snapshot, text, each) for each in languages}
    read = {language: dict(words) for language, words in listed.items()}
    leading = _leading(read)
    own = read[leading]
    function_words = {offset for words in read.values() for offset in words} - own.keys()
    # Two function words give a language away. English ones are quoted in all languages, so one is enough.
    is_sure = leading is ENGLISH or len(function_words) > 1

    def is_searched(offset: int, word: Word) -> bool:
        return offset in function_words and not (
            is_sure and (word.spelling.isascii() or leading is not ENGLISH)
        )

    readings = [
        Reading(
            language,
            [words.get(offset) for offset, _ in listed[leading]],
            [word for offset, word in words.items() if is_searched(offset, word)],
            is_likely=_unknown(words) <= _unknown(own) + 1,
        )
        for language, words in read.items()
    ]
    return Query.of(text, snapshot.analyzer, language=leading)._replace(readings=readings)
