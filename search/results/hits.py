"""What a search gives back."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from phrasedex.models.fields import Term

from ..ranking.scoresheet import Scoresheet
from ..ranking.top import Ranked
from .snippets import Mark, Snippet, make_snippet


class Share(NamedTuple):
    """One term's part of a score. `origin` is query, feedback or neighbours."""

    field: str
    term: str
    score: float
    origin: str = "query"


class Evidence:
    """Why the hits of one search scored as they did."""

    def __init__(self, sheet: Scoresheet) -> None:
        self._snapshot, self._parts = sheet.snapshot, sheet.parts

    def snippet(self, document: int) -> Snippet:
        """It shows the query's own terms; a later stage's only if there are none."""
        shares: Counter[Term] = Counter()
        for part in self._parts:
            if part.origin == "query" or not shares:
                shares.update(part.of_document(document))
        return make_snippet(self._snapshot, document, dict(shares))

    def shares(self, document: int) -> tuple[Share, ...]:
        shares = [
            Share(term.field, part.label(term), score, part.origin)
            for part in self._parts
            for term, score in part.of_document(document).items()
        ]
        return tuple(sorted(shares, key=lambda share: -share.score))


@dataclass(frozen=True)
class Hit:
    """The snippet and the explanation are worked out when first asked for, even after the index is closed."""

    rank: int
    id: str
    score: float
    title: str
    path: str
    _evidence: Evidence = field(repr=False, compare=False)
    _number: int = field(repr=False, compare=False)

    @cached_property
    def _snippet(self) -> Snippet:
        return self._evidence.snippet(self._number)

    @property
    def snippet(self) -> str:
        return self._snippet.text

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self._snippet.marks

    @property
    def page(self) -> int | None:
        """The snippet's page, in a document that has pages."""
        return self._snippet.page

    @cached_property
    def explanation(self) -> tuple[Share, ...]:
        """The parts of the score, largest first. They add up to it."""
        return self._evidence.shares(self._number)

    def as_dict(self, explain: bool = False) -> dict[str, Any]:
        result = {
            name: getattr(self, name) for name in ("rank", "id", "score", "title", "snippet", "path", "page")
        }
        result["marks"] = [mark._asdict() for mark in self.marks]
        if explain:
            result["explanation"] = [share._asdict() for share in self.explanation]
        return result

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes its details along, since it cannot take the open index."""
        return {
            **self.__dict__,
            "_snippet": self._snippet,
            "explanation": self.explanation,
            "_evidence": None,
        }


def make_hits(sheet: Scoresheet, ranked: Ranked) -> list[Hit]:
    evidence, hits = Evidence(sheet), []
    for rank, (document, document_id, score) in enumerate(zip(*ranked, strict=True), 1):
        segment, number = sheet.snapshot.locate(document)
        path = segment.paths[segment.path_numbers[number]]
        hits.append(Hit(rank, document_id, score, segment.titles[number], path, evidence, document))
    return hits
