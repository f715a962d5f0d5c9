"""Texts to tokens and sentences, a batch at a time.

Hyphenated compounds, numbers, `C++` and `AT&T` are one token each, and a possessive `'s` is its own.
A sentence in capitals is read as if in lower case, so that every model sees one spelling of it.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Ints, lengths_of, ranges
from .cjk import HAN, HANGUL, KANA, has_han
from .memo import Memo
from .wordlists import wordlist

# Text with no full stops is cut into sentences of this many tokens, which bounds every decoder's loop.
MAX_SENTENCE = 200
# A line with fewer tokens ended on purpose, as a heading or list item does; it was not wrapped.
_SHORT_LINE = 8

# Naming what is *not* in a word keeps combining marks, which `\w` lacks, inside words.
_UNICODE_WORD_CHARACTER = (
    r"[^\0-/:-@\[-`{-\xa9\xab\xac\xae-\xb1\xb4\xb6-\xb8\xbb\xbf\xd7\xf7\u060c\u061b\u061f\u06d4\u0964\u0965"
    r"\u1100-\u11ff\u1680\u2000-\u206f\u20a0-\u20cf\u2122\u2190-\u2bff\u2e00-\u9fff\uac00-\ufaff\ufe00-\ufe6f\ufeff"
    r"\uff00-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uffff\U0001f000-\U0003ffff]"
)

LOWER, UPPER, CAPITALISED, CONTENT, ENDER, NEWLINE, ABBREVIATION, CLOSER, BULLET, LETTERED, LONE_VOWEL = (
    1 << bit for bit in range(11)
)


class Tokens(NamedTuple):
    forms: list[str]  # the distinct spellings
    ids: Ints  # (tokens,) a row of `forms`
    sentences: Ints  # (sentences + 1,) bounds, in tokens
    texts: Ints  # (texts + 1,) bounds, in tokens
    tags: Ints | None = None  # (tokens,) a row of tagset.TAGS, once tagged
    offsets: Ints | None = None  # (tokens, 2) start and end within the token's text, on request

    def spellings(self, start: int, end: int) -> list[str]:
        return [self.forms[form] for form in self.ids[start:end].tolist()]

    def opens_sentence(self) -> Flags:
        """(tokens + 1,) with True after the last token."""
        opens = np.zeros(len(self.ids) + 1, bool)
        opens[self.sentences] = True
        return opens


class Spans(NamedTuple):
    """Runs of tokens, in order, that neither overlap nor cross a sentence's end."""

    starts: Ints
    ends: Ints


@cache
def _pattern(ascii_only: bool) -> re.Pattern[str]:
    letter = "[A-Za-z0-9]" if ascii_only else _UNICODE_WORD_CHARACTER
    joiner = (
        r"[-‐‑]|['’](?![sS]\b)|(?<=\d)(?:[.,](?=\d)|%-)"
        r"|(?<=\b[A-Za-z])\.(?=[A-Za-z]\b)|(?<=[A-Z])&(?=[A-Z])|(?<=\b[a-z])&(?=[a-z]\b)"
    )
    # The look-ahead spares most words the list of joiners.
    tail = rf"(?:(?:{joiner}){letter}+)*(?:(?<=[A-Za-z])(?:\+\+|(?<=\b[A-Za-z])#)(?![A-Za-z]))?"
    runs = "" if ascii_only else f"[{HAN}]+|[{KANA}]{{1,32}}|[{HANGUL}]{{1,32}}|"
    return re.compile(rf"{letter}+(?:(?=[-‐‑'’.,%&+#]){tail})?|['’][sS]\b|\n|{runs}[^\s\0]")


def _spellings(text: str) -> list[str]:
    spellings: list[str] = _pattern(text.isascii()).findall(text)
    if not has_han(text):
        return spellings
    from .cjk.chinese import segment

    return [
        word for spelling in spellings for word in (segment(spelling) if has_han(spelling) else [spelling])
    ]


def _places(text: str, spellings: list[str]) -> Iterator[int]:
    """Each token's start and end. Only white space lies between tokens, so the next match is the token."""
    end = 0
    for spelling in spellings:
        start = text.index(spelling, end)
        end = start + len(spelling)
        yield from (start, end)


def bare(form: str) -> str:
    """A form as word lists spell it."""
    return form.lower().replace("’", "'").rstrip(".") or form


def _describe(form: str) -> int:
    if not form[0].isalnum():
        return (
            ENDER * (form in ".!?。！？")
            | NEWLINE * (form == "\n")
            | CLOSER * (form in ")]”’»」』）")
            | BULLET * (form in "-*+•#|>")
        )
    word = bare(form)
    is_initials = form[-1].isalpha() and (form[-2:-1] == "." or (len(form) == 1 and form.isupper()))
    return (
        (UPPER if form.isupper() else LOWER * (form != form.upper()))
        | CAPITALISED * form[0].isupper()
        | CONTENT * (word not in wordlist("stop"))
        | ABBREVIATION * (is_initials or word in _abbreviations())
        | LETTERED * (word in wordlist("lettered"))
        | LONE_VOWEL * (word in ("a", "i"))
    )


@cache
def _abbreviations() -> frozenset[str]:
    return wordlist("abbreviations") | wordlist("titles") | wordlist("designators")


_traits = Memo(_describe)


def form_traits(forms: Sequence[str]) -> Ints:
    return np.fromiter(map(_traits.__getitem__, forms), np.uint16, len(forms))


def _intern(pieces: Iterable[list[str]]) -> tuple[list[str], Ints, Ints]:
    rows: defaultdict[str, int] = defaultdict(count().__next__)
    ids: list[int] = []
    bounds = [0]
    for spellings in pieces:
        ids += map(rows.__getitem__, spellings)
        bounds.append(len(ids))
    return list(rows), np.fromiter(ids, np.intp, len(ids)), np.array(bounds)


def tokenize(texts: Sequence[str], with_offsets: bool = False) -> Tokens:
    offsets = None
    if with_offsets:
        spellings = list(map(_spellings, texts))
        offsets = np.fromiter(chain.from_iterable(map(_places, texts, spellings)), np.intp).reshape(-1, 2)
    forms, ids, text_bounds = _intern(spellings if with_offsets else map(_spellings, texts))
    traits = form_traits(forms)
    if (
        len(texts) == 1
        and 0 < len(ids) <= MAX_SENTENCE
        and not np.bitwise_or.reduce(traits) & (ENDER | NEWLINE)
    ):
        return _settle_case(Tokens(forms, ids, text_bounds, text_bounds, None, offsets), traits)
    is_full_stop = ids == (forms.index(".") if "." in forms else -1)
    opens, dropped = _find_sentences(traits[ids], is_full_stop, text_bounds)
    kept = (~dropped).nonzero()[0]
    sentences = _cap(np.unique(kept.searchsorted(opens.nonzero()[0])))
    offsets = None if offsets is None else offsets[kept]
    return _settle_case(
        Tokens(forms, ids[kept], sentences, kept.searchsorted(text_bounds), None, offsets), traits
    )


def from_sentences(sentences: Iterable[Sequence[str]]) -> Tokens:
    """Tokens as someone else split them. Each sentence counts as a text."""
    forms, ids, bounds = _intern(map(list, sentences))
    return _settle_case(Tokens(forms, ids, _cap(np.unique(bounds)), bounds), form_traits(forms))


def _find_sentences(traits: Ints, is_full_stop: Flags, text_bounds: Ints) -> tuple[Flags, Flags]:
    """Which tokens open a sentence, and which are dropped: line ends and the full stops of abbreviations."""
    opens = np.zeros(len(traits) + 1, bool)
    opens[text_bounds] = True
    dropped = np.zeros(len(traits), bool)
    marks = (traits & (ENDER | NEWLINE)).nonzero()[0]
    own = traits[marks]
    before = traits[marks - 1] * ~opens[marks]
    after = traits.take(marks + 1, mode="clip") * ~opens[marks + 1]
    line_starts = np.union1d(text_bounds, marks[own & NEWLINE > 0] + 1)
    is_short = marks - line_starts[line_starts.searchsorted(marks, "right") - 1] < _SHORT_LINE

    is_newline = own & NEWLINE > 0
    continues_in_lower_case = after & (LOWER | CAPITALISED) == LOWER
    ends_block = is_newline & ((after & (NEWLINE | BULLET) > 0) | (is_short & ~continues_in_lower_case))
    starts_afresh = (after & (CAPITALISED | CONTENT) == CAPITALISED) | (after & NEWLINE > 0) | (after == 0)
    abbreviates = is_full_stop[marks] & (before & ABBREVIATION > 0) & ~starts_afresh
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


def _settle_case(tokens: Tokens, traits: Ints) -> Tokens:
    """Lower sentences written in capitals, and raise the letter of "vitamin a"."""
    present = np.bitwise_or.reduce(traits)
    if present & UPPER:
        token_traits = traits[tokens.ids]
        cases = np.bitwise_or.reduceat(token_traits, tokens.sentences[:-1]) & (LOWER | UPPER)
        lengths = lengths_of(tokens.sentences)
        shouted = ((cases == UPPER) & (lengths > 1)).nonzero()[0]
        _respell(tokens, ranges(tokens.sentences[shouted], lengths[shouted]), upper=False)
    if present & LETTERED and present & LONE_VOWEL:
        token_traits = form_traits(tokens.forms)[tokens.ids]
        letters = (token_traits[1:] & LONE_VOWEL).nonzero()[0] + 1
        is_label = (token_traits[letters - 1] & LETTERED > 0) & ~tokens.opens_sentence()[letters]
        _respell(tokens, letters[is_label], upper=True)
    return tokens


def _respell(tokens: Tokens, positions: Ints, upper: bool) -> None:
    if len(positions):
        old, inverse = np.unique(tokens.ids[positions], return_inverse=True)
        tokens.ids[positions] = len(tokens.forms) + inverse
        tokens.forms.extend(
            [(str.upper if upper else str.lower)(tokens.forms[form]) for form in old.tolist()]
        )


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
