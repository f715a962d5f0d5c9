"""The weights that make the treebanks' trees likeliest.

The first treebank sets the conventions. Each later one has priors and weights for word classes of its own, which
soak up its habits, such as leaving phrases flat, and are then thrown away.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints

from .arcs import CLASS_TEMPLATES, ArcFeatures
from .associations import PAIR_ROLES, WORD_ROLES, over_trees, roles
from .descent import minimise
from .evidence import EvidenceParser
from .trees import forest, sum_over_trees

_ROUNDS = 150
_PENALTY = 25.0  # on the squares of the weights
_FIRST_TREEBANK_WEIGHT = 2.0
_LONG_PHRASE_WEIGHT = 0.3  # their branches of three words are examples already
_OWN_PRIOR_SCALE = 5.0  # which all but frees those priors from the penalty
_OWN_SLOTS = 8192


class Batch(NamedTuple):
    """Phrases of one length from one treebank."""

    treebank: int
    arcs: ArcFeatures
    pair_clues: Floats  # (phrases, arcs, clues)
    word_clues: Floats  # (phrases, length, clues)
    gold: Ints  # (phrases,) a tree


class Weights(NamedTuple):
    slots: Floats
    counts: Floats
    priors: Floats
    own_priors: Floats  # (treebanks, *priors.shape)
    own_slots: Floats  # (treebanks, _OWN_SLOTS)
    pair_clues: Floats  # (clues, PAIR_ROLES)
    word_clues: Floats  # (clues, WORD_ROLES)


def fit(batches: list[Batch], treebanks: int) -> Weights:
    blank = EvidenceParser.untrained()
    shapes = [
        blank.weights.shape,
        blank.count_weights.shape,
        blank.priors.shape,
        (treebanks, *blank.priors.shape),
        (treebanks, _OWN_SLOTS),
        (batches[0].pair_clues.shape[-1], PAIR_ROLES),
        (batches[0].word_clues.shape[-1], WORD_ROLES),
    ]
    ends = np.cumsum([np.prod(shape) for shape in shapes])

    def views(vector: Floats) -> Weights:
        return Weights(*map(np.reshape, np.split(vector, ends[:-1]), shapes))

    def loss_and_gradient(vector: Floats) -> tuple[float, Floats]:
        gradient = _PENALTY * vector
        loss, weights, slopes = float(gradient @ vector) / 2, views(vector), views(gradient)
        for batch in batches:
            importance = 1.0 if batch.treebank else _FIRST_TREEBANK_WEIGHT
            importance *= _LONG_PHRASE_WEIGHT if batch.word_clues.shape[1] > 3 else 1.0
            logs, golds = _log_probabilities(batch, weights), (np.arange(len(batch.gold)), batch.gold)
            errors = np.exp(logs)
            errors[golds] -= 1
            _add_gradient(batch, errors * importance, slopes)
            loss -= importance * float(logs[golds].sum())
        return loss, gradient

    return views(minimise(loss_and_gradient, ends[-1], _ROUNDS))


def _own_slots(batch: Batch) -> Ints:
    return batch.arcs.slots[..., CLASS_TEMPLATES] % _OWN_SLOTS


def _rows(clues: Floats) -> Floats:
    return clues.reshape(-1, clues.shape[-1])


def _log_probabilities(batch: Batch, weights: Weights) -> Floats:
    """(phrases, trees)."""
    count, length, _ = batch.word_clues.shape
    scores = EvidenceParser(weights.slots, weights.counts, weights.priors).score(batch.arcs, length)
    if batch.treebank:
        scores += _OWN_PRIOR_SCALE * weights.own_priors[batch.treebank, length, : scores.shape[1]]
        scores += sum_over_trees(weights.own_slots[batch.treebank][_own_slots(batch)].sum(axis=2), length)
    pairs = _rows(batch.pair_clues) @ weights.pair_clues.astype(np.float32)
    words = _rows(batch.word_clues) @ weights.word_clues.astype(np.float32)
    scores += over_trees(pairs.reshape(count, -1, PAIR_ROLES), words.reshape(count, -1, WORD_ROLES))
    scores -= np.logaddexp.reduce(scores, axis=1, keepdims=True)
    return scores


def _add_gradient(batch: Batch, errors: Floats, gradient: Weights) -> None:
    """`errors` is (phrases, trees): each tree's probability, less 1 for the right one."""
    length, trees, arcs = batch.word_clues.shape[1], errors.shape[1], batch.arcs
    arc_errors = errors @ forest(length).incidence
    np.add.at(gradient.slots, arcs.slots.ravel(), arc_errors.repeat(arcs.slots.shape[2]))
    np.add.at(gradient.counts, arcs.places, np.einsum("pa,paf->af", arc_errors, arcs.counts))
    gradient.priors[length, :trees] += errors.sum(axis=0)
    if batch.treebank:
        own_errors = arc_errors.repeat(len(CLASS_TEMPLATES))
        np.add.at(gradient.own_slots[batch.treebank], _own_slots(batch).ravel(), own_errors)
        gradient.own_priors[batch.treebank, length, :trees] += _OWN_PRIOR_SCALE * errors.sum(axis=0)
    pair_errors, word_errors = ((errors @ each.T).astype(np.float32) for each in roles(length))
    gradient.pair_clues[:] += _rows(batch.pair_clues).T @ pair_errors.reshape(-1, PAIR_ROLES)
    gradient.word_clues[:] += _rows(batch.word_clues).T @ word_errors.reshape(-1, WORD_ROLES)
