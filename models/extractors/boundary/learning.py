"""Transformation-based error-driven learning (Chan, section 5.2).

The thesis tries every combination of features for every rule. We grow the promising combinations one
feature at a time, and take several rules from one search, checking each one's gain on the corpus as it then
stands. That is what brings training down to seconds.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Ints, bounds_of
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.text.tokens import Spans
from phrasedex.models.treebanks import Sentence

from .model import Corrected
from .pairing import Boundaries
from .rules import (
    ACTIONS,
    FEATURES,
    TAG_FEATURES,
    THESIS_ACTIONS,
    Marking,
    Rule,
    feature_values,
    possible_spans,
)
from .text import TaggedText, count_shared

_THRESHOLDS = (0.02, 0.07, 0.15, 0.3)
_BEAM, _MAX_CONDITIONS = 12, 5


class RuleSet(NamedTuple):
    actions: Sequence[str]
    features: Sequence[str]
    worth: int  # of a right phrase, where a wrong one costs 1


# A right phrase counts double in ours, which is about its weight in F and keeps rules from costing recall.
RULE_SETS = {
    "extended": RuleSet(ACTIONS, FEATURES, 2),
    "thesis": RuleSet(THESIS_ACTIONS, TAG_FEATURES, 1),
    "none": RuleSet((), (), 1),
}


class _Learner:
    def __init__(self, text: TaggedText, gold: Spans, rule_set: RuleSet, stop: int) -> None:
        self._text, self._rule_set, self._stop = text, rule_set, stop * rule_set.worth
        self._gold_ends = np.zeros(text.size, np.intp)  # by start
        self._gold_ends[gold.starts] = gold.ends

    def _values(self, spans: Spans) -> Ints:
        return np.where(self._gold_ends[spans.starts] == spans.ends, self._rule_set.worth, -1)

    def _search(self, marking: Marking, action: str) -> Iterator[tuple[int, Rule]]:
        """Likely rules with their estimated gains."""
        spans = marking.applicable(action, marking.subjects(action))
        first, end = marking.overlapped(spans)
        held = bounds_of(self._values(marking.phrases))
        gains = sum(map(self._values, marking.results(action, spans)), held[first] - held[end])
        values = {feature: feature_values(self._text, feature, spans) for feature in self._rule_set.features}
        beam: list[tuple[dict[str, int], Ints]] = [({}, np.flatnonzero(gains))]
        for _ in range(_MAX_CONDITIONS):
            options = {}
            for conditions, rows in beam:
                good, bad = rows[gains[rows] > 0], rows[gains[rows] < 0]
                for feature in (each for each in values if each not in conditions and len(bad)):
                    wins = np.bincount(values[feature][good], gains[good])
                    likely = np.flatnonzero(wins > self._stop)
                    losses = np.bincount(values[feature][bad], -gains[bad], len(wins))[likely]
                    for value, won, lost in zip(
                        likely.tolist(), wins[likely].tolist(), losses.tolist(), strict=True
                    ):
                        options[tuple(sorted({**conditions, feature: value}.items()))] = (
                            won,
                            lost,
                            feature,
                            rows,
                        )
            for key in heapq.nlargest(
                _BEAM, options, key=lambda key: (options[key][0] - options[key][1], options[key][0])
            ):
                if (gain := int(options[key][0] - options[key][1])) > self._stop:
                    yield (
                        gain,
                        Rule(action, tuple((feature, self._text.names[value]) for feature, value in key)),
                    )
            # Worth narrowing: many wins, and a good share of wins.
            promising = heapq.nlargest(
                _BEAM, options, key=lambda key: options[key][0] ** 2 / sum(options[key][:2])
            )
            beam = [
                (dict(key), rows[values[feature][rows] == dict(key)[feature]])
                for key in promising
                for _, _, feature, rows in [options[key]]
            ]

    def rules(self, marking: Marking) -> Iterator[Rule]:
        value, is_improving = int(self._values(marking.phrases).sum()), True
        while is_improving:
            found = (each for action in self._rule_set.actions for each in self._search(marking, action))
            queue = sorted((-gain, len(rule.conditions), rule) for gain, rule in found)
            is_improving, best = False, 0
            while queue and -queue[0][0] > best / 4:  # a fresh search would find better than the rest
                _, size, rule = heapq.heappop(queue)
                changed = marking.after(rule)
                gain = int(self._values(changed.phrases).sum()) - value
                if gain > self._stop and queue and gain < -queue[0][0]:
                    heapq.heappush(queue, (-gain, size, rule))
                elif gain > self._stop:
                    marking, value, is_improving, best = changed, value + gain, True, max(best, gain)
                    yield rule


def train_corrected(
    sentences: Sequence[Sentence],
    definitions: str = "revised",
    pairing: str = "dynamic",
    rules: str = "extended",
    stop: int = 4,
) -> Corrected:
    """Learning stops when no rule gains more than `stop` phrases."""
    text = TaggedText.of(sentences)
    gold = text.gold(sentences)
    if not len(gold.starts):
        raise PhrasedexError("found no noun phrases to train on")
    counted = Boundaries.count(text, gold, definitions, pairing)

    def f_measure(boundaries: Boundaries) -> float:
        found = boundaries.find(text)
        return count_shared(found, gold) / (len(found.starts) + len(gold.starts))

    boundaries = max((replace(counted, threshold=threshold) for threshold in _THRESHOLDS), key=f_measure)
    marking = Marking(text, boundaries.find(text), possible_spans(text, boundaries))
    return Corrected(
        boundaries, tuple(islice(_Learner(text, gold, RULE_SETS[rules], stop).rules(marking), 5000))
    )
