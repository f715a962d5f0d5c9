"""The stages of a ranking, in order. A stage is a `Stage` and an entry in STAGES."""

from __future__ import annotations

from collections.abc import Iterable

from ..query.terms import Query
from .feedback import Feedback
from .first_pass import FirstPass
from .loose_pairs import LoosePairs
from .names import Names
from .neighbours import Neighbours
from .passages import BestPassage
from .proximity import Proximity
from .scoresheet import Scoresheet, Stage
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


def stages_of(ranking: Ranking) -> list[Stage]:
    return [stage for stage in STAGES if stage.is_on(ranking)]


def run_stages(sheet: Scoresheet, query: Query, stages: Iterable[Stage]) -> None:
    for stage in stages:
        if not stage.refines or sheet.totals.any():
            sheet.add(stage.score(sheet, query))
