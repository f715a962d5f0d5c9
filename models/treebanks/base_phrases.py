"""The base noun phrases that a dependency tree implies, cut as CoNLL-2000 cuts the Penn Treebank's."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from .sentence import Span

_NOMINAL = {"NOUN", "PROPN", "PRON", "NUM"}
_ARGUMENTS = {"nsubj", "nsubj:pass", "obj", "iobj", "obl", "nmod", "expl"}
_NEVER_HEADS = {"IN", "TO", "RP", "WRB", "LS", "UH"}
_PREMODIFIERS = {"det", "det:predet", "amod", "compound", "nummod", "nmod:poss", "nmod:desc"}
_NAME_PARTS = {"flat", "goeswith"}
_HEDGES = {"RB", "JJR", "JJS", "RBR", "RBS"}
_FOCUSING = {"only", "just", "earlier", "later", "early", "late"}
_TIMES_OF_DAY = {"am", "pm", "a.m.", "p.m.", "a.m", "p.m"}


class Tree(NamedTuple):
    """Each list has an item for each word."""

    words: list[str]
    tags: list[str]
    classes: list[str]
    heads: list[int]
    relations: list[str]


def base_phrases(tree: Tree) -> list[Span]:
    """Each nominal head with its premodifiers. A possessive `'s` opens a new phrase."""
    children: list[list[int]] = [[] for _ in tree.heads]
    for word, head in enumerate(tree.heads):
        if head >= 0:
            children[head].append(word)

    def left_edge(word: int) -> int:
        return min([word, *(left_edge(child) for child in children[word] if child < word)])

    spans: list[Span] = []
    for word in reversed(range(len(tree.heads))):
        if (spans and word >= spans[-1][0]) or not _heads_a_phrase(tree, word, children[word]):
            continue
        modifiers = [
            child for child in children[word] if child < word and tree.relations[child] in _PREMODIFIERS
        ]
        start, end = min([word, *map(left_edge, modifiers)]), word + 1
        while end < len(tree.heads) and _continues(tree, word, end):
            end += 1
        while spans and (spans[-1][0] < end or _stays_flat(tree, word, end, spans[-1])):
            end = max(end, spans.pop()[1])
        while start and _qualifies(tree, start - 1, end):
            start -= 1
        while start < word and tree.tags[start] in ("``", "''", ","):
            start += 1
        spans.append((start, end))
    return split_at_possessives(spans[::-1], tree.tags)


def _heads_a_phrase(tree: Tree, word: int, children: list[int]) -> bool:
    tag, relation = tree.tags[word], tree.relations[word]
    if (
        relation in _NAME_PARTS
        or relation == "fixed"
        or (tag in _NEVER_HEADS and tree.classes[word] != "PRON")
    ):
        return False
    if tree.classes[word] in _NOMINAL or tag in ("$", "NN"):
        return True
    if any(tree.relations[child] == "det" for child in children) and tag.startswith("JJ"):  # the first
        return relation not in _PREMODIFIERS
    # The exception is for the likes of "at least".
    return relation in _ARGUMENTS and not (tag in ("RB", "RBS", "JJS") and relation in ("obl", "nmod"))


def _continues(tree: Tree, head: int, word: int) -> bool:
    """Whether a word after the head is in its phrase: "Ada Lovelace", "room 5", "each other"."""
    relation = tree.relations[word]
    is_part = (
        relation in _NAME_PARTS or relation == "nummod" or (relation == "fixed" and tree.tags[word] == "JJ")
    )
    return is_part and head <= tree.heads[word] < word


def _qualifies(tree: Tree, word: int, end: int) -> bool:
    """Whether the word before a phrase is in it: "about $ 5 million", "only a few", "earlier this year"."""
    if not word < tree.heads[word] < end:
        return False
    is_hedge = tree.tags[word] in _HEDGES and tree.tags[word + 1] in ("$", "CD")
    return (is_hedge and tree.words[word].lower() not in ("not", "n't")) or tree.words[
        word
    ].lower() in _FOCUSING


def _stays_flat(tree: Tree, head: int, end: int, following: Span) -> bool:
    """Whether the next phrase is part of this one: "$ 5 million", "May 3, 1990", "5 pm", "oil and gas"."""
    tags, (start, stop) = tree.tags, following
    is_number = set(tags[start:stop]) <= {"CD", ","}
    if start == end:
        is_time = tags[end - 1] == "CD" and tree.words[start].lower() in _TIMES_OF_DAY
        return is_time or (is_number and tags[end - 1] in ("$", "CD", "NNP"))
    if start == end + 1 and tree.words[end] == "&":
        return True
    if not (start == end + 1 == stop - 1 and tree.heads[start] == head):
        return False
    if tags[end] == ",":
        return is_number and tags[end - 2 : end] == ["NNP", "CD"]
    return tags[end] == "CC" and tags[head].startswith("NN") and tags[start].startswith("NN")


def split_at_possessives(spans: list[Span], tags: list[str]) -> list[Span]:
    result: list[Span] = []
    for start, end in spans:
        cuts = [start, *(word for word in range(start + 1, end - 1) if tags[word] == "POS"), end]
        result += pairwise(cuts)
    return result
