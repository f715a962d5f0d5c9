"""LinkIT: a document's simplex noun phrases, grouped by head and linked, in one pass.

Heads match whatever their case and number. Pronouns and bare numbers, which the grammar also finds, head no
group, and neither do dates.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..languages import is_function_word
from ..languages.letters import bare
from ..text.tagset import TAGS
from ..text.tokens import Spans, Tokens
from .dates import find_dates, without_dates
from .links import Link, Placed, Sentence
from .number import singular
from .people import names_person


class Simplex(NamedTuple):
    text: str
    start: int
    end: int
    head: str
    modifiers: list[str]
    sentence: int  # from 1
    paragraph: int  # from 1
    is_person: bool


class Date(NamedTuple):
    text: str
    start: int
    end: int
    sentence: int
    paragraph: int


class Uses(NamedTuple):
    as_head: list[int]
    as_modifier: list[int]


@dataclass
class Concepts:
    phrases: list[Simplex] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    dates: list[Date] = field(default_factory=list)
    words: dict[str, Uses] = field(default_factory=dict)  # by singular; numbers of phrases

    def add(self, phrase: Simplex) -> None:
        number = len(self.phrases)
        self.phrases.append(phrase)
        self.words.setdefault(singular[phrase.head], Uses([], [])).as_head.append(number)
        for word in dict.fromkeys(map(singular.__getitem__, phrase.modifiers)):
            self.words.setdefault(word, Uses([], [])).as_modifier.append(number)

    def groups(self) -> list[list[Simplex]]:
        """The largest first, then by first appearance."""
        members = sorted(
            (uses.as_head for uses in self.words.values() if uses.as_head),
            key=lambda each: (-len(each), each[0]),
        )
        return [[self.phrases[number] for number in group] for group in members]

    def uses(self, word: str) -> tuple[list[Simplex], list[Simplex]]:
        """The phrases that a word heads, and those in which it modifies."""
        as_head, as_modifier = self.words.get(singular[word], Uses([], []))
        return [self.phrases[number] for number in as_head], [self.phrases[number] for number in as_modifier]

    def as_dict(self, k: int | None = None) -> dict[str, Any]:
        groups = [
            {"head": group[0].head, "count": len(group), "phrases": [each._asdict() for each in group]}
            for group in self.groups()[:k]
        ]
        links = [
            {"kind": kind, "first": self.phrases[a].text, "second": self.phrases[b].text}
            for kind, a, b in self.links
        ]
        return {"groups": groups, "links": links, "dates": [each._asdict() for each in self.dates]}


def link_phrases(text: str, tokens: Tokens, find_spans: Callable[[Tokens], tuple[Tokens, Spans]]) -> Concepts:
    """The tokens must have tags and offsets. `find_spans` is that of an analyzer with LinkIT's grammar."""
    dates = find_dates(tokens)
    tokens, spans = find_spans(without_dates(tokens, dates))
    assert tokens.tags is not None
    assert tokens.offsets is not None
    spellings, tags = tokens.spellings(0, len(tokens.ids)), [TAGS[tag] for tag in tokens.tags.tolist()]
    starts, ends = tokens.offsets.T.tolist()
    is_content = [form[0].isalpha() and not is_function_word(bare(form)) for form in tokens.forms]
    content = [is_content[form] for form in tokens.ids.tolist()]
    paragraphs = [0, *(match.end() for match in re.finditer(r"\S[ \t\r]*\n[ \t\r]*\n", text))]
    sentences = tokens.sentences.tolist()

    def place(first: int, last: int) -> dict[str, Any]:
        start, end = starts[first], ends[last - 1]
        numbers = {"sentence": bisect_right(sentences, first), "paragraph": bisect_right(paragraphs, start)}
        return {"text": text[start:end], "start": start, "end": end, **numbers}

    concepts = Concepts(dates=[Date(**place(*span)) for span in _each(dates)])
    by_sentence: defaultdict[int, list[Placed]] = defaultdict(list)
    for first, last in _each(spans):
        words = [token for token in range(first, last) if content[token]]
        if not words or not tags[words[-1]].startswith(("NN", "FW")):
            continue
        *modifiers, head = (text[starts[token] : ends[token]] for token in words)
        is_name = tags[words[-1]].startswith("NNP")
        phrase = Simplex(
            **place(first, last),
            head=head,
            modifiers=modifiers,
            is_person=names_person(modifiers, head),
        )
        opening = sentences[phrase.sentence - 1]
        by_sentence[phrase.sentence].append(
            Placed(len(concepts.phrases), first - opening, last - opening, head, is_name)
        )
        concepts.add(phrase)
    for number, phrases in by_sentence.items():
        own = slice(sentences[number - 1], sentences[number])
        concepts.links += Sentence(spellings[own], tags[own], phrases).links()
    return concepts


def _each(spans: Spans) -> Iterator[tuple[int, int]]:
    return zip(spans.starts.tolist(), spans.ends.tolist(), strict=True)
