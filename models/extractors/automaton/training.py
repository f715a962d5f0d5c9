"""Building an automaton from labelled sentences."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.treebanks import Sentence

from .evolution import Evolution, evolve
from .examples import Candidates, runs_between
from .inference import Graph
from .model import MAX_PHRASE, AutomatonExtractor, Structure

DEFAULT_THRESHOLD = 0.1
# The paper finds that a small automaton, tuned on many other examples, does best.
_BUILDING_SHARE = 3
_MAX_PATTERNS = 300


def _automaton_of(graph: Graph) -> AutomatonExtractor:
    """One that forgives no errors."""
    sources, targets, uses = np.array([(*edge, count) for edge, count in sorted(graph.uses.items())]).T.copy()
    probabilities = uses / np.bincount(sources, uses)[sources]
    return AutomatonExtractor(Structure(np.array(graph.tags), sources, targets), probabilities, 0)


def infer(sentences: Sequence[Sentence]) -> AutomatonExtractor:
    """The paper weeds out untypical examples by hand.

    We take the commonest chains that are mostly phrases. Adding one opens other paths too, so it is passed
    over if those hold more non-phrases than phrases.
    """
    easy, checks = Candidates.of(sentences, runs_between), Candidates.of(sentences)
    rows = zip(easy.patterns, easy.positive.tolist(), easy.negative.tolist(), strict=True)
    examples = [
        (pattern, count) for pattern, count, other in rows if count > other and len(pattern) <= MAX_PHRASE
    ]
    if not examples:
        raise PhrasedexError("found no noun phrases to train on")
    graph, accepted = Graph(), np.zeros(len(checks.patterns), bool)
    for pattern, count in examples[:_MAX_PATTERNS]:
        grown = copy.deepcopy(graph)
        grown.add(pattern, count)
        now_accepted = _automaton_of(grown).accepts(checks.chains)
        others = now_accepted & ~accepted
        others[checks.patterns.index(pattern)] = False
        if checks.positive[others].sum() >= checks.negative[others].sum():
            graph, accepted = grown, now_accepted
    return _automaton_of(graph)


def train_automaton(
    sentences: Sequence[Sentence], threshold: float = DEFAULT_THRESHOLD, settings: Evolution | None = None
) -> tuple[AutomatonExtractor, AutomatonExtractor]:
    """The automaton before and after evolution, which uses other sentences than those that built it."""
    settings = settings or Evolution()
    inferred = replace(infer(sentences[::_BUILDING_SHARE]), threshold=threshold)
    tuning = Candidates.of([each for n, each in enumerate(sentences) if n % _BUILDING_SHARE] or sentences)

    def fitness(probabilities: Floats) -> float:
        return float(
            getattr(tuning.classify(replace(inferred, probabilities=probabilities)), settings.fitness)
        )

    best = evolve(inferred.probabilities, inferred.structure.sources, fitness, settings)
    return inferred, replace(inferred, probabilities=best)
