"""All that analysis needs to know of a token's spelling, worked out once and fetched as one table."""

from __future__ import annotations

import re
import struct
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple
from zlib import crc32

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.base.memo import Memo

from ..languages.chinese import split_compound
from ..languages.scripts import has_cjk, has_han
from ..languages.wordlists import wordlist
from .folding import MAX_WORD_LENGTH, bare, fold, key_bytes, stem

# Bits of the TRAITS column, for the sentence splitter,
LOWER, UPPER, CAPITALISED, CONTENT, ENDER, FULL_STOP, NEWLINE, ABBREVIATION = (1 << bit for bit in range(8))
CLOSER, BULLET, LETTERED, LONE_VOWEL = (1 << bit for bit in range(8, 12))
# for cutting phrases into units,
OF, POSSESSIVE, COORDINATOR, SEPARATOR, NUMBER, ARTICLE = (1 << bit for bit in range(12, 18))
# and for telling scripts apart.
IS_HAN, IS_CJK, ALPHABETIC = (1 << bit for bit in range(18, 21))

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
_HYPHENS = re.compile("%?[-‐‑]")
_Record = tuple[bytes, tuple[str, ...], bytes]  # its row; an entry and a packed key for each indexed word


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


@cache
def _listed() -> dict[str, int]:
    """The traits of words that some list names. CONTENT is set for function words here, and flipped later."""
    lists = [
        (CONTENT, wordlist("stop")),
        (ABBREVIATION, wordlist("abbreviations") | wordlist("titles") | wordlist("designators")),
        (LETTERED, wordlist("lettered")),
        (LONE_VOWEL, ["a", "i"]),
        (SEPARATOR | OF, ["of"]),
        (SEPARATOR | POSSESSIVE, ["'s", "的", "之"]),
        (SEPARATOR | COORDINATOR, "and or but , / 和 与 與 及 以及 或 、".split()),
        (SEPARATOR, "in on for to with by 在 是 了".split()),
        (ARTICLE, ["the", "a", "an"]),
        (ENDER, ".!?。！？"),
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


def _traits(form: str, word: str) -> int:
    if not any(map(str.isalnum, form)):
        return _listed().get(form, 0) | SEPARATOR * (form not in '-&"“”‘·《》「」')
    traits = _listed().get(word, 0)
    if not form[0].isalnum():
        return traits & ~CONTENT
    is_initials = form[-1].isalpha() and (form[-2:-1] == "." or (len(form) == 1 and form.isupper()))
    return (
        traits ^ CONTENT
        | (UPPER if form.isupper() else LOWER * (form != form.upper()))
        | CAPITALISED * form[0].isupper()
        | ABBREVIATION * is_initials
        | NUMBER * (not any(map(str.isalpha, form)))
        | ALPHABETIC * form[0].isalpha()
        | (IS_CJK | IS_HAN * has_han(form)) * has_cjk(form)
    )


def _indexed_words(form: str, is_han: bool) -> list[tuple[str, str]]:
    """The stem and spelling of each: "x-ray" has two, and "the" none."""
    stop_words = wordlist("stop")
    if not any(map(str.isalnum, form)) or form in ("a", "i") or (is_han and fold(form) in stop_words):
        return []
    return [
        (stem(folded), piece[:MAX_WORD_LENGTH])
        for piece in (split_compound(form) if is_han else _HYPHENS.split(form))
        if (folded := fold(piece))
        and (folded not in stop_words or len(folded) == 1 or form in wordlist("stop_acronyms"))
    ]


def describe(form: str) -> _Record:
    word, form_shape = bare(form), shape(form)
    traits = _traits(form, word)
    words = _indexed_words(form, traits & IS_HAN > 0)
    # An unknown word's last letter and shape are the best guess at what tags it can have.
    pieces = (
        word,
        form_shape,
        f"{word[-1]} {form_shape}",
        word[-1],
        word[-2:],
        word[-3:],
        word[-4:],
        word[0],
        word[:3],
    )
    row = _pack(*map(text_hash, pieces), text_hash(word.rpartition("-")[2]), traits, len(words))
    return row, tuple(map("\t".join, words)), b"".join(key_bytes(word_stem) for word_stem, _ in words)


_PLAIN_SHAPES = {
    is_lower: (crc32(name), b" " + name, CONTENT | LOWER | ALPHABETIC | CAPITALISED * (not is_lower))
    for is_lower, name in ((True, b"x"), (False, b"Xx"))
}


def _describe_quickly(form: str) -> _Record:
    """`describe`, with a short cut for the plain words that are most of any vocabulary."""
    word = form.lower()
    is_lower = word == form
    if (
        not (
            form.isascii()
            and form.isalpha()
            and 1 < len(form) <= MAX_WORD_LENGTH
            and (is_lower or form.istitle())
        )
        or word in _listed()
    ):
        return describe(form)
    (shape_hash, shape_suffix, traits), data, word_stem = _PLAIN_SHAPES[is_lower], word.encode(), stem(word)
    whole, last = crc32(data), crc32(data[-1:])
    # fmt: off
    row = _pack(whole, shape_hash, crc32(shape_suffix, last), last, crc32(data[-2:]), crc32(data[-3:]),
                crc32(data[-4:]), crc32(data[:1]), crc32(data[:3]), whole, traits, 1)
    # fmt: on
    return row, (f"{word_stem}\t{form}",), key_bytes(word_stem)


_records = Memo(_describe_quickly)


class Facts(NamedTuple):
    """About each of a batch's forms."""

    table: Ints  # (forms, COLUMNS) uint32
    records: list[_Record]
    present: int  # the traits that any form has

    @classmethod
    def of(cls, forms: Sequence[str]) -> Facts:
        records = list(map(_records.__getitem__, forms))
        table = np.frombuffer(b"".join(map(itemgetter(0), records)), np.uint32).reshape(-1, len(COLUMNS))
        return cls(table, records, int(np.bitwise_or.reduce(table[:, TRAITS])))

    def extended(self, forms: Sequence[str]) -> Facts:
        more = Facts.of(forms)
        return Facts(
            np.vstack([self.table, more.table]), self.records + more.records, self.present | more.present
        )
