"""Mixed text split by script, so that each extractor reads its own language."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Flags, Ints, bounds_of, lengths_of

from ..languages import Language
from .forms import ALPHABETIC, script_trait
from .tagset import TAG_NUMBERS
from .tokens import Spans, Tokens

# So many foreign words in a row still belong to the sentence around them, as in 使用iPhone手机.
_LOAN_WORDS = 2


def split_by_script(tokens: Tokens, language: Language) -> tuple[Tokens, Flags]:
    """Tokens whose sentences also end where the language starts or stops, and which are in its sentences."""
    traits = tokens.traits()
    is_own, is_word = traits & script_trait(language) > 0, traits & ALPHABETIC > 0
    if not is_own.any():
        return tokens, is_own
    runs = _cut_at_changes(tokens, is_own)
    is_short = np.add.reduceat(is_word & ~is_own, runs[:-1], dtype=np.intp) <= _LOAN_WORDS
    has_own = np.logical_or.reduceat(is_own, tokens.sentences[:-1]).repeat(lengths_of(tokens.sentences))
    belongs = is_short.repeat(lengths_of(runs)) & has_own
    return tokens._replace(sentences=_cut_at_changes(tokens, belongs)), belongs


def _cut_at_changes(tokens: Tokens, flags: Flags) -> Ints:
    opens = tokens.opens_sentence()
    opens[1:-1] |= flags[1:] != flags[:-1]
    return opens.nonzero()[0]


def retag(tokens: Tokens, language: Language) -> None:
    """Replace what the English tagger made of a language's words."""
    if tokens.tags is not None and language.extractor is not None:
        positions = (tokens.traits() & script_trait(language)).nonzero()[0]
        forms = (tokens.forms[form] for form in tokens.ids[positions].tolist())
        tokens.tags[positions] = [TAG_NUMBERS[language.extractor.penn_tag(form)] for form in forms]


def spans_outside(spans: Spans, is_foreign: Flags) -> Spans:
    foreign_before = bounds_of(is_foreign)
    kept = foreign_before[spans.starts] == foreign_before[spans.ends]
    return Spans(spans.starts[kept], spans.ends[kept])


def merge_spans(parts: Sequence[Spans]) -> Spans:
    """No two of the spans overlap, so starts and ends can be sorted apart."""
    starts, ends = zip(*parts, strict=True)
    return Spans(*(np.sort(np.concatenate(each), kind="stable") for each in (starts, ends)))
