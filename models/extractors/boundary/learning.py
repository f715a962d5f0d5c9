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
_BEAM, _MAX_CONDITIONS, _MAX_RULES = 12, 5, 5000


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


Conditions = tuple[tuple[str, int], ...]  # features with their values as the text numbers them, sorted


class _Option(NamedTuple):
    """A rule's conditions, and how the rule would do on the spans that meet them."""

    conditions: Conditions
    won: float  # the sum of its gains
    lost: float  # the sum of its losses
    newest: tuple[str, int]  # the condition that was added last
    wider_rows: Ints  # the spans that meet all the others

    @property
    def gain(self) -> float:
        return self.won - self.lost

    @property
    def promise(self) -> float:
        """Another condition is worth trying where there are many wins, and a good share of wins."""
        return self.won**2 / (self.won + self.lost)


class _Search:
    """A beam search for one action's rules: each round adds one condition to the most promising so far."""

    def __init__(self, gains: Ints, values: dict[str, Ints], least_gain: int) -> None:
        self._gains = gains  # (spans,) what the action would gain on each span alone
        self._values = values  # by feature: (spans,)
        self._least_gain = least_gain

    def _narrowings(self, conditions: Conditions, rows: Ints) -> Iterator[_Option]:
        """Each way to add one condition. `rows` are the spans that meet those so far."""
        gains = self._gains
        good, bad = rows[gains[rows] > 0], rows[gains[rows] < 0]
        if not len(bad):  # nothing is left to rule out
            return
        for feature, values in self._values.items():
            if feature in dict(conditions):
                continue
            wins = np.bincount(values[good], gains[good])  # by value
            losses = np.bincount(values[bad], -gains[bad], len(wins))
            for value in np.flatnonzero(wins > self._least_gain).tolist():
                narrower = tuple(sorted([*conditions, (feature, value)]))
                yield _Option(narrower, float(wins[value]), float(losses[value]), (feature, value), rows)

    def _rows_of(self, option: _Option) -> Ints:
        feature, value = option.newest
        rows: Ints = option.wider_rows[self._values[feature][option.wider_rows] == value]
        return rows

    def best_options(self) -> Iterator[_Option]:
        beam: dict[Conditions, Ints] = {(): np.flatnonzero(self._gains)}
        for _ in range(_MAX_CONDITIONS):
            # The same conditions can be reached in several orders.
            options = {each.conditions: each for start in beam.items() for each in self._narrowings(*start)}
            best = heapq.nlargest(_BEAM, options.values(), key=lambda option: (option.gain, option.won))
            yield from (option for option in best if option.gain > self._least_gain)
            promising = heapq.nlargest(_BEAM, options.values(), key=lambda option: option.promise)
            beam = {option.conditions: self._rows_of(option) for option in promising}


class _Candidate(NamedTuple):
    """A heap gives the least first: the greatest gain, then the fewest conditions."""

    loss: int  # the gain, negated
    size: int
    rule: Rule


class _Learner:
    def __init__(self, text: TaggedText, gold: Spans, rule_set: RuleSet, stop: int) -> None:
        self._text, self._rule_set, self._least_gain = text, rule_set, stop * rule_set.worth
        self._gold_ends = np.zeros(text.size, np.intp)  # by start
        self._gold_ends[gold.starts] = gold.ends

    def _worth(self, spans: Spans) -> Ints:
        """(spans,) what each counts as a phrase."""
        return np.where(self._gold_ends[spans.starts] == spans.ends, self._rule_set.worth, -1)

    def _total_worth(self, marking: Marking) -> int:
        return int(self._worth(marking.phrases).sum())

    def _candidates(self, marking: Marking, action: str) -> Iterator[_Candidate]:
        """Their gains are estimates, which take no account of two changes that touch one phrase."""
        spans = marking.applicable(action, marking.subjects(action))
        first, end = marking.overlapped(spans)
        worth_before = bounds_of(self._worth(marking.phrases))  # (phrases + 1,) of all before each
        replaced = worth_before[end] - worth_before[first]
        gains = sum(map(self._worth, marking.results(action, spans)), -replaced)
        values = {feature: feature_values(self._text, feature, spans) for feature in self._rule_set.features}
        for option in _Search(gains, values, self._least_gain).best_options():
            conditions = tuple((feature, self._text.names[value]) for feature, value in option.conditions)
            yield _Candidate(-int(option.gain), len(conditions), Rule(action, conditions))

    def _take_best(self, queue: list[_Candidate], marking: Marking) -> tuple[list[Rule], Marking]:
        """Apply the rules of one search, best first, for as long as a fresh search would not find better."""
        rules, worth, largest_gain = [], self._total_worth(marking), 0
        while queue and -queue[0].loss > largest_gain / 4:
            candidate = heapq.heappop(queue)
            changed = marking.after(candidate.rule)
            gain = self._total_worth(changed) - worth
            if gain <= self._least_gain:
                continue
            if queue and gain < -queue[0].loss:  # its true gain puts it behind another
                heapq.heappush(queue, candidate._replace(loss=-gain))
            else:
                marking, worth, largest_gain = changed, worth + gain, max(largest_gain, gain)
                rules.append(candidate.rule)
        return rules, marking

    def rules(self, marking: Marking) -> Iterator[Rule]:
        while True:
            queue = sorted(
                each for action in self._rule_set.actions for each in self._candidates(marking, action)
            )
            rules, marking = self._take_best(queue, marking)
            if not rules:
                return
            yield from rules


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
        boundaries, tuple(islice(_Learner(text, gold, RULE_SETS[rules], stop).rules(marking), _MAX_RULES))
    )
