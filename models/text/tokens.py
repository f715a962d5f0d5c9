"""Texts to tokens and sentences, a batch at a time.

Hyphenated compounds, numbers, `C++` and `AT&T` are one token each, and a possessive `'s` is its own.
A sentence in capitals is read as if in lower case, so that every model sees one spelling of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, bounds_of, lengths_of, ranges, run_starts

from ..languages import ENGLISH, Language
from .forms import (
    ABBREVIATION,
    BULLET,
    CAPITALISED,
    CLOSER,
    CONTENT,
    ENDER,
    FULL_STOP,
    LETTERED,
    LONE_VOWEL,
    LOWER,
    NEWLINE,
    TRAITS,
    UPPER,
    Facts,
)
from .splitting import split_by_pattern

# Text with no full stops is cut into sentences of this many tokens, which bounds every decoder's loop.
MAX_SENTENCE = 200
# A line with fewer tokens ended on purpose, as a heading or list item does; it was not wrapped.
_SHORT_LINE = 8
_WORTH_SPLITTING_ROUGHLY = 20_000  # characters
# A NUL stands for a line end, which `split` would drop.
_LOOSENED = [
    ("\0", " "),
    ("\n", " \0 "),
    (", ", " , "),
    (". ", " . "),
    ("(", " ( "),
    (")", " ) "),
    ('"', ' " '),
]


class Tokens(NamedTuple):
    forms: list[str]  # spellings, nearly all distinct
    facts: Facts
    ids: Ints  # (tokens,) a row of `forms`
    sentences: Ints  # (sentences + 1,) bounds, in tokens
    texts: Ints  # (texts + 1,) bounds, in tokens
    tags: Ints | None = None  # (tokens,) a row of tagset.TAGS, once tagged
    offsets: Ints | None = None  # (tokens, 2) start and end within the token's text, on request

    def spellings(self, start: int, end: int) -> list[str]:
        return [self.forms[form] for form in self.ids[start:end].tolist()]

    def traits(self) -> Ints:
        """(tokens,) bits, as forms.py names them."""
        return self.facts.table[:, TRAITS][self.ids]

    def opens_sentence(self) -> Flags:
        """(tokens + 1,) with True after the last token."""
        opens = np.zeros(len(self.ids) + 1, bool)
        opens[self.sentences] = True
        return opens


class Spans(NamedTuple):
    """Runs of tokens, in order, that neither overlap nor cross a sentence's end."""

    starts: Ints
    ends: Ints

    @classmethod
    def placed(cls, by_sentence: Iterable[list[tuple[int, int]] | None], firsts: Ints) -> Spans:
        """Each sentence's own spans, moved to where that sentence starts."""
        spans = [
            (first + start, first + end)
            for own, first in zip(by_sentence, firsts.tolist(), strict=True)
            for start, end in own or ()
        ]
        return cls(*np.array(spans, np.intp).reshape(-1, 2).T)


def _places(text: str, spellings: list[str]) -> Iterator[int]:
    """Each token's start and end. Nothing visible lies between tokens, so the next match is the token."""
    end = 0
    for spelling in spellings:
        start = text.index(spelling, end)
        end = start + len(spelling)
        yield from (start, end)


def _intern(pieces: Iterable[list[str]]) -> tuple[list[str], Ints, Ints]:
    rows: defaultdict[str, int] = defaultdict(count().__next__)
    ids: list[int] = []
    bounds = [0]
    for spellings in pieces:
        ids += itemgetter(*spellings)(rows) if len(spellings) > 1 else map(rows.__getitem__, spellings)
        bounds.append(len(ids))
    return list(rows), np.fromiter(ids, np.intp, len(ids)), np.array(bounds)


def _split_roughly(text: str) -> list[str]:
    """At white space and the commonest punctuation, which is several times quicker than the pattern."""
    for old, new in _LOOSENED:
        text = text.replace(old, new)
    return text.split()


def _intern_quickly(texts: Sequence[str], language: Language = ENGLISH) -> tuple[list[str], Ints, Ints]:
    """The pattern's tokens. It is run on each distinct piece that is not a plain word, and on no other."""
    forms, ids, bounds = _intern(map(_split_roughly, texts))
    rows: dict[str, int] = {}
    firsts, counts, members = np.arange(len(forms)), np.ones(len(forms), np.intp), list(range(len(forms)))
    for piece in [row for row, form in enumerate(forms) if not (form.isalnum() and form.isascii())]:
        if not (spellings := split_by_pattern(forms[piece].replace("\0", "\n"), language)):
            counts[piece] = 0  # all of it is invisible
            continue
        forms[piece], *others = spellings
        if others:
            firsts[piece], counts[piece] = len(members), 1 + len(others)
            members += [piece, *(rows.setdefault(form, len(firsts) + len(rows)) for form in others)]
    lengths = counts[ids]
    return [*forms, *rows], np.array(members)[ranges(firsts[ids], lengths)], bounds_of(lengths)[bounds]


def tokenize(
    texts: Sequence[str],
    with_offsets: bool = False,
    language: Language = ENGLISH,
    continues: Flags | None = None,
) -> Tokens:
    """`continues` marks the texts that are the rest of the one before, so that a sentence can run on into them."""
    offsets = None
    if with_offsets or sum(map(len, texts)) < _WORTH_SPLITTING_ROUGHLY:
        spellings = [split_by_pattern(text, language) for text in texts]
        forms, ids, text_bounds = _intern(spellings)
        if with_offsets:
            offsets = np.fromiter(chain.from_iterable(map(_places, texts, spellings)), np.intp).reshape(-1, 2)
    else:
        forms, ids, text_bounds = _intern_quickly(texts, language)
    facts = Facts.of(forms, language)
    if len(texts) == 1 and 0 < len(ids) <= MAX_SENTENCE and not facts.present & (ENDER | NEWLINE):
        return _settle_case(Tokens(forms, facts, ids, text_bounds, text_bounds, None, offsets))
    true_bounds = text_bounds if continues is None else text_bounds[np.append(~continues, True)]
    opens, dropped = _find_sentences(facts.table[:, TRAITS][ids], true_bounds)
    kept = (~dropped).nonzero()[0]
    starts = kept.searchsorted(opens.nonzero()[0])
    sentences, offsets = _cap(starts[run_starts(starts)]), None if offsets is None else offsets[kept]
    return _settle_case(
        Tokens(forms, facts, ids[kept], sentences, kept.searchsorted(text_bounds), None, offsets)
    )


def from_sentences(sentences: Iterable[Sequence[str]]) -> Tokens:
    """Tokens as someone else split them. Each sentence counts as a text."""
    forms, ids, bounds = _intern(map(list, sentences))
    return _settle_case(Tokens(forms, Facts.of(forms), ids, _cap(np.unique(bounds)), bounds))


def _find_sentences(traits: Ints, text_bounds: Ints) -> tuple[Flags, Flags]:
    """Which tokens open a sentence, and which are dropped: line ends and the full stops of abbreviations."""
    opens = np.zeros(len(traits) + 1, bool)
    opens[text_bounds] = True
    dropped = np.zeros(len(traits), bool)
    marks = (traits & (ENDER | NEWLINE)).nonzero()[0]
    own = traits[marks]
    before = traits[marks - 1] * ~opens[marks]
    after = traits.take(marks + 1, mode="clip") * ~opens[marks + 1]
    line_starts = np.sort(np.concatenate([text_bounds, marks[own & NEWLINE > 0] + 1]))
    is_short = marks - line_starts[line_starts.searchsorted(marks, "right") - 1] < _SHORT_LINE

    is_newline = own & NEWLINE > 0
    continues_in_lower_case = after & (LOWER | CAPITALISED) == LOWER
    ends_block = is_newline & ((after & (NEWLINE | BULLET) > 0) | (is_short & ~continues_in_lower_case))
    starts_afresh = (after & (CAPITALISED | CONTENT) == CAPITALISED) | (after & NEWLINE > 0) | (after == 0)
    abbreviates = (own & FULL_STOP > 0) & (before & ABBREVIATION > 0) & ~starts_afresh
    ends_sentence = ~is_newline & ~abbreviates & (after & ENDER == 0)

    dropped[marks[is_newline | abbreviates]] = True
    opens[(marks + 1 + (after & CLOSER > 0))[ends_sentence]] = True
    opens[marks[ends_block]] = True
    return opens, dropped


def _cap(sentences: Ints) -> Ints:
    lengths = lengths_of(sentences)
    if lengths.max(initial=0) <= MAX_SENTENCE:
        return sentences
    pieces = -(-lengths // MAX_SENTENCE)
    starts = sentences[:-1].repeat(pieces) + MAX_SENTENCE * ranges(np.zeros_like(pieces), pieces)
    return np.append(starts, sentences[-1])


def _settle_case(tokens: Tokens) -> Tokens:
    """Lower sentences written in capitals, and raise the letter of "vitamin a"."""
    if tokens.facts.present & UPPER:
        cases = np.bitwise_or.reduceat(tokens.traits(), tokens.sentences[:-1]) & (LOWER | UPPER)
        lengths = lengths_of(tokens.sentences)
        shouted = ((cases == UPPER) & (lengths > 1)).nonzero()[0]
        if len(shouted):
            tokens = _respell(
                tokens, ranges(tokens.sentences[shouted], lengths[shouted]), tokens.facts.language.lower
            )
    if tokens.facts.present & LETTERED and tokens.facts.present & LONE_VOWEL:
        traits = tokens.traits()
        letters = (traits[1:] & LONE_VOWEL).nonzero()[0] + 1
        is_label = (traits[letters - 1] & LETTERED > 0) & ~tokens.opens_sentence()[letters]
        tokens = _respell(tokens, letters[is_label], str.upper)
    return tokens


def _respell(tokens: Tokens, positions: Ints, change: Callable[[str], str]) -> Tokens:
    old, inverse = np.unique(tokens.ids[positions], return_inverse=True)
    tokens.ids[positions] = len(tokens.forms) + inverse
    added = [change(tokens.forms[form]) for form in old.tolist()]
    return tokens._replace(forms=tokens.forms + added, facts=tokens.facts.extended(added))


def spans_from_flags(opens: Flags, inside: Flags) -> Spans:
    """Spans from flags on tokens: `opens` starts a span, and so does `inside` after a token outside."""
    continues = np.zeros(len(inside) + 1, bool)
    continues[1:-1] = inside[1:] & inside[:-1] & ~opens[1 : len(inside)]
    return Spans((inside & ~continues[:-1]).nonzero()[0], (inside & ~continues[1:]).nonzero()[0] + 1)


def spans_by_text(tokens: Tokens, spans: Spans) -> list[list[tuple[int, int]]]:
    """Each text's spans, counted from the text's first token."""
    owners = tokens.texts.searchsorted(spans.starts, "right") - 1
    result: list[list[tuple[int, int]]] = [[] for _ in range(len(tokens.texts) - 1)]
    starts, ends = (edges - tokens.texts[owners] for edges in spans)
    for owner, start, end in zip(owners.tolist(), starts.tolist(), ends.tolist(), strict=True):
        result[owner].append((start, end))
    return result
