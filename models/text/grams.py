"""Single characters and bigrams of Chinese, Japanese and Korean words: field `cj`.

They find a text however it was segmented. They are derived from the stream of words, so the forward index
need not hold them.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of, lengths_of, ranges

from ..languages.scripts import has_cjk
from .terms import AFTER_GAP, Occurrences

GRAMS = "cj"
_CODE_BITS = 21
_SPREAD = 0x9E3779B97F4A7C15  # odd, so that multiplying by it can be undone
_UNSPREAD = pow(_SPREAD, -1, 1 << 64)


def character_grams(stems: Sequence[str], words: Ints, links: Ints) -> Occurrences:
    """`words` are rows of `stems`."""
    texts = [stem if not stem.isascii() and has_cjk(stem) else "" for stem in stems]
    codes = np.frombuffer("".join(texts).encode("utf-32-le"), "<u4").astype(np.uint64)
    bounds = bounds_of(list(map(len, texts)))
    holders = (lengths_of(bounds) > 0)[words].nonzero()[0]
    lengths = lengths_of(bounds)[words[holders]]
    characters, owners = codes[ranges(bounds[words[holders]], lengths)], holders.repeat(lengths)
    steps = owners[1:] - owners[:-1]
    firsts = ((steps == 0) | ((steps == 1) & (links[owners[1:]] & AFTER_GAP == 0))).nonzero()[0]
    values = np.concatenate(
        [characters, characters[firsts] << np.uint64(_CODE_BITS) | characters[firsts + 1]]
    )
    return Occurrences(
        values * np.uint64(_SPREAD), np.append(owners, owners[firsts]), np.append(owners, owners[firsts + 1])
    )


def gram_text(key: int) -> str:
    return "".join(chr(code) for code in divmod(key * _UNSPREAD % (1 << 64), 1 << _CODE_BITS) if code)


def gram_key(text: str) -> int:
    value = 0
    for character in text:
        value = value << _CODE_BITS | ord(character)
    return value * _SPREAD % (1 << 64)
