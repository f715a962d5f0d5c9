"""The stages of a ranking, in order. A stage is a `Stage` and an entry in STAGES."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from phrasedex.base.arrays import Flags

from .asked import Asked
from .ceilings import Ceiling
from .feedback import Feedback
from .first_pass import FirstPass
from .loose_pairs import LoosePairs
from .names import Names
from .neighbours import Neighbours
from .passages import BestPassage
from .proximity import Proximity
from .scoresheet import Bounded, Scope, Scoresheet, Stage, TooShort
from .selection import select
from .settings import Ranking
from .trust import Trust

STAGES: list[Stage] = [
    FirstPass(),
    BestPassage(),
    Names(),
    LoosePairs(),
    Proximity(),
    Trust(),
    Feedback(),
    Neighbours(),
]
_LEAST_SLACK, _SLACK, _GROWTH = 1.1, 3, 4  # factors on how many documents are needed
_SPARE = 50  # documents besides, since a short list needs more slack

Result = TypeVar("Result")


def stages_of(ranking: Ranking) -> list[Stage]:
    return [stage for stage in STAGES if stage.is_on(ranking)]


def score_and(
    use: Callable[[Scoresheet], Result],
    asked: Asked,
    stages: Sequence[Stage],
    k: int | None,
    allowed: Flags | None,
) -> Result:
    """`use` is given a blank sheet, runs the stages, and takes the best `k`. With None it may take all that match."""
    ceilings: list[Ceiling] = []
    for stage in stages:
        ceilings = stage.ceilings(asked, ceilings) if isinstance(stage, Bounded) else ceilings
    # Where a document's ceilings are just its score, the best by them are the best.
    slack, spare = (_SLACK, _SPARE) if len({each.curve for each in ceilings}) > 1 else (_LEAST_SLACK, 1)
    needed = k and max([k, *(getattr(stage, "pool", 0) for stage in stages)])
    while True:
        scope = Scope(ceilings, needed and int(slack * needed) + spare, allowed)
        selection = select(asked.matcher.snapshot, *scope)
        try:
            return use(Scoresheet(asked, scope, selection.documents, selection.ceiling))
        except TooShort as short:
            needed = max(short.count, _GROWTH * (needed or 1))
