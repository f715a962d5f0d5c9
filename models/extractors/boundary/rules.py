"""Transformation rules (Chan, chapter 5), and what each action does to the phrases found so far.

A rule looks at a span from its first word b to its last word e. The thesis has `insert` and `remove`; the
other actions and the word features are those that its last chapter asks for.
"""

from __future__ import annotations

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, ranges
from phrasedex.models.text.tokens import Spans

from .pairing import BOTH, LEFT, RIGHT, Boundaries
from .text import TaggedText

THESIS_ACTIONS = ("remove", "insert")
ACTIONS = (*THESIS_ACTIONS, "merge", "move-start", "move-end", "split-before", "split-around")
TAG_FEATURES = tuple(f"T{edge}{offset:+}" for edge in "be" for offset in range(-2, 3))
FEATURES = (*TAG_FEATURES, "Wb-1", "Wb+0", "We+0", "We+1")
_LONGEST = 24  # words in a span that a rule can make
_LEAST_PROBABILITY = 0.02  # of each of its brackets
_CONDITION = re.compile(r"([TW][be][-+][0-2])=(\S+)")


class Rule(NamedTuple):
    action: str
    conditions: tuple[tuple[str, str], ...]  # feature and value

    def __str__(self) -> str:
        return f"{self.action} if " + " & ".join(f"{feature}={value}" for feature, value in self.conditions)

    @classmethod
    def parse(cls, line: str) -> Rule:
        action, _, rest = line.partition(" if ")
        conditions = [_CONDITION.fullmatch(each.strip()) for each in rest.split(" & ")]
        if action.strip() not in ACTIONS or None in conditions:
            raise ValueError(
                f"expected a rule such as `remove if Te+2=uj & Wb+0=的`, with one of {', '.join(ACTIONS)}"
            )
        return cls(action.strip(), tuple((match[1], match[2]) for match in conditions if match))


def select(spans: Spans, chosen: Flags | Ints) -> Spans:
    return Spans(spans.starts[chosen], spans.ends[chosen])


def feature_values(text: TaggedText, feature: str, spans: Spans) -> Ints:
    anchors = spans.starts if feature[1] == "b" else spans.ends - 1
    return text.columns[feature[0]].take(anchors + int(feature[2:]))


def possible_spans(text: TaggedText, boundaries: Boundaries) -> Spans:
    probabilities = boundaries.probabilities(text)
    lefts, rights = (
        text.gaps[probabilities[:, side] + probabilities[:, BOTH] >= _LEAST_PROBABILITY]
        for side in (LEFT, RIGHT)
    )
    limits = np.minimum(lefts + _LONGEST, text.ends[text.starts.searchsorted(lefts, "right") - 1])
    firsts = rights.searchsorted(lefts, "right")
    counts = rights.searchsorted(limits, "right") - firsts
    return Spans(lefts.repeat(counts), rights[ranges(firsts, counts)])


class Marking:
    """The phrases of a text at one step."""

    def __init__(self, text: TaggedText, phrases: Spans, possible: Spans) -> None:
        self.text, self.phrases, self.possible = text, phrases, possible

    @cached_property
    def _passed(self) -> tuple[Ints, Ints]:
        """By position: how many phrases have ended at it or before, and how many have started before it."""
        ended, started = np.zeros((2, self.text.size + 1), np.intp)
        ended[self.phrases.ends], started[self.phrases.starts + 1] = 1, 1
        return ended.cumsum(), started.cumsum()

    def overlapped(self, spans: Spans) -> tuple[Ints, Ints]:
        """For each span, the range of phrases that it overlaps."""
        return self._passed[0][spans.starts], self._passed[1][spans.ends]

    def subjects(self, action: str) -> Spans:
        """The spans that an action may look at. A split looks at one word inside a phrase."""
        if not action.startswith("split"):
            return self.phrases if action == "remove" else self.possible
        inner = np.maximum(self.phrases.ends - self.phrases.starts - 1 - (action == "split-around"), 0)
        words = ranges(self.phrases.starts + 1, inner)
        return Spans(words, words + 1)

    def applicable(self, action: str, spans: Spans) -> Spans:
        if action == "remove" or action.startswith("split"):
            return spans
        first, end = self.overlapped(spans)
        starts, ends = np.append(self.phrases.starts, 0), np.append(self.phrases.ends, 0)
        same_start, same_end = spans.starts == starts[first], spans.ends == ends[end - 1]
        if action == "insert":  # the longest phrase wins an overlap, and only the outer two can be longer
            longest = np.maximum(ends[first] - starts[first], ends[end - 1] - starts[end - 1])
            return select(spans, (end == first) | (spans.ends - spans.starts > longest))
        if action == "merge":
            return select(spans, (end - first > 1) & same_start & same_end)
        return select(
            spans, (end - first == 1) & (same_start != same_end) & (same_end == (action == "move-start"))
        )

    def results(self, action: str, spans: Spans) -> list[Spans]:
        """What takes the place of the phrases that the spans overlap."""
        if not action.startswith("split"):
            return [] if action == "remove" else [spans]
        phrases = select(self.phrases, self.overlapped(spans)[0])
        return [
            Spans(phrases.starts, spans.starts),
            Spans(spans.starts + (action == "split-around"), phrases.ends),
        ]

    def after(self, rule: Rule) -> Marking:
        if any(value not in self.text.numbers for _, value in rule.conditions):
            return self
        spans = self.subjects(rule.action)
        for feature, value in rule.conditions:
            spans = select(spans, feature_values(self.text, feature, spans) == self.text.numbers[value])
            if not len(spans.starts):
                return self
        spans = self._without_conflicts(self.applicable(rule.action, spans))
        first, end = self.overlapped(spans)
        kept = np.ones(len(self.phrases.starts), bool)
        kept[ranges(first, end - first)] = False
        parts = [select(self.phrases, kept), *self.results(rule.action, spans)]
        return Marking(
            self.text,
            Spans(*(np.sort(np.concatenate(edges)) for edges in zip(*parts, strict=True))),
            self.possible,
        )

    def _without_conflicts(self, spans: Spans) -> Spans:
        """Of spans that overlap each other or touch one phrase, the longest."""
        first, end = self.overlapped(spans)
        starts, ends, touches = spans.starts.copy(), spans.ends.copy(), end > first
        starts[touches] = np.minimum(starts[touches], self.phrases.starts[first[touches]])
        ends[touches] = np.maximum(ends[touches], self.phrases.ends[end[touches] - 1])
        order = np.argsort(spans.starts - spans.ends, kind="stable")
        taken, chosen = bytearray(self.text.size), []
        for number, start, stop in zip(
            order.tolist(), starts[order].tolist(), ends[order].tolist(), strict=True
        ):
            if taken.find(1, start, stop) < 0:
                taken[start:stop] = b"\1" * (stop - start)
                chosen.append(number)
        return select(spans, np.array(chosen, np.intp))
