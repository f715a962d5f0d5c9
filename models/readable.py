"""One text's analysis in the text's own words, for people to read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .analyzer import Analyzer
from .text.terms import FIELDS, IN_PHRASE, REACH, occurrences, term_text
from .text.tokens import Tokens, tokenize
from .text.words import Words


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

    def as_dict(self) -> dict[str, Any]:
        terms = {field: list(terms) for field, terms in self.terms.items()}
        return {"text": self.text, "phrases": [phrase.as_dict() for phrase in self.phrases], "terms": terms}


class Place(NamedTuple):
    start: int
    end: int


def word_places(tokens: Tokens, words: Words, texts: Sequence[str]) -> list[Place]:
    """Where each word stands in its text. The tokens must have offsets."""
    assert tokens.offsets is not None
    token_places = tokens.offsets[words.tokens].tolist()
    owners = (tokens.texts.searchsorted(words.tokens, "right") - 1).tolist()
    places: list[Place] = []
    previous = None
    for (start, end), owner, spelling in zip(token_places, owners, words.spellings(), strict=True):
        if len(spelling) < end - start:  # one part of a compound
            search_from = places[-1].end if previous == (owner, start) else start
            found = texts[owner][search_from : search_from + 256].lower().find(spelling.lower())
            part_start = min(search_from + max(found, 0), end)
            places.append(Place(part_start, min(part_start + len(spelling), end)))
        else:
            places.append(Place(start, end))
        previous = owner, start
    return places


def analyze_texts(analyzer: Analyzer, texts: Sequence[str], as_phrases: bool = False) -> list[Analysis]:
    sketch = analyzer.sketch(tokenize(texts, with_offsets=True), as_phrases)
    links = analyzer.link(sketch.phrases, sketch.links)
    places = word_places(sketch.tokens, sketch.words, texts)
    stems = sketch.words.stems()
    bounds = sketch.text_bounds.tolist()
    analyses = []
    for text, start, end in zip(texts, bounds, bounds[1:], strict=False):
        terms = {}
        for field in FIELDS:
            found = occurrences(field, sketch.words.keys[start:end], links[start:end])
            spelled = (
                [stems[start + word] for word in found.words(field, nth)] for nth in range(len(found.keys))
            )
            terms[field] = tuple(term_text(field, words) for words in spelled)
        analyses.append(Analysis(text, _phrases(text, places[start:end], links[start:end].tolist()), terms))
    return analyses


def _phrases(text: str, places: list[Place], links: list[int]) -> tuple[Phrase, ...]:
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
