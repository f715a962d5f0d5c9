"""Boundary probabilities for pairs of tags, and three ways to pair brackets (Chan, chapter 4).

The thesis has no estimate for a pair that training never saw. Ours is the mean of its two tags' own.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from phrasedex.base.arrays import Floats, bounds_of
from phrasedex.models.tagging.viterbi import Chain, best_paths
from phrasedex.models.text.tokens import Spans

from .text import TaggedText

NONE, LEFT, RIGHT, BOTH = range(4)
DEFINITIONS = ("revised", "original")
PAIRINGS = ("dynamic", "heuristic", "conditional")
TagPair = tuple[str, str]

# The dynamic program's states are the four kinds of gap, and a gap with no bracket inside a phrase.
_EVENTS = [NONE, LEFT, RIGHT, BOTH, NONE]
_open_before, _open_after = np.array([0, 0, 1, 1, 1], bool), np.array([0, 1, 0, 1, 1], bool)
_CHAIN = Chain(
    *(
        np.where(fits, 0, -np.inf)
        for fits in (~_open_before, _open_after[:, None] == _open_before, ~_open_after)
    )
)
_UNSEEN = np.array([1e-3, 0, 0, 0])
_LEAST = 1e-6  # keeps some path open when every one has a gap that training never saw so


@dataclass(frozen=True)
class Boundaries:
    counts: dict[TagPair, list[int]]  # of none, left only, right only and both
    threshold: float = 0.07
    definitions: str = "revised"
    pairing: str = "dynamic"
    joint: dict[tuple[str, ...], int] = field(default_factory=dict)  # phrases by the pairs at their two ends

    @classmethod
    def count(cls, text: TaggedText, gold: Spans, definitions: str, pairing: str) -> Boundaries:
        events = np.zeros(text.size, np.intp)
        events[gold.starts] |= LEFT
        events[gold.ends] |= RIGHT
        pairs, rows = text.tag_pairs
        table = np.bincount(rows * 4 + events[text.gaps], minlength=4 * len(pairs)).reshape(-1, 4)
        ends = (rows[text.gaps.searchsorted(edges)].tolist() for edges in gold)
        joint = (
            Counter(pairs[a] + pairs[b] for a, b in zip(*ends, strict=True))
            if pairing == "conditional"
            else {}
        )
        return cls(dict(zip(pairs, table.tolist(), strict=True)), 0, definitions, pairing, dict(joint))

    @cached_property
    def _by_one_tag(self) -> dict[tuple[int, str], Floats]:
        totals: dict[tuple[int, str], Floats] = {}
        for pair, counts in self.counts.items():
            for side_and_tag in enumerate(pair):
                totals[side_and_tag] = totals.get(side_and_tag, np.zeros(4)) + counts
        return {key: counts / max(counts.sum(), 1) for key, counts in totals.items()}

    def _counts_of(self, pair: TagPair) -> Floats | list[int]:
        if pair in self.counts:
            return self.counts[pair]
        shares: Floats = np.sum([self._by_one_tag.get(each, _UNSEEN) for each in enumerate(pair)], axis=0)
        return shares

    def probabilities(self, text: TaggedText) -> Floats:
        """(gaps, 4)."""
        pairs, rows = text.tag_pairs
        table = np.array(list(map(self._counts_of, pairs)), float).reshape(-1, 4)
        table /= np.maximum(table.sum(axis=1, keepdims=True), 1e-9)
        if self.definitions == "original":
            left, right = table[:, LEFT] + table[:, BOTH], table[:, RIGHT] + table[:, BOTH]
            table = np.column_stack([(1 - left) * (1 - right), left, right, left * right])
        probabilities: Floats = table[rows]
        return probabilities

    def candidates(self, text: TaggedText) -> Floats:
        """The probabilities, with zero for a bracket that is below the threshold."""
        probabilities = self.probabilities(text)
        probabilities[:, LEFT:] *= probabilities[:, LEFT:] >= self.threshold
        return probabilities

    def find(self, text: TaggedText) -> Spans:
        candidates, sentences = self.candidates(text), bounds_of(text.ends - text.starts + 1)
        if self.pairing == "dynamic":
            candidates[:, NONE] = np.maximum(candidates[:, NONE], _LEAST)
            scores = np.log(candidates, np.full(candidates.shape, -np.inf), where=candidates > 0)
            states = best_paths(scores[:, _EVENTS], sentences, _CHAIN)
            return Spans(*(text.gaps[(states == side) | (states == BOTH)] for side in (LEFT, RIGHT)))
        both = candidates[:, BOTH] * (self.definitions == "revised")
        lefts, rights = (candidates[:, LEFT] + both).tolist(), (candidates[:, RIGHT] + both).tolist()
        pairs = [text.tag_pairs[0][row] for row in text.tag_pairs[1].tolist()]
        found = []
        for gaps in (range(*edges) for edges in pairwise(sentences.tolist())):
            found += (
                _most_probable(gaps, lefts, rights)
                if self.pairing == "heuristic"
                else self._conditional(gaps, lefts, rights, pairs)
            )
        return Spans(*text.gaps[np.array(found, np.intp).reshape(-1, 2).T])

    def _conditional(
        self, gaps: range, lefts: list[float], rights: list[float], pairs: list[TagPair]
    ) -> list[tuple[int, int]]:
        """The pairs that do not overlap and have the greatest sum of P(left) times P(right | left)."""
        best: list[tuple[float, list[tuple[int, int]]]] = [(0, [])]  # up to each gap
        for end in gaps[1:]:
            options = [best[-1]]
            for start in range(gaps[0], end) if rights[end] else ():
                if lefts[start] and (joint := self.joint.get(pairs[start] + pairs[end])):
                    opened = self.counts[pairs[start]][LEFT] + self.counts[pairs[start]][BOTH]
                    score, spans = best[start - gaps[0]]
                    options.append((score + lefts[start] * joint / max(opened, 1), [*spans, (start, end)]))
            best.append(max(options))
        return best[-1][1]


def _most_probable(gaps: range, lefts: list[float], rights: list[float]) -> list[tuple[int, int]]:
    """Of each run of left candidates and the run of right ones after it, the likeliest two."""
    brackets = [
        (is_left, gap, p) for gap in gaps for is_left, p in ((False, rights[gap]), (True, lefts[gap])) if p
    ]
    runs = [max(run, key=lambda each: each[2]) for _, run in groupby(brackets, key=lambda each: each[0])]
    return [(left[1], right[1]) for left, right in pairwise(runs) if left[0]]
