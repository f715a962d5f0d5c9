"""L-BFGS, for a smooth convex loss. SciPy has it too, but is far too large to require for one training command."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats

_MEMORY = 10
_ENOUGH = 1e-4  # of the decrease that the slope promises
_SETTLED = 1e-7  # a step that gains less than this share of the loss is the last


class _Step(NamedTuple):
    move: Floats
    gradient_change: Floats
    curvature: float


def minimise(loss_and_gradient: Callable[[Floats], tuple[float, Floats]], size: int, rounds: int) -> Floats:
    point = np.zeros(size)
    loss, gradient = loss_and_gradient(point)
    steps: deque[_Step] = deque(maxlen=_MEMORY)
    for _ in range(rounds):
        move = -_newton_step(gradient, steps)
        while (trial := loss_and_gradient(point + move))[0] > loss + _ENOUGH * (gradient @ move):
            move /= 2
        point += move
        if loss - trial[0] <= _SETTLED * loss:
            break
        change = trial[1] - gradient
        steps.append(_Step(move, change, float(move @ change)))
        loss, gradient = trial
    return point


def _newton_step(gradient: Floats, steps: deque[_Step]) -> Floats:
    """The gradient times the inverse Hessian that the last steps imply."""
    if not steps:
        return gradient / max(float(np.linalg.norm(gradient)), 1)
    result, shares = gradient.copy(), []
    for step in reversed(steps):
        shares.append(step.move @ result / step.curvature)
        result -= shares[-1] * step.gradient_change
    result *= steps[-1].curvature / (steps[-1].gradient_change @ steps[-1].gradient_change)
    for step, share in zip(steps, reversed(shares), strict=True):
        result += (share - step.gradient_change @ result / step.curvature) * step.move
    return result
