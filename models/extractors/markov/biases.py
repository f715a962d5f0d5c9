"""The maximum-entropy biases (Feng and Croft, sections 4.3 and 4.4).

The paper fits them to each word's state alone. They then learn again how common each state is, which the
transitions already say, and a phrase is pushed to end early. Here they are fitted to whole paths, on top of
the Markov model: each feature must be as frequent on the paths that the biased model expects as on the
dictionary's. The features and constraints are the paper's. Newton's method stands in for iterative
scaling, whose steps shrink with the number of features that are active on a path.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats

from .dictionary import Phrase
from .model import (
    FEATURES,
    FIRST,
    IMPOSSIBLE,
    LAST,
    OUTSIDE,
    STATES,
    MarkovExtractor,
    feature_table,
    word_cluster,
)

StatePath = tuple[int, ...]
PHRASE_PATHS: dict[int, StatePath] = {length: (*range(FIRST, length), LAST) for length in range(2, STATES)}
LONGEST_EXAMPLE = 7  # paths double with each word
# A weak pull toward no bias. It keeps a weight finite whose feature never occurs outside a phrase.
_PENALTY = 1.0
_TOLERANCE, _MOST_ROUNDS = 1e-6, 100


class Example(NamedTuple):
    spellings: Phrase
    path: StatePath
    occurrences: int


@cache
def all_paths(length: int) -> list[StatePath]:
    """Every way to read so many words as phrases and words outside them."""
    if not length:
        return [()]
    openings = [path for path in [(OUTSIDE,), *PHRASE_PATHS.values()] if len(path) <= length]
    return [first + rest for first in openings for rest in all_paths(length - len(first))]


class _Choices(NamedTuple):
    """Examples of one length, with every path that they could take."""

    scores: Floats  # (examples, paths) the log probability under the model without biases
    features: (
        Floats  # (examples, paths, FEATURES) how often each is active, less that on the example's own path
    )
    occurrences: Floats  # (examples,)

    @classmethod
    def of(cls, examples: Sequence[Example], model: MarkovExtractor) -> _Choices:
        length = len(examples[0].path)
        paths, positions = np.array(all_paths(length)), np.arange(length)
        forms = [form for each in examples for form in each.spellings]
        emissions = model.form_scores(forms).reshape(-1, length, STATES)
        steps = model.initial[paths[:, 0]] + model.transitions[paths[:, :-1], paths[:, 1:]].sum(axis=1)
        scores = emissions[:, positions, paths].sum(axis=2) + steps
        clusters = np.array([word_cluster(form, model.noun_suffixes) for form in forms]).reshape(-1, length)
        table = feature_table()
        features = np.sum([table[clusters[:, word, None], paths[:, word]] for word in positions], axis=0)
        rows, own = np.arange(len(examples)), [all_paths(length).index(each.path) for each in examples]
        is_possible = scores[rows, own] > IMPOSSIBLE  # no bias can mend the others
        occurrences = np.array([each.occurrences for each in examples], float)
        return cls(
            (scores - scores[rows, own, None])[is_possible],
            (features - features[rows, own, None])[is_possible],
            occurrences[is_possible],
        )


class _Loss(NamedTuple):
    """The negative log likelihood of the examples' paths."""

    value: float
    gradient: Floats  # (FEATURES,) expected less observed
    curvature: Floats  # (FEATURES, FEATURES)


def _loss(groups: Iterable[_Choices], log_biases: Floats) -> _Loss:
    value = _PENALTY * float(log_biases @ log_biases) / 2
    gradient, curvature = _PENALTY * log_biases, _PENALTY * np.eye(FEATURES)
    for scores, features, occurrences in groups:
        biased = scores + features @ log_biases
        log_totals = np.logaddexp.reduce(biased, axis=1)
        weighted = features * np.exp(biased - log_totals[:, None])[:, :, None]
        expected = weighted.sum(axis=1)
        value += float(occurrences @ log_totals)
        gradient += occurrences @ expected
        curvature += np.tensordot(weighted * occurrences[:, None, None], features, ([0, 1], [0, 1]))
        curvature -= (expected.T * occurrences) @ expected
    return _Loss(value, gradient, curvature)


def fit_biases(unbiased: MarkovExtractor, examples: Iterable[Example]) -> Floats:
    """(FEATURES,) log weights."""
    by_length = defaultdict(list)
    for example in examples:
        if len(example.path) <= LONGEST_EXAMPLE:
            by_length[len(example.path)].append(example)
    groups = [_Choices.of(each, unbiased) for each in by_length.values()]
    log_biases: Floats = np.zeros(FEATURES)
    loss = _loss(groups, log_biases)
    for _ in range(_MOST_ROUNDS):
        step = np.linalg.solve(loss.curvature, loss.gradient)
        while np.abs(step).max() > _TOLERANCE:
            if (trial := _loss(groups, log_biases - step)).value < loss.value:
                break
            step /= 2  # a whole step can overshoot
        else:
            break
        log_biases, loss = log_biases - step, trial
    return log_biases
