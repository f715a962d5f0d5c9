"""Phrases and non-phrases as chains of tags, and the paper's measures on them (Serrano and Araujo, section 3.1).

The paper does not say where its non-phrases come from, only that they are about as many as its phrases.
The runs of words between phrases are too easy, since hardly one holds a noun. Near misses are hard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, bounds_of
from phrasedex.models.text.tagset import tag_number
from phrasedex.models.treebanks import Sentence
from phrasedex.models.treebanks.columns import noun_labels
from phrasedex.models.treebanks.sentence import Span

from .model import AutomatonExtractor, Chains

Pattern = tuple[int, ...]


class Classification(NamedTuple):
    """The paper's measures. Its precision counts rejected non-phrases as right, so it is an accuracy."""

    precision: float
    recall: float

    @property
    def f1(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall or 1)

    @property
    def f2(self) -> float:
        return 5 * self.precision * self.recall / (4 * self.precision + self.recall or 1)


def runs_between(sentence: Sentence) -> Iterator[Span]:
    """The runs of words between noun phrases and punctuation."""
    labels = noun_labels(sentence.chunks or (), len(sentence.words))
    outside = [label == "O" and word[0].isalnum() for label, word in zip(labels, sentence.words, strict=True)]
    for is_outside, run in groupby(range(len(outside)), key=outside.__getitem__):
        if is_outside:
            words = list(run)
            yield words[0], words[-1] + 1


def near_misses(sentence: Sentence) -> Iterator[Span]:
    """One for each noun phrase: it gains the token before it, or the one after it, or loses its last, in turn.

    None loses its first token, since that mostly leaves a good noun phrase.
    """
    length = len(sentence.words)
    for turn, (start, end) in enumerate(sentence.chunks or (), length):
        misses = [(start - 1, end), (start, end + 1), (start, end - 1)]
        if possible := [(first, last) for first, last in misses if 0 <= first < last <= length]:
            yield possible[turn % len(possible)]


def both_kinds(sentence: Sentence) -> Iterator[Span]:
    """What training uses. Without the easy ones, the automaton would not learn that a verb is no phrase."""
    yield from runs_between(sentence)
    yield from near_misses(sentence)


class Candidates(NamedTuple):
    """Distinct chains of tags, and how often each is a noun phrase and how often something else."""

    patterns: list[Pattern]
    chains: Chains
    positive: Ints
    negative: Ints

    @classmethod
    def of(
        cls, sentences: Sequence[Sentence], non_phrases: Callable[[Sentence], Iterator[Span]] = both_kinds
    ) -> Candidates:
        positive: Counter[Pattern] = Counter()
        negative: Counter[Pattern] = Counter()
        for sentence in sentences:
            tags = list(map(tag_number, sentence.tags))
            positive.update(tuple(tags[start:end]) for start, end in sentence.chunks or ())
            negative.update(tuple(tags[start:end]) for start, end in non_phrases(sentence))
        patterns = [pattern for pattern, _ in (positive + negative).most_common()]
        chains = Chains(
            np.array([tag for each in patterns for tag in each]), bounds_of(list(map(len, patterns)))
        )
        return cls(
            patterns,
            chains,
            *(np.array([counts[each] for each in patterns]) for counts in (positive, negative)),
        )

    def score(self, accepted: Flags) -> Classification:
        """From a flag for each pattern."""
        recognised, discarded = int(self.positive[accepted].sum()), int(self.negative[~accepted].sum())
        phrases = int(self.positive.sum())
        return Classification(
            (recognised + discarded) / (phrases + int(self.negative.sum())), recognised / max(phrases, 1)
        )

    def classify(self, automaton: AutomatonExtractor) -> Classification:
        return self.score(automaton.accepts(self.chains))
