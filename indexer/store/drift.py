"""Does this installation still make the words that an index holds?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import filterfalse, islice

from phrasedex.base.arrays import find
from phrasedex.models.languages import fold, has_grams, language_of, main_language
from phrasedex.models.languages.language import MAX_WORD_LENGTH
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .segment import Segment

_SPELLINGS_TRIED, _CHARACTERS_TRIED, _DOCUMENTS_TRIED = 20_000, 50_000, 200


def find_drift(segments: Sequence[Segment]) -> str:
    """What has changed, or nothing."""
    changes = dict.fromkeys(change for segment in segments for change in segment.changed_libraries())
    if changes:
        return f"was made with {' and '.join(changes)}"
    # Format 1 has no record of its libraries, so its words are made again.
    unrecorded = [segment for segment in segments if segment.is_format_1]
    word = _respelled(unrecorded) or _missing(unrecorded) if unrecorded else None
    return f"was made with libraries that read {word!r} differently" if word else ""


def _entries_to_try(segments: Sequence[Segment]) -> Iterator[str]:
    """The first ones, which are a fair sample since they are sorted by hash, and one for each further character."""
    lines = (line for segment in segments for line in segment.dictionary.vocabulary().lines())
    yield from islice(lines, _SPELLINGS_TRIED)
    seen: set[str] = set()
    for line in filterfalse(str.isascii, lines):
        if not seen.issuperset(line):
            seen.update(line)
            yield line


def _respelled(segments: Sequence[Segment]) -> str | None:
    """A stored spelling that no longer has the stem beside it."""
    main = main_language("")
    for line in _entries_to_try(segments):
        stem, _, spelling = line.partition("\t")
        if spelling.isascii() and spelling.isalpha():  # the short cut for most of any vocabulary
            stem_now = main.stem(spelling.lower())
        else:
            language = language_of(spelling, main)
            stem_now = language.stem(fold(spelling, language))
        if stem_now != stem and len(spelling) < MAX_WORD_LENGTH:  # a longer one was stored cut short
            return spelling
    return None


def _missing(segments: Sequence[Segment]) -> str | None:
    """A word of the first texts that the index lacks. In a small index, it may hide behind another spelling."""
    room = _CHARACTERS_TRIED
    for segment in segments:
        texts = []
        for text in islice(segment.texts.strings(), _DOCUMENTS_TRIED):
            if len(text) <= room and not has_grams(text):  # splitting Chinese would be slow to start
                texts.append(text)
                room -= len(text)
        if texts:
            words = find_words(tokenize(texts, language=main_language("")))
            absent = words.parts[~find(segment.words.keys, words.keys)[1]]
            if len(absent):
                return words.vocabulary.spellings[int(absent[0])]
    return None
