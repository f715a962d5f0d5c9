"""One text's analysis in the text's own words, for people to read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .analyzer import Analyzer
from .fields import VARIANT_FIELDS, LinkedWords
from .languages import ENGLISH, Language, main_language
from .text.links import IN_PHRASE, REACH
from .text.offsets import Extent, word_extents
from .text.tokens import tokenize


@dataclass(frozen=True)
class Phrase:
    """A noun phrase at text[start:end]. `heads` gives the index in `words` of each word's head, or None."""

    text: str
    start: int
    end: int
    words: tuple[str, ...]
    heads: tuple[int | None, ...]

    @property
    def pairs(self) -> tuple[tuple[str, str], ...]:
        """Modifier, then head."""
        linked = zip(self.words, self.heads, strict=True)
        return tuple((word, self.words[head]) for word, head in linked if head is not None)

    @property
    def tree(self) -> str:
        """The bracketing, with modifiers before their heads: `[[heavy construction] industry]`."""
        return self._bracket(self.heads.index(None))

    def _bracket(self, head: int) -> str:
        modifiers = [word for word, its_head in enumerate(self.heads) if its_head == head]
        result = self.words[head]
        for word in sorted(modifiers, key=lambda word: (word > head, abs(word - head))):
            result = f"[{self._bracket(word)} {result}]"
        return result

    def as_dict(self) -> dict[str, Any]:
        pairs = [list(pair) for pair in self.pairs]
        place = {"text": self.text, "start": self.start, "end": self.end}
        return {
            **place,
            "pairs": pairs,
            "tree": self.tree,
            "words": list(self.words),
            "heads": list(self.heads),
        }


@dataclass(frozen=True)
class Analysis:
    """A text's noun phrases, and its index terms for each of the fields wd, hm and np."""

    text: str
    phrases: tuple[Phrase, ...]
    terms: dict[str, tuple[str, ...]]
    language: str = "en"  # the code of the one that it was read in

    def as_dict(self) -> dict[str, Any]:
        terms = {field: list(terms) for field, terms in self.terms.items()}
        return {
            "text": self.text,
            "phrases": [phrase.as_dict() for phrase in self.phrases],
            "terms": terms,
            "language": self.language,
        }


def analyze_in_own_languages(
    analyzer: Analyzer, texts: Sequence[str], as_phrases: bool = False, code: str | None = None
) -> list[Analysis]:
    """Each text in the language that is detected, unless a `code` names one."""
    from .languages.detection import guess_language  # a search has no use for it

    codes = [code] * len(texts) if code else [guess_language(text).codes[0] for text in texts]
    analyses = {}
    for each in set(codes):
        own = [text for text, its_code in zip(texts, codes, strict=True) if its_code == each]
        analyses[each] = iter(analyze_texts(analyzer, own, as_phrases, main_language(each)))
    return [replace(next(analyses[each]), language=each) for each in codes]


def analyze_texts(
    analyzer: Analyzer, texts: Sequence[str], as_phrases: bool = False, language: Language = ENGLISH
) -> list[Analysis]:
    sketch = analyzer.sketch(tokenize(texts, with_offsets=True, language=language), as_phrases)
    links = analyzer.link(sketch.phrases, sketch.links)
    places = word_extents(sketch.tokens, sketch.words, texts)
    stems = sketch.words.stems()
    bounds = sketch.text_bounds.tolist()
    analyses = []
    for text, start, end in zip(texts, bounds, bounds[1:], strict=False):
        words, own_stems, terms = LinkedWords.of(sketch.words, links, start, end), stems[start:end], {}
        for field in VARIANT_FIELDS:
            found = field.find(words)
            terms[field.name] = tuple(field.spell(found, nth, own_stems) for nth in range(len(found.keys)))
        phrases = phrases_in(text, places[start:end], links[start:end].tolist())
        analyses.append(Analysis(text, phrases, terms, language.code))
    return analyses


def phrases_in(text: str, places: list[Extent], links: list[int]) -> tuple[Phrase, ...]:
    """Each tree of links is one phrase."""
    heads = [word + int(REACH[link]) for word, link in enumerate(links)]
    trees: dict[int, list[int]] = {}
    for word, link in enumerate(links):
        if link & IN_PHRASE:
            root = word
            while heads[root] != root:
                root = heads[root]
            trees.setdefault(root, []).append(word)
    phrases = []
    for root, members in trees.items():
        start, end = places[members[0]].start, places[members[-1]].end
        words = tuple(text[places[word].start : places[word].end] for word in members)
        local_heads = tuple(None if word == root else members.index(heads[word]) for word in members)
        phrases.append(Phrase(text[start:end], start, end, words, local_heads))
    return tuple(phrases)
