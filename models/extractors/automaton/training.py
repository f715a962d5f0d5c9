"""Building an automaton from labelled sentences, and scoring it by the paper's protocol."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, bounds_of
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.text.tagset import tag_number
from phrasedex.models.treebanks import Sentence
from phrasedex.models.treebanks.columns import noun_labels

from .evolution import Evolution, evolve
from .inference import Graph
from .model import MAX_PHRASE, AutomatonExtractor, Chains, Structure

DEFAULT_THRESHOLD = 0.25
# The paper finds that a small automaton, tuned on many other examples, does best.
_BUILDING_SHARE = 3
_MAX_PATTERNS = 150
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


class Candidates(NamedTuple):
    """Distinct chains of tags, and how often each is a noun phrase and how often something else."""

    patterns: list[Pattern]
    chains: Chains
    positive: Ints
    negative: Ints

    @classmethod
    def of(cls, sentences: Sequence[Sentence]) -> Candidates:
        """The negative examples are the runs of words between noun phrases and punctuation."""
        positive: Counter[Pattern] = Counter()
        negative: Counter[Pattern] = Counter()
        for sentence in sentences:
            tags = list(map(tag_number, sentence.tags))
            positive.update(tuple(tags[start:end]) for start, end in sentence.chunks or ())
            labels = noun_labels(sentence.chunks or (), len(tags))
            outside = [
                label == "O" and word[0].isalnum() for label, word in zip(labels, sentence.words, strict=True)
            ]
            runs = groupby(zip(outside, tags, strict=True), key=lambda pair: pair[0])
            negative.update(tuple(tag for _, tag in run) for is_outside, run in runs if is_outside)
        patterns = [pattern for pattern, _ in (positive + negative).most_common()]
        chains = Chains(
            np.array([tag for each in patterns for tag in each]), bounds_of(list(map(len, patterns)))
        )
        return cls(
            patterns,
            chains,
            *(np.array([counts[each] for each in patterns]) for counts in (positive, negative)),
        )

    def classify(self, automaton: AutomatonExtractor) -> Classification:
        accepted = automaton.accepts(self.chains)
        recognised, discarded = int(self.positive[accepted].sum()), int(self.negative[~accepted].sum())
        phrases = int(self.positive.sum())
        return Classification(
            (recognised + discarded) / (phrases + int(self.negative.sum())), recognised / max(phrases, 1)
        )


def infer(candidates: Candidates, threshold: float) -> AutomatonExtractor:
    """The paper weeds out untypical examples by hand. We keep the commonest chains that are mostly phrases."""
    rows = zip(candidates.patterns, candidates.positive.tolist(), candidates.negative.tolist(), strict=True)
    examples = [
        (pattern, count) for pattern, count, other in rows if count > other and len(pattern) <= MAX_PHRASE
    ]
    if not examples:
        raise PhrasedexError("found no noun phrases to train on")
    graph = Graph()
    for pattern, count in examples[:_MAX_PATTERNS]:
        graph.add(pattern, count)
    sources, targets, uses = np.array([(*edge, count) for edge, count in sorted(graph.uses.items())]).T.copy()
    probabilities = uses / np.bincount(sources, uses)[sources]
    return AutomatonExtractor(Structure(np.array(graph.tags), sources, targets), probabilities, threshold)


def train_automaton(
    sentences: Sequence[Sentence], threshold: float = DEFAULT_THRESHOLD, settings: Evolution | None = None
) -> tuple[AutomatonExtractor, AutomatonExtractor]:
    """The automaton before and after evolution, which uses other sentences than those that built it."""
    settings = settings or Evolution()
    inferred = infer(Candidates.of(sentences[::_BUILDING_SHARE]), threshold)
    tuning = Candidates.of([each for n, each in enumerate(sentences) if n % _BUILDING_SHARE] or sentences)

    def fitness(probabilities: Floats) -> float:
        return float(
            getattr(tuning.classify(replace(inferred, probabilities=probabilities)), settings.fitness)
        )

    best = evolve(inferred.probabilities, inferred.structure.sources, fitness, settings)
    return inferred, replace(inferred, probabilities=best)
