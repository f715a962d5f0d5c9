"""Tokens to the words that are indexed: folded, split at hyphens, without function words, and stemmed.

Every term is known by a 64-bit key, so that batches, workers and segments agree without a shared table.
"""

from __future__ import annotations

import re
import threading
import unicodedata
from hashlib import blake2b
from itertools import chain
from typing import NamedTuple

import numpy as np
import Stemmer

from .arrays import Ints, Keys, bounds_of, ranges
from .cjk import has_han
from .cjk.chinese import simplify, split_compound
from .memo import Memo
from .tokens import CONTENT, Tokens, form_traits
from .wordlists import wordlist

MAX_WORD_LENGTH = 64
_HYPHENS = re.compile("%?[-‐‑]")
_UNSPOKEN = re.compile(r"[\s,]|(?<=[a-z])\.")
_PLAIN = {"’": "'", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
_SPECIAL = re.compile(f"[\u0300-\u036f\xad{''.join(_PLAIN)}]")  # accents and soft hyphens are dropped
_thread = threading.local()


class Words(NamedTuple):
    """A part is one indexed word of one form: "x-ray" has two, and "the" none."""

    stems: list[str]  # (parts,)
    spellings: list[str]  # (parts,) as the text has it
    part_keys: Keys  # (parts,)
    parts: Ints  # (words,) in text order
    keys: Keys  # (words,)
    tokens: Ints  # (words,) the token that each word is in


def fold_text(text: str) -> str:
    """Drop the differences of case, accents, width, and traditional and simplified script."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    folded = unicodedata.normalize("NFC", _SPECIAL.sub(lambda match: _PLAIN.get(match[0], ""), decomposed))
    return simplify(folded) if has_han(folded) else folded


def fold(word: str) -> str:
    """Also drop the stops of "U.S" and the commas of "1,000"."""
    folded = fold_text(word)
    return folded if folded.isalnum() else _UNSPOKEN.sub("", folded)


def stem(folded: str) -> str:
    try:
        stem_word = _thread.stem_word
    except AttributeError:  # a stemmer must not be shared between threads
        stem_word = _thread.stem_word = Stemmer.Stemmer("english", 0).stemWord
    return str(stem_word(folded[:MAX_WORD_LENGTH]))


def _digest(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()


def key_of(text: str) -> int:
    return int.from_bytes(_digest(text), "little")


def _parts_of(form: str) -> tuple[tuple[str, ...], tuple[str, ...], bytes]:
    """The stems, spellings and packed keys of a form's words."""
    stop_words = wordlist("stop")
    is_chinese = has_han(form)
    if is_chinese and fold(form) in stop_words:
        return (), (), b""
    if form.isalnum() and not is_chinese:
        folded = fold(form)
        if not folded or (folded in stop_words and len(form) > 1 and form not in wordlist("stop_acronyms")):
            return (), (), b""
        if form in ("a", "i"):
            return (), (), b""
        word = stem(folded)
        return (word,), (form[:MAX_WORD_LENGTH],), _digest(word)
    if not any(map(str.isalnum, form)):
        return (), (), b""
    spellings = [
        (piece, folded)
        for piece in (split_compound(form) if is_chinese else _HYPHENS.split(form))
        if (folded := fold(piece)) and (folded not in stop_words or len(folded) == 1)
    ]
    stems = tuple(stem(folded) for _, folded in spellings)
    return stems, tuple(piece[:MAX_WORD_LENGTH] for piece, _ in spellings), b"".join(map(_digest, stems))


form_parts = Memo(_parts_of)


def find_words(tokens: Tokens) -> Words:
    stems, spellings, packed = zip(*map(form_parts.__getitem__, tokens.forms), ((), (), b""), strict=True)
    part_counts = np.fromiter(map(len, stems), np.intp, len(stems))
    word_counts = part_counts[tokens.ids]
    _drop_pronoun_and_article(tokens, word_counts)
    parts = ranges(bounds_of(part_counts)[tokens.ids], word_counts)
    part_keys = np.frombuffer(b"".join(packed), "<u8")
    return Words(
        list(chain.from_iterable(stems)),
        list(chain.from_iterable(spellings)),
        part_keys,
        parts,
        part_keys[parts],
        np.arange(len(word_counts)).repeat(word_counts),
    )


def _drop_pronoun_and_article(tokens: Tokens, word_counts: Ints) -> None:
    """A capital A or I is a word only after a content word, as in "vitamin A" and "World War I"."""
    if "A" in tokens.forms or "I" in tokens.forms:
        letters = np.array([form in ("A", "I") for form in tokens.forms])[tokens.ids].nonzero()[0]
        before = form_traits([tokens.forms[form] for form in tokens.ids[letters - 1].tolist()])
        word_counts[letters[(before & CONTENT == 0) | tokens.opens_sentence()[letters]]] = 0
