"""Fitting window weights for sequences of labels: an averaged perceptron with a margin and feature dropout."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, bounds_of, lengths_of, ranges

from .viterbi import Chain, best_paths
from .windows import SLOT_BITS, Templates, Weights

_MARGIN = 24.0
_DROPOUT = 0.2
_BATCH_TOKENS = 2000
CORPUS_FEATURES = 1 << 16


class Examples(NamedTuple):
    slots: Ints  # (tokens, templates)
    labels: Ints  # (tokens,)
    corpus_keys: Ints  # (tokens, any) hashes of features that exist in training only; 0 for none


class Fit(NamedTuple):
    weights: Weights
    transitions: Floats  # (classes, classes) whole numbers, on the scale of the weights


def all_slots(templates: Templates, facts: Ints, rows: Ints) -> Ints:
    blocks = np.array_split(rows, len(rows) // 20_000 + 1)
    return np.concatenate([templates.slots(facts, block).T for block in blocks])


def recurring_slots(examples: Examples) -> Ints:
    return (np.bincount(examples.slots.ravel(), minlength=1 << SLOT_BITS) > 1).nonzero()[0]


def feature_rows(examples: Examples, slots: Ints) -> Ints:
    """(tokens, features) rows of a table: 0 for no feature, then one for each of `slots`, then the corpora's."""
    rows = np.zeros(1 << SLOT_BITS, np.int32)
    rows[slots] = np.arange(1, len(slots) + 1)
    corpus_rows = np.where(examples.corpus_keys, len(slots) + 1 + examples.corpus_keys % CORPUS_FEATURES, 0)
    return np.hstack([rows[examples.slots], corpus_rows.astype(np.int32)])


def fit(examples: Examples, bounds: Ints, allowed: Chain, max_features: int, epochs: int) -> Fit:
    """Train on all features that recur, keep the strongest, and train again on those alone.

    `bounds` are those of the sentences.
    """
    slots = recurring_slots(examples)
    table, transitions = _train(examples, bounds, allowed, slots, epochs)
    strength = np.abs(table[1:]).sum(axis=1)
    kept = np.sort(np.argsort(-strength, kind="stable")[: min(max_features, np.count_nonzero(strength))])
    if len(kept) < np.count_nonzero(strength):
        table, transitions = _train(examples, bounds, allowed, slots[kept], epochs)
    else:
        table = table[np.append(0, kept + 1)]
    # A coarse scale for most weights costs no accuracy and halves the file.
    scale = min(127 / max(float(np.abs(table).max()), 1e-9), 24 / _MARGIN)
    return Fit(Weights(slots[kept], (table * scale).round().astype(np.int8)), (transitions * scale).round())


def _train(
    examples: Examples, bounds: Ints, allowed: Chain, slots: Ints, epochs: int
) -> tuple[Floats, Floats]:
    features, classes = feature_rows(examples, slots), len(allowed.initial)
    # The last rows hold the transitions. `timed` sums each update times its step, which gives the average.
    table = np.zeros((len(slots) + 1 + CORPUS_FEATURES + classes, classes), np.float32)
    timed = np.zeros(table.shape)
    random, step = np.random.RandomState(0), 0

    def update(update_rows: Ints, labels: Ints, change: float) -> None:
        cells = (update_rows * classes + labels)[update_rows > 0]
        np.add.at(table.reshape(-1), cells, np.float32(change))
        np.add.at(timed.reshape(-1), cells, change * step)

    for _ in range(epochs):
        order = random.permutation(len(bounds) - 1)
        lengths = lengths_of(bounds)
        for batch in np.array_split(order, min(max(len(features) // _BATCH_TOKENS, 100), len(order)) or 1):
            tokens = ranges(bounds[batch], lengths[batch])
            active, gold = features[tokens], examples.labels[tokens]
            active *= random.random_sample(active.shape) > _DROPOUT
            scores = table.take(active.T, axis=0).sum(axis=0)
            scores[np.arange(len(gold)), gold] -= _MARGIN
            edges = bounds_of(lengths[batch])
            guess = best_paths(
                scores, edges, allowed._replace(transitions=allowed.transitions + table[-classes:])
            )
            within = np.delete(np.arange(len(gold)), edges[:-1])
            for labels, change in ((gold, 1.0), (guess, -1.0)):
                update(len(table) - classes + labels[within - 1], labels[within], change * 0.1)
            wrong = guess != gold
            update(active[wrong], gold[wrong, None], 1.0)
            update(active[wrong], guess[wrong, None], -1.0)
            step += 1
    average = table - timed / step
    return average[: len(slots) + 1] * (1 - _DROPOUT), average[-classes:]
