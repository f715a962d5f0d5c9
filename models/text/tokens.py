"""Texts to tokens and sentences, a batch at a time.

Hyphenated compounds, numbers, `C++` and `AT&T` are one token each, and a possessive `'s` is its own.
A sentence in capitals is read as if in lower case, so that every model sees one spelling of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, count
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import NO_INTS, Flags, Ints, bounds_of, lengths_of, ranges, run_starts

from ..languages import ENGLISH, Language
from .facts import Facts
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
)
from .pieces import cut_into_pieces
from .splitting import split_by_pattern

# Text with no full stops is cut into sentences of this many tokens, which bounds every decoder's loop.
MAX_SENTENCE = 200
# A line with fewer tokens ended on purpose, as a heading or list item does; it was not wrapped.
_SHORT_LINE = 8
_WORTH_SPLITTING_ROUGHLY = 20_000  # characters


class Tokens(NamedTuple):
    forms: list[str]  # spellings, nearly all distinct
    facts: Facts
    ids: Ints  # (tokens,) a row of `forms`
    sentences: Ints  # (sentences + 1,) bounds, in tokens
    texts: Ints  # (texts + 1,) bounds, in tokens
    tags: Ints | None = None  # (tokens,) a row of tagset.TAGS, once tagged
    offsets: Ints | None = None  # (tokens, 2) start and end within the token's text, on request
    stopped: Ints = NO_INTS  # the abbreviations whose full stop was dropped

    def spellings(self, start: int, end: int) -> list[str]:
        return [self.forms[form] for form in self.ids[start:end].tolist()]

    def traits(self) -> Ints:
        """(tokens,) bits, as forms.py names them."""
        return self.facts.table[:, TRAITS].take(self.ids)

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


class _Split(NamedTuple):
    """Tokens as the pattern gives them. `Tokens` explains the fields."""

    forms: list[str]
    ids: Ints
    texts: Ints
    offsets: Ints | None


def _split(texts: Sequence[str], language: Language, with_offsets: bool) -> _Split:
    spellings = [split_by_pattern(text, language) for text in texts]
    offsets = None
    if with_offsets:
        offsets = np.fromiter(chain.from_iterable(map(_places, texts, spellings)), np.intp).reshape(-1, 2)
    return _Split(*_intern(spellings), offsets)


def _split_quickly(texts: Sequence[str], language: Language) -> _Split:
    """The pattern is run on each distinct piece that is not a plain word, and on no other."""
    pieces = cut_into_pieces(texts)
    count = len(pieces.distinct)
    rows = [row for row, piece in enumerate(pieces.distinct) if not (piece.isalnum() and piece.isascii())]
    inner = _split([pieces.distinct[row] for row in rows], language, with_offsets=True)
    assert inner.offsets is not None
    # A table of the tokens of each distinct piece: the plain ones stand for themselves, and the others' follow.
    firsts, sizes = np.arange(count), np.ones(count, np.intp)
    firsts[rows], sizes[rows] = count + inner.texts[:-1], lengths_of(inner.texts)
    is_plain = firsts < count
    forms = [*compress(pieces.distinct, is_plain.tolist()), *inner.forms]
    members = np.append(is_plain.cumsum() - 1, count - len(rows) + inner.ids)
    places = np.zeros((count + len(inner.ids), 2), np.intp)
    places[:count, 1], places[count:] = np.fromiter(map(len, pieces.distinct), np.intp, count), inner.offsets

    lengths = sizes.take(pieces.ids)
    tokens = ranges(firsts.take(pieces.ids), lengths)
    offsets, starts = places.take(tokens, axis=0), pieces.starts.repeat(lengths)
    offsets[:, 0] += starts
    offsets[:, 1] += starts
    return _Split(forms, members.take(tokens), bounds_of(lengths)[pieces.bounds], offsets)


def tokenize(
    texts: Sequence[str],
    with_offsets: bool = False,
    language: Language = ENGLISH,
    continues: Flags | None = None,
) -> Tokens:
    """`continues` marks the texts that are the rest of the one before, so that a sentence can run on into them."""
    is_long = sum(map(len, texts)) >= _WORTH_SPLITTING_ROUGHLY
    forms, ids, text_bounds, offsets = (
        _split_quickly(texts, language) if is_long else _split(texts, language, with_offsets)
    )
    facts = Facts.of(forms, language)
    if len(texts) == 1 and 0 < len(ids) <= MAX_SENTENCE and not facts.present & (ENDER | NEWLINE):
        return _settle_case(Tokens(forms, facts, ids, text_bounds, text_bounds, None, offsets))
    true_bounds = text_bounds if continues is None else text_bounds[np.append(~continues, True)]
    traits = facts.table[:, TRAITS].take(ids)
    opens, dropped = _find_sentences(traits, true_bounds)
    kept = (~dropped).nonzero()[0]
    starts = kept.searchsorted(opens.nonzero()[0])
    sentences, offsets = (
        _cap(starts[run_starts(starts)]),
        None if offsets is None else offsets.take(kept, axis=0),
    )
    gone = dropped.nonzero()[0]
    stopped = kept.searchsorted(gone[traits[gone] & FULL_STOP > 0]) - 1
    return _settle_case(
        Tokens(
            forms, facts, ids.take(kept), sentences, kept.searchsorted(text_bounds), None, offsets, stopped
        )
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
