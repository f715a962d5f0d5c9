"""Fitting window weights for labels that are decided one by one: logistic regression with feature dropout."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phrasedex.base.arrays import Floats, Ints

from .perceptron import CORPUS_FEATURES, Examples, feature_rows, recurring_slots
from .windows import Weights

_LEARNING_RATE = np.float32(0.15)
_DROPOUT = 0.2
_BATCH = 500
_NEGLIGIBLE = (
    0.02  # a class whose probability is this close to right is not updated, which saves most of the work
)
_STEPS_A_UNIT = 12  # of the integer weights; a finer scale gains no accuracy and compresses worse


def fit_logistic(examples: Examples, epochs: Sequence[Ints], classes: int, max_features: int) -> Weights:
    """Train on all features that recur, keep the most useful, and train again on those alone.

    `epochs` lists the examples of each pass, and may repeat those that matter more.
    """
    slots = recurring_slots(examples)
    table = _train(examples, epochs, slots, classes)
    if len(slots) > max_features:
        uses = np.bincount(examples.slots.ravel())[slots]
        worth = np.abs(table[1:]).max(axis=1) * np.log1p(uses)
        slots = np.sort(slots[np.argsort(-worth, kind="stable")[:max_features]])
        table = _train(examples, epochs, slots, classes)
    return Weights(slots, (table * _STEPS_A_UNIT).round().clip(-127, 127).astype(np.int8))


def _train(examples: Examples, epochs: Sequence[Ints], slots: Ints, classes: int) -> Floats:
    """AdaGrad, in minibatches."""
    features = feature_rows(examples, slots)
    table = np.zeros((len(slots) + 1 + CORPUS_FEATURES, classes), np.float32)
    weights, squares = table.reshape(-1), np.full(table.size, 0.1, np.float32)
    random = np.random.RandomState(0)
    for order in epochs:
        for batch in np.array_split(random.permutation(order), max(len(order) // _BATCH, 20)):
            active = features[batch]
            active *= random.random_sample(active.shape) > _DROPOUT
            scores = table.take(active.T, axis=0).sum(axis=0)
            errors = np.exp(scores - scores.max(axis=1, keepdims=True))
            errors /= errors.sum(axis=1, keepdims=True)
            errors[np.arange(len(batch)), examples.labels[batch]] -= 1
            wrong, labels = (np.abs(errors) > _NEGLIGIBLE).nonzero()
            cells = (active[wrong].astype(np.intp) * classes + labels[:, None]).ravel()
            slopes = errors[wrong, labels].repeat(active.shape[1])
            np.add.at(squares, cells, slopes**2)
            np.add.at(weights, cells, -_LEARNING_RATE * slopes / np.sqrt(squares[cells]))
            table[0] = 0  # the row of absent features
    return table[: len(slots) + 1]
