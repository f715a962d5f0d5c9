"""Every modification structure of a phrase, as index arrays, and the choice among them.

A structure is a binary bracketing in which the right half holds the head, so phrases of two to six words
have 1, 2, 5, 14 and 42. An arc is a pair of positions, modifier then head.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from phrasedex.base.arrays import Floats, Ints

from ..text.sketch import Phrases
from .counts import CountTable


class Forest(NamedTuple):
    modifiers: Ints  # (arcs,) position in the phrase
    heads: Ints  # (arcs,)
    tree_arcs: Ints  # (trees, length - 1) the arc of each word but the last; left-branching first
    incidence: Floats  # (trees, arcs) 1 where the tree has the arc


class Parser(Protocol):
    @property
    def needs_tags(self) -> bool: ...

    def tree_scores(self, phrases: Phrases, positions: Ints) -> Floats:
        """(phrases, trees) for phrases of one length."""

    def observe(self, phrases: Phrases) -> CountTable:
        """What one chunk of a corpus teaches."""

    def adapted(self, corpus: CountTable) -> Parser:
        """This parser with the merged observations of a corpus."""

    def to_bytes(self) -> bytes: ...

    @classmethod
    def load(cls, path: Path) -> Parser: ...


def _structures(start: int, end: int) -> list[tuple[int, ...]]:
    """The head of each word of [start, end) but the last."""
    if end - start == 1:
        return [()]
    return [
        (*left, end - 1, *right)
        for split in range(end - 1, start, -1)
        for left in _structures(start, split)
        for right in _structures(split, end)
    ]


@cache
def forest(length: int) -> Forest:
    arcs = list(combinations(range(length), 2))
    tree_arcs = np.array([[arcs.index(arc) for arc in enumerate(heads)] for heads in _structures(0, length)])
    incidence = np.zeros((len(tree_arcs), len(arcs)))
    np.put_along_axis(incidence, tree_arcs, 1, axis=1)
    modifiers, heads = np.array(arcs).T
    return Forest(modifiers, heads, tree_arcs, incidence)


def sum_over_trees(arc_scores: Floats, length: int) -> Floats:
    """(phrases, arcs) to (phrases, trees)."""
    scores: Floats = arc_scores[:, forest(length).tree_arcs].sum(axis=2)
    return scores


def parse(parser: Parser, phrases: Phrases) -> Ints:
    """(words,) the distance from each word to its head within its phrase, or 0. Ties go to the left."""
    reach = np.zeros(len(phrases.keys), np.int8)
    reach[phrases.starts[phrases.lengths == 2]] = 1
    for positions in phrases.by_length(3):
        trees = forest(positions.shape[1])
        # Rounding lets equal sums tie whatever the order of their terms.
        arcs = trees.tree_arcs[parser.tree_scores(phrases, positions).round(6).argmax(axis=1)]
        reach[positions[:, :-1]] = (trees.heads - trees.modifiers)[arcs]
    return reach
