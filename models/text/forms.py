"""All that analysis needs to know of a token's spelling, worked out once and fetched as one table."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from functools import cache, partial
from itertools import groupby
from typing import NamedTuple
from zlib import crc32

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.base.memo import Memo

from ..languages import BY_SCRIPT, ENGLISH, Language, fold, language_of
from ..languages.language import MAX_WORD_LENGTH, elided
from ..languages.letters import bare
from ..languages.wordlists import wordlist
from .keys import key_bytes

# Bits of the TRAITS column, for the sentence splitter,
LOWER, UPPER, CAPITALISED, CONTENT, ENDER, FULL_STOP, NEWLINE, ABBREVIATION = (1 << bit for bit in range(8))
CLOSER, BULLET, LETTERED, LONE_VOWEL = (1 << bit for bit in range(8, 12))
# for cutting phrases into units,
OF, POSSESSIVE, COORDINATOR, SEPARATOR, NUMBER, ARTICLE = (1 << bit for bit in range(12, 18))
# and for telling languages apart: from SCRIPT_SHIFT up there is a bit for each language of BY_SCRIPT.
ALPHABETIC, SCRIPT_SHIFT = 1 << 18, 19
ANY_SCRIPT = (1 << 32) - (1 << SCRIPT_SHIFT)

# The other columns are hashes for the tagger and the chunker, and the number of indexed words.
COLUMNS = (
    "word",
    "shape",
    "guess",
    "end1",
    "end2",
    "end3",
    "end4",
    "start1",
    "start3",
    "last_part",
    "traits",
    "parts",
)
WORD, SHAPE, GUESS, LAST_PART, TRAITS, PARTS = map(
    COLUMNS.index, ("word", "shape", "guess", "last_part", "traits", "parts")
)

_pack = struct.Struct(f"{len(COLUMNS)}I").pack


def text_hash(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))


class _CharacterClasses(dict[int, str]):
    def __missing__(self, code: int) -> str:
        c = chr(code)
        kind = self[code] = "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c
        return kind


_character_classes = _CharacterClasses()


def shape(form: str) -> str:
    """`Xx-d` for "Covid-19"."""
    if form.isalpha():
        return "x" if form.islower() else "Xx" if form.istitle() else "X" if form.isupper() else "xX"
    return "".join([kind for kind, _ in groupby(form[:24].translate(_character_classes))])[:6]


class FormRecord(NamedTuple):
    """A form's facts, and its indexed words. The bytes are packed so that a batch's can be joined in one step."""

    row: bytes  # a uint32 for each of COLUMNS
    stems: tuple[str, ...]
    spellings: tuple[str, ...]
    keys: bytes  # eight for each stem


def script_trait(language: Language) -> int:
    return 1 << SCRIPT_SHIFT + BY_SCRIPT.index(language) if language.script else 0


def _is_latin(letter: str) -> bool:
    return letter < "\u0250"


@cache
def _listed(language: Language) -> dict[str, int]:
    """The traits of words that some list names. CONTENT is set for function words here, and flipped later."""
    joints = language.joints
    lists = [
        (CONTENT, language.function_words),
        (ABBREVIATION, language.abbreviations),
        (0, ["the"]),  # which is indexed in no language, and so must miss the short cut below
        (LETTERED, wordlist("lettered")),
        (
            LONE_VOWEL,
            ["a", "i", *(word for word in language.function_words if len(word) == 1 and _is_latin(word))],
        ),
        (SEPARATOR | OF, joints.of.split()),
        (SEPARATOR | POSSESSIVE, joints.possessives.split()),
        (SEPARATOR | COORDINATOR, [*joints.coordinators.split(), *",/、"]),
        (SEPARATOR, joints.separators.split()),
        (ARTICLE, joints.articles.split()),
        (ENDER, ".!?。！？" + "।॥؟۔։።។။" * (not language.is_format_1)),
        (FULL_STOP, "."),
        (NEWLINE, "\n"),
        (CLOSER, ")]”’»」』）"),
        (BULLET, "-*+•#|>"),
    ]
    traits: dict[str, int] = {}
    for trait, words in lists:
        for word in words:
            traits[word] = traits.get(word, 0) | trait
    return traits


def _traits(form: str, word: str, language: Language) -> int:
    if not any(map(str.isalnum, form)):
        return _listed(language).get(form, 0) | SEPARATOR * (form not in '-&"“”‘·《》「」')
    traits = _listed(language).get(word, 0)
    if not form[0].isalnum():
        return traits & ~CONTENT
    if not language.is_tagged and (joined := elided(form)):  # "d'eau" opens a unit, as "de" does
        traits = SEPARATOR | _listed(language).get(joined[:-1].lower(), 0) & OF
    is_initials = form[-1].isalpha() and (form[-2:-1] == "." or (len(form) == 1 and form.isupper()))
    return (
        traits ^ CONTENT
        | (UPPER if form.isupper() else LOWER * (form != form.upper()))
        | CAPITALISED * form[0].isupper()
        | ABBREVIATION * is_initials
        | NUMBER * (not any(map(str.isalpha, form)))
        | ALPHABETIC * form[0].isalpha()
        | script_trait(language)
    )


def describe(form: str, main: Language = ENGLISH) -> FormRecord:
    word, form_shape, language = bare(form), shape(form), language_of(form, main)
    stems, spellings = [], []
    for part in language.parts(form) if any(map(str.isalnum, form)) else ():
        if (folded := fold(part, language)) and language.is_indexed(folded, part, form):
            stems.append(language.stem(folded))
            spellings.append(part[:MAX_WORD_LENGTH])
    # An unknown word's last letter and shape are the best guess at what tags it can have.
    guess = f"{word[-1]} {form_shape}"
    affixes = word[-1], word[-2:], word[-3:], word[-4:], word[0], word[:3], word.rpartition("-")[2]
    row = _pack(
        *map(text_hash, (word, form_shape, guess, *affixes)), _traits(form, word, language), len(stems)
    )
    return FormRecord(row, tuple(stems), tuple(spellings), b"".join(map(key_bytes, stems)))


def _describe_quickly(main: Language, latin: Language, form: str) -> FormRecord:
    """`describe`, with a short cut for the plain words that are most of any vocabulary. `latin` reads those."""
    word = form.lower()
    is_lower = word == form
    is_plain = (
        form.isascii() and form.isalpha() and (is_lower or (form.istitle() and latin.lower(form) == word))
    )
    if not (is_plain and 1 < len(form) <= MAX_WORD_LENGTH) or word in _listed(latin):
        return describe(form, main)
    data, stem, form_shape = word.encode(), latin.stem(word), b"x" if is_lower else b"Xx"
    whole, last = crc32(data), crc32(data[-1:])
    traits = CONTENT | LOWER | ALPHABETIC | (0 if is_lower else CAPITALISED)
    # fmt: off
    row = _pack(whole, crc32(form_shape), crc32(b" " + form_shape, last), last, crc32(data[-2:]),
                crc32(data[-3:]), crc32(data[-4:]), crc32(data[:1]), crc32(data[:3]), whole, traits, 1)
    # fmt: on
    return FormRecord(row, (stem,), (form,), key_bytes(stem))


@cache
def _records(main: Language) -> Memo[FormRecord]:
    return Memo(partial(_describe_quickly, main, language_of("a", main)))


class Facts(NamedTuple):
    """About each of a batch's forms."""

    table: Ints  # (forms, COLUMNS) uint32
    records: list[FormRecord]
    present: int  # the traits that any form has
    language: Language  # the main one, in which the forms were read

    @classmethod
    def of(cls, forms: Sequence[str], language: Language = ENGLISH) -> Facts:
        records = list(map(_records(language).__getitem__, forms))
        table = np.frombuffer(b"".join([record.row for record in records]), np.uint32).reshape(
            -1, len(COLUMNS)
        )
        return cls(table, records, int(np.bitwise_or.reduce(table[:, TRAITS])), language)

    def extended(self, forms: Sequence[str]) -> Facts:
        more = Facts.of(forms, self.language)
        table = np.vstack([self.table, more.table])
        return Facts(table, self.records + more.records, self.present | more.present, self.language)
