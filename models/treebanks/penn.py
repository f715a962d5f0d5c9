"""Penn Treebank brackets, and the base noun phrases that they imply."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_lines

from .base_phrases import split_at_possessives
from .sentence import Sentence, Span

_ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_NOUN_PHRASES = {"NP", "WHNP"}
_PREMODIFIERS = {"NML", "ADJP", "QP", "NAC", "NX", "UCP", "ADVP", "WHADJP", "JJP", "CONJP"}
_EDGE_TAGS = {",", ".", ":", "``", "''", "CC", "-LRB-", "-RRB-", "HYPH"}
_MAX_DEPTH = 200
# A leaf, an opening bracket with its label, or anything else. A word may be or hold a Unicode space.
_ITEM = re.compile(r"\(([^\s()]+)\s+([^\s()]+)\s*\)|(\([^\s()]*)|(\S)", re.ASCII)


@dataclass
class _Node:
    """A constituent over words[start:end]; a leaf's label is its tag."""

    label: str
    start: int
    end: int = 0
    children: list[_Node] = field(default_factory=list)


def read_penn(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    stack: list[_Node] = []
    words: list[str] = []
    tags: list[str] = []
    opened_at = 0
    for number, line in read_lines(path, encoding):
        for tag, word, label, other in _ITEM.findall(line):
            if label:
                opened_at = opened_at if stack else number
                stack.append(_Node(re.split("[-=]", label[1:])[0], len(words)))
                if len(stack) > _MAX_DEPTH:
                    raise FileError(path, "a tree that starts here is never closed", opened_at)
            elif not stack or other not in ("", ")"):
                raise FileError(path, "brackets do not balance, or a word has no tag", number)
            elif other:
                node = stack.pop()
                node.end = len(words)
                if not stack:
                    yield _sentence(node, words, tags)
                    words, tags = [], []
                elif node.children:
                    stack[-1].children.append(node)
            elif tag != "-NONE-":
                stack[-1].children.append(_Node(tag, len(words), len(words) + 1))
                words.append(_ESCAPES.get(word, word))
                tags.append(tag)
    if stack:
        raise FileError(path, "a tree that starts here is never closed", opened_at)


def _sentence(root: _Node, words: list[str], tags: list[str]) -> Sentence:
    spans: list[Span] = []
    heads = [-1] * len(words)
    _collect(root, tags, spans, heads)
    return Sentence(words, tags, split_at_possessives(spans, tags), heads)


def _collect(node: _Node, tags: list[str], spans: list[Span], heads: list[int]) -> None:
    """In a noun phrase, each run of words and premodifiers that holds a word of its own is a base phrase."""
    run: list[_Node] = []
    for child in [*node.children, None]:
        if child and node.label in _NOUN_PHRASES and _is_premodifier(child, tags):
            run.append(child)
            continue
        while run and run[0].label in _EDGE_TAGS:
            del run[0]
        trailing: list[_Node] = []
        while run and (run[-1].label in _EDGE_TAGS or run[-1].label in ("ADJP", "ADVP", "CONJP")):
            trailing.insert(0, run.pop())
        has_phrase_sibling = any(other.label in _NOUN_PHRASES and other not in run for other in node.children)
        if run and (not has_phrase_sibling or tags[run[-1].end - 1].startswith(("NN", "CD"))):
            spans.append((run[0].start, run[-1].end))
            _attach(run, heads)
        for rest in [*trailing, *([child] if child else [])]:
            _collect(rest, tags, spans, heads)
        run = []


def _is_premodifier(node: _Node, tags: list[str]) -> bool:
    is_owner = node.label in _NOUN_PHRASES and tags[node.end - 1] == "POS"
    if is_owner or not node.children:
        return True
    has_space_inside = any(tag in ("IN", "TO", "WDT") for tag in tags[node.start : node.end])
    return node.label in _PREMODIFIERS and (
        node.label == "QP" or not has_space_inside or "HYPH" in tags[node.start : node.end]
    )


def _attach(siblings: list[_Node], heads: list[int]) -> None:
    """The last word of each constituent modifies the last word of the whole, so a flat phrase branches right."""
    for sibling in siblings:
        if sibling is not siblings[-1]:
            heads[sibling.end - 1] = siblings[-1].end - 1
        _attach(sibling.children, heads)
