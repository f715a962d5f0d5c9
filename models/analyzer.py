"""The analysis that documents and queries share.

It has two halves, because a parser may first learn from the whole corpus: `sketch` finds the words and the
noun phrases, and `link` parses those phrases.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

import numpy as np

from phrasedex.base.arrays import Flags, Ints

from .languages import Language
from .parsers.counts import CountTable
from .parsers.trees import Parser, parse
from .text.forms import ANY_SCRIPT
from .text.links import REACH_BITS
from .text.mixed import merge_spans, retag, spans_outside, split_by_script
from .text.sketch import HEAD_FIRST, Phrases, Sketch, sketch_of
from .text.tagset import TAGS
from .text.tokens import Spans, Tokens
from .text.units import content_runs, whole_sentences


class Extractor(Protocol):
    @property
    def needs_tags(self) -> bool: ...

    def spans(self, tokens: Tokens) -> Spans: ...


class ScriptExtractor(Protocol):
    def spans_in(self, language: Language, tokens: Tokens, belongs: Flags) -> Spans: ...


if TYPE_CHECKING:  # a search that needs no tags should not pay for importing the tagger
    from .tagging.tagger import Tagger


@dataclass(frozen=True)
class Analyzer:
    extractor: Extractor
    parser: Parser
    tagger: Tagger | None = None
    by_language: Mapping[Language, ScriptExtractor] = field(default_factory=dict)

    def find_spans(self, tokens: Tokens, as_phrases: bool = False) -> tuple[Tokens, Spans]:
        """The tokens with their tags, and their noun phrases."""
        if not tokens.facts.language.is_tagged:
            return tokens, content_runs(tokens)
        if tokens.facts.present & ANY_SCRIPT:
            return self._find_mixed_spans(tokens, as_phrases)
        tokens = self._tagged(tokens)
        return tokens, whole_sentences(tokens) if as_phrases else self.extractor.spans(tokens)

    def opens_with_verb(self, sketch: Sketch) -> bool:
        """Whether its first word is more often a verb than not, whatever it was taken for here."""
        tokens, words = sketch.tokens, sketch.words
        if self.tagger is None or not tokens.facts.language.is_tagged or not len(words.keys):
            return False
        form = tokens.ids[words.tokens[:1]]
        return TAGS[self.tagger.lexicon.describe(tokens.facts.table[form]).usual_tags[0]] in ("VB", "VBP")

    def _tagged(self, tokens: Tokens) -> Tokens:
        if self.tagger is None or tokens.tags is not None:
            return tokens
        return tokens._replace(tags=self.tagger.tag(tokens))

    def _find_mixed_spans(self, tokens: Tokens, as_phrases: bool) -> tuple[Tokens, Spans]:
        """Each language's sentences go to its own extractor. One that has none gets no phrases."""
        split, sentences_of = tokens, {}
        for language in self.by_language:
            split, sentences_of[language] = split_by_script(split, language)
        split = self._tagged(split)
        spans = whole_sentences(tokens) if as_phrases else self.extractor.spans(split)
        for language in self.by_language:
            retag(split, language)
        if not as_phrases:
            is_foreign = np.any([split.traits() & ANY_SCRIPT > 0, *sentences_of.values()], axis=0)
            own = [
                self.by_language[each].spans_in(each, split, belongs)
                for each, belongs in sentences_of.items()
            ]
            spans = merge_spans([spans_outside(spans, is_foreign), *own])
        return tokens._replace(tags=split.tags), spans

    def sketch(self, tokens: Tokens, as_phrases: bool = False) -> Sketch:
        return sketch_of(*self.find_spans(tokens, as_phrases))

    def observe(self, phrases: Phrases) -> CountTable:
        """What the parser can learn from them."""
        return self.parser.observe(phrases.with_heads_last()[0])

    def link(self, phrases: Phrases, links: Ints) -> Ints:
        turned, order = phrases.with_heads_last()
        reach = parse(self.parser, turned)
        if order is not None:
            reach = np.where(phrases.traits & HEAD_FIRST, -reach[order] & REACH_BITS, reach)
        complete: Ints = links | reach.view(np.uint8)
        return complete
