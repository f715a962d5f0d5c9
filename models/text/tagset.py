"""The Penn Treebank tags. A tag's position here is its number in arrays and in stored models."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Flags

TAGS = tuple(
    """NN NNS NNP NNPS JJ JJR JJS VB VBD VBG VBN VBP VBZ RB RBR RBS DT PDT WDT PRP PRP$ WP WP$ WRB IN TO CC CD MD
    POS RP EX FW UH SYM LS $ . , : `` '' -LRB- -RRB- HYPH NFP ADD XX""".split()
)
TAG_NUMBERS = {tag: number for number, tag in enumerate(TAGS)}
_ALIASES = {"(": "-LRB-", ")": "-RRB-", "#": "$", "AFX": "JJ", '"': "''"}


def tag_number(tag: str) -> int:
    """A tag outside the set counts as XX, the unknown tag."""
    return TAG_NUMBERS.get(_ALIASES.get(tag, tag), TAG_NUMBERS["XX"])


def tag_flags(names: str) -> Flags:
    """(tags,) True for the named tags."""
    flags = np.zeros(len(TAGS), bool)
    flags[[TAG_NUMBERS[name] for name in names.split()]] = True
    return flags
