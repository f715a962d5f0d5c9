"""LinkIT: a document's simplex noun phrases, grouped by head and linked, in one pass.

Heads match whatever their case and number. Pronouns and bare numbers, which the grammar also finds, head no
group.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from ..languages import is_function_word
from ..languages.letters import bare
from ..languages.wordlists import wordlist
from ..text.tagset import TAGS
from ..text.tokens import Spans, Tokens
from .number import singular

_NOUNS = {number for number, tag in enumerate(TAGS) if tag.startswith("NN") or tag == "FW"}
_NAMES = {TAGS.index("NNP"), TAGS.index("NNPS")}
_POSSESSIVE = TAGS.index("POS")


class Simplex(NamedTuple):
    text: str
    start: int
    end: int
    head: str
    modifiers: list[str]
    sentence: int  # from 1
    paragraph: int  # from 1
    is_person: bool


class Link(NamedTuple):
    """Between two phrases: an owner and what it owns, two in apposition, or an empty head and its content."""

    kind: str  # possessive, apposition or of
    first: int
    second: int


class Uses(NamedTuple):
    as_head: list[int]
    as_modifier: list[int]


@dataclass
class Concepts:
    phrases: list[Simplex] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    words: dict[str, Uses] = field(default_factory=dict)  # by singular; numbers of phrases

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
        return {"groups": groups, "links": links}


def link_phrases(text: str, tokens: Tokens, spans: Spans) -> Concepts:
    assert tokens.tags is not None
    assert tokens.offsets is not None
    spellings, tags = tokens.spellings(0, len(tokens.ids)), tokens.tags.tolist()
    starts, ends = tokens.offsets.T.tolist()
    is_content = [form[0].isalpha() and not is_function_word(bare(form)) for form in tokens.forms]
    content = [is_content[form] for form in tokens.ids.tolist()]
    paragraphs = [match.end() for match in re.finditer(r"\S[ \t\r]*\n[ \t\r]*\n", text)]
    sentences = tokens.sentences.searchsorted(spans.starts, "right").tolist()
    titles = wordlist("titles") | wordlist("posts")
    concepts = Concepts()
    extents: list[tuple[int, int]] = []  # of each phrase, in tokens
    for first, last, sentence in zip(spans.starts.tolist(), spans.ends.tolist(), sentences, strict=True):
        words = [token for token in range(first, last) if content[token]]
        if not words or tags[words[-1]] not in _NOUNS:
            continue
        *modifiers, head = (text[starts[token] : ends[token]] for token in words)
        is_person = tags[words[-1]] in _NAMES and any(
            each[0].isupper() and each.lower() in titles for each in modifiers
        )
        number, start, end = len(extents), starts[first], ends[last - 1]
        concepts.phrases.append(
            Simplex(
                text[start:end],
                start,
                end,
                head,
                modifiers,
                sentence,
                bisect_right(paragraphs, start) + 1,
                is_person,
            )
        )
        extents.append((first, last))
        concepts.words.setdefault(singular[head], Uses([], [])).as_head.append(number)
        for word in dict.fromkeys(map(singular.__getitem__, modifiers)):
            concepts.words.setdefault(word, Uses([], [])).as_modifier.append(number)
    concepts.links += _links(concepts.phrases, extents, spellings, tags)
    return concepts


def _links(
    phrases: list[Simplex], extents: list[tuple[int, int]], spellings: list[str], tags: list[int]
) -> Iterator[Link]:
    """Each needs exactly one token between the two phrases."""
    for number, ((_, between), (following, after)) in enumerate(pairwise(extents)):
        if following != between + 1 or phrases[number].sentence != phrases[number + 1].sentence:
            continue
        if tags[between] == _POSSESSIVE:
            yield Link("possessive", number, number + 1)
        elif spellings[between].lower() == "of" and singular[phrases[number].head] in wordlist("empty_heads"):
            yield Link("of", number, number + 1)
        elif spellings[between] == "," and spellings[after : after + 1] == [","]:
            yield Link("apposition", number, number + 1)
