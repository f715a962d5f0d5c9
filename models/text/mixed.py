"""Mixed text split by script, so that each extractor reads its own language."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Flags, lengths_of

from ..languages.chinese import penn_tag
from .forms import ALPHABETIC, IS_CJK, IS_HAN
from .tagset import TAG_NUMBERS
from .tokens import Spans, Tokens

# So many foreign words in a row still belong to the Chinese around them, as in 使用iPhone手机.
_LOAN_WORDS = 2


def split_by_script(tokens: Tokens) -> tuple[Tokens, Flags]:
    """Tokens whose sentences also end where the language changes, and which tokens are in Chinese sentences."""
    traits = tokens.traits()
    is_han, is_word = traits & IS_HAN > 0, traits & ALPHABETIC > 0
    runs = np.union1d(tokens.sentences, np.flatnonzero(is_han[1:] != is_han[:-1]) + 1)
    is_short = np.add.reduceat(is_word & ~is_han, runs[:-1], dtype=np.intp) <= _LOAN_WORDS
    has_chinese = np.logical_or.reduceat(is_han, tokens.sentences[:-1]).repeat(lengths_of(tokens.sentences))
    is_chinese = is_short.repeat(lengths_of(runs)) & has_chinese
    changes = np.flatnonzero(is_chinese[1:] != is_chinese[:-1]) + 1
    return tokens._replace(sentences=np.union1d(tokens.sentences, changes)), is_chinese


def retag(tokens: Tokens) -> None:
    """Replace what the English tagger made of Chinese words."""
    if tokens.tags is not None:
        positions = (tokens.traits() & IS_HAN).nonzero()[0]
        tokens.tags[positions] = [
            TAG_NUMBERS[penn_tag(tokens.forms[form])] for form in tokens.ids[positions].tolist()
        ]


def combine(tokens: Tokens, english: Spans, chinese: Spans, is_chinese: Flags) -> Spans:
    """Japanese and Korean words get no phrases."""
    is_cjk = tokens.traits() & IS_CJK > 0
    foreign = np.append(0, (is_chinese | is_cjk).cumsum())
    kept = foreign[english.starts] == foreign[english.ends]
    return Spans(*(np.sort(np.append(own[kept], other)) for own, other in zip(english, chinese, strict=True)))
