"""Mixed text split by script, so that each extractor reads its own language."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, lengths_of
from ..tagset import TAG_NUMBERS
from ..tokens import Spans, Tokens
from . import has_cjk, has_han
from .chinese import penn_tag

# So many foreign words in a row still belong to the Chinese around them, as in 使用iPhone手机.
_LOAN_WORDS = 2


def split_by_script(tokens: Tokens) -> tuple[Tokens, Flags]:
    """Tokens whose sentences also end where the language changes, and which tokens are in Chinese sentences."""
    is_han = np.array(list(map(has_han, tokens.forms)), bool)[tokens.ids]
    is_word = np.array([form[0].isalpha() for form in tokens.forms], bool)[tokens.ids]
    runs = np.union1d(tokens.sentences, np.flatnonzero(is_han[1:] != is_han[:-1]) + 1)
    is_short = np.add.reduceat(is_word & ~is_han, runs[:-1], dtype=np.intp) <= _LOAN_WORDS
    has_chinese = np.logical_or.reduceat(is_han, tokens.sentences[:-1]).repeat(lengths_of(tokens.sentences))
    is_chinese = is_short.repeat(lengths_of(runs)) & has_chinese
    changes = np.flatnonzero(is_chinese[1:] != is_chinese[:-1]) + 1
    return tokens._replace(sentences=np.union1d(tokens.sentences, changes)), is_chinese


def retag(tokens: Tokens) -> None:
    """Replace what the English tagger made of Chinese words."""
    if tokens.tags is not None:
        tags = np.array([TAG_NUMBERS[penn_tag(form)] if has_han(form) else -1 for form in tokens.forms])[
            tokens.ids
        ]
        tokens.tags[tags >= 0] = tags[tags >= 0]


def combine(tokens: Tokens, english: Spans, chinese: Spans, is_chinese: Flags) -> Spans:
    """Japanese and Korean words get no phrases."""
    is_cjk = np.array(list(map(has_cjk, tokens.forms)), bool)[tokens.ids]
    foreign = np.append(0, (is_chinese | is_cjk).cumsum())
    kept = foreign[english.starts] == foreign[english.ends]
    return Spans(*(np.sort(np.append(own[kept], other)) for own, other in zip(english, chinese, strict=True)))
