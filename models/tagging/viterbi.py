"""The likeliest state sequence, for many sequences at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints, lengths_of


class Chain(NamedTuple):
    """Log scores of a first-order chain."""

    initial: Floats  # (states,)
    transitions: Floats  # (from, to)
    final: Floats  # (states,)


def best_paths(scores: Floats | Ints, bounds: Ints, chain: Chain) -> Ints:
    """The state of each position. `scores` is (positions, states); no sequence in `bounds` is empty.

    Sequences are taken longest first, so those that reach a given step are a prefix of the batch.
    Ties go to the lower state.
    """
    if len(bounds) == 2 and len(scores):
        return _best_path(scores, chain)
    states = np.zeros(len(scores), np.intp)
    if not len(scores):
        return states
    lengths = lengths_of(bounds)
    order = np.argsort(-lengths, kind="stable")
    firsts = bounds[order]
    reaching = (-lengths[order]).searchsorted(-np.arange(lengths.max() + 1)).tolist()

    best = [np.ascontiguousarray((scores[firsts] + chain.initial).T)]  # a step: (states, sequences)
    for step, alive in enumerate(reaching[1:-1], 1):
        arrivals = (best[-1][:, None, :alive] + chain.transitions[:, :, None]).max(axis=0)
        best.append(arrivals + scores.take(firsts[:alive] + step, axis=0).T)

    following = states[:0]
    for step in reversed(range(len(best))):
        totals = best[step]
        totals[:, : len(following)] += chain.transitions[:, following]
        totals[:, len(following) :] += chain.final[:, None]
        following = totals.argmax(axis=0)
        states[firsts[: len(following)] + step] = following
    return states


def _best_path(scores: Floats | Ints, chain: Chain) -> Ints:
    """One sequence, such as a query, with fewer array calls a step."""
    best, backs = scores[0] + chain.initial, []
    arriving = chain.transitions.T
    for row in scores[1:].astype(best.dtype):
        arrivals = arriving + best
        back = arrivals.argmax(axis=1)
        best = np.maximum.reduce(arrivals, 1) + row
        backs.append(back)
    path = [(best + chain.final).argmax()]
    for back in reversed(backs):
        path.append(back[path[-1]])
    return np.array(path[::-1])
