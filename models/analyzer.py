"""The analysis that documents and queries share.

It has two halves, because a parser may first learn from the whole corpus: `sketch` finds the words and the
noun phrases, and `link` parses those phrases.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from phrasedex.base.arrays import Flags, Ints, ranges

from .parsers.trees import HYPHENATED, Parser, Phrases, parse
from .text import mixed as sections
from .text.forms import IS_CJK
from .text.terms import AFTER_GAP, CONTINUES, IN_PHRASE, OPENS_SENTENCE, REACH_BITS
from .text.tokens import Spans, Tokens
from .text.units import find_units, whole_sentences
from .text.words import Words, find_words


class Extractor(Protocol):
    @property
    def needs_tags(self) -> bool: ...

    def spans(self, tokens: Tokens) -> Spans: ...


class ChineseExtractor(Protocol):
    def chinese_spans(self, tokens: Tokens, is_chinese: Flags) -> Spans: ...


class Tagger(Protocol):
    def tag(self, tokens: Tokens) -> Ints: ...


class Sketch(NamedTuple):
    tokens: Tokens
    words: Words
    phrases: Phrases
    links: Ints  # (words,) as in terms.py, but with no heads inside units yet

    @property
    def text_bounds(self) -> Ints:
        """(texts + 1,) in words."""
        return self.words.tokens.searchsorted(self.tokens.texts)


@dataclass(frozen=True)
class Analyzer:
    extractor: Extractor
    parser: Parser
    tagger: Tagger | None = None
    chinese: ChineseExtractor | None = None

    def find_spans(self, tokens: Tokens, as_phrases: bool = False) -> tuple[Tokens, Spans]:
        """The tokens with their tags, and their noun phrases."""
        read, is_mixed = tokens, tokens.facts.present & IS_CJK
        if is_mixed:
            read, is_chinese = sections.split_by_script(tokens)
        if self.tagger is not None and tokens.tags is None:
            read = read._replace(tags=self.tagger.tag(read))
        spans = whole_sentences(tokens) if as_phrases else self.extractor.spans(read)
        if not is_mixed:
            return read, spans
        sections.retag(read)
        if self.chinese is not None and not as_phrases:
            spans = sections.combine(read, spans, self.chinese.chinese_spans(read, is_chinese), is_chinese)
        return tokens._replace(tags=read.tags), spans

    def sketch(self, tokens: Tokens, as_phrases: bool = False) -> Sketch:
        tokens, spans = self.find_spans(tokens, as_phrases)
        words = find_words(tokens)
        units = find_units(tokens, words, spans)

        steps = words.tokens[1:] - words.tokens[:-1]
        traits = np.zeros(len(words.keys), np.uint8) if tokens.tags is None else tokens.tags[words.tokens]
        traits[:-1][steps == 0] |= HYPHENATED

        links = np.zeros(len(words.keys) + 1, np.uint8)
        links[ranges(units.starts, units.lengths)] = IN_PHRASE | CONTINUES
        links[units.starts] = IN_PHRASE
        if len(units.starts) > 1:
            links[units.starts + units.lengths - 1] |= (units.reach & REACH_BITS).astype(np.uint8)
        links[1:-1][steps > 1] |= AFTER_GAP
        links[words.tokens.searchsorted(tokens.sentences)] |= OPENS_SENTENCE | AFTER_GAP
        return Sketch(tokens, words, Phrases(words.keys, traits, units.starts, units.lengths), links[:-1])

    def link(self, phrases: Phrases, links: Ints) -> Ints:
        complete: Ints = links | parse(self.parser, phrases).view(np.uint8)
        return complete
