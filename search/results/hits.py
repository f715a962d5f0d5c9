"""What a search gives back."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from .snippets import Mark, Snippet


class Share(NamedTuple):
    """One term's part of a score. `origin` is query, feedback or neighbours."""

    field: str
    term: str
    score: float
    origin: str = "query"


class Evidence(Protocol):
    def snippet(self, document: int) -> Snippet: ...

    def shares(self, document: int) -> tuple[Share, ...]: ...


@dataclass(frozen=True)
class Hit:
    """The snippet and the explanation are worked out when first asked for, even after the index is closed."""

    rank: int
    id: str
    score: float
    title: str
    path: str
    _source: tuple[Evidence, int] = field(repr=False, compare=False)

    @cached_property
    def _snippet(self) -> Snippet:
        evidence, document = self._source
        return evidence.snippet(document)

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
        evidence, document = self._source
        return evidence.shares(document)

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
        return {**self.__dict__, "_snippet": self._snippet, "explanation": self.explanation, "_source": None}
