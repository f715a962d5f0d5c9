"""Folding, stemming and keys: the spelling under which a word is indexed.

Every term is known by a 64-bit key, so that batches, workers and segments agree without a shared table.
"""

from __future__ import annotations

import re
import threading
import unicodedata
from hashlib import blake2b

import Stemmer

from ..languages.chinese import simplify
from ..languages.scripts import has_han

MAX_WORD_LENGTH = 64
_UNSPOKEN = re.compile(r"[\s,]|(?<=[a-z])\.")
_PLAIN = {"’": "'", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
_SPECIAL = re.compile(f"[\u0300-\u036f\xad{''.join(_PLAIN)}]")  # accents and soft hyphens are dropped
_thread = threading.local()


def bare(form: str) -> str:
    """A form as word lists and models spell it."""
    return form.lower().replace("’", "'").rstrip(".") or form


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
    result: str = stem_word(folded[:MAX_WORD_LENGTH])
    return result


def key_bytes(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()


def key_of(text: str) -> int:
    return int.from_bytes(key_bytes(text), "little")
