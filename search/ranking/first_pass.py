"""The first stage: the query's own words and phrases, in whole documents."""

from __future__ import annotations

from ..query.terms import Query
from .asked import Asked
from .ceilings import Ceiling
from .scoresheet import Bounded, Scoresheet, Step
from .settings import Ranking


class FirstPass(Bounded):
    refines = False

    def is_on(self, ranking: Ranking) -> bool:
        return True

    def ceilings(self, asked: Asked, earlier: list[Ceiling]) -> list[Ceiling]:
        return earlier + asked.match.ceilings(asked.own)

    def score(self, sheet: Scoresheet, query: Query) -> Step:
        postings = sheet.shortlist.by_document(sheet.own_postings)
        return Step([sheet.asked.match.part(postings, sheet.shortlist.documents)])
