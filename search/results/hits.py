"""What a search gives back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from phrasedex.indexer.store.records import day_text
from phrasedex.models.fields import Term

from .evidence import Evidence, Share
from .matches import marked_terms
from .places import Place, make_places
from .snippets import Mark

_JSON_KEYS = ("rank", "id", "score", "title", "path")
_PAGE = 10


class Duplicate(NamedTuple):
    id: str
    path: str


class _Facts(NamedTuple):
    date: str | None
    language: str | None
    kind: str | None
    row: int | None
    member: str | None


class _Page:
    """Some hits that follow each other. Their places are made together, which is far quicker than one by one."""

    def __init__(self, evidence: Evidence, documents: Sequence[int], listed: Sequence[int] | None) -> None:
        """`listed` are their passages, where those are listed in place of documents."""
        self.evidence, self._documents, self._listed = evidence, documents, listed

    @cached_property
    def _passages(self) -> list[list[int]]:
        return (
            [[each] for each in self._listed]
            if self._listed
            else list(map(self.evidence.best_passages, self._documents))
        )

    @cached_property
    def _shares(self) -> list[dict[Term, float]]:
        return list(map(marked_terms, self.evidence.term_shares(self._documents)))

    def _places_of(self, passages: list[list[int]]) -> list[list[Place]]:
        shares = [each for each, own in zip(self._shares, passages, strict=True) for _ in own]
        evidence, numbers = self.evidence, list(chain.from_iterable(passages))
        places = iter(make_places(evidence.snapshot, numbers, shares, evidence.phrases))
        return [list(islice(places, len(own))) for own in passages]

    @cached_property
    def all_places(self) -> list[list[Place]]:
        return self._places_of(self._passages)

    @cached_property
    def best_places(self) -> list[Place]:
        """Many callers want no others."""
        found = vars(self).get("all_places") or self._places_of([own[:1] for own in self._passages])
        return [own[0] for own in found]


@dataclass(frozen=True)
class Hit:
    """All but the first five fields are worked out when first asked for, even after the index is closed."""

    rank: int
    id: str
    score: float
    title: str
    path: str
    _page: _Page = field(repr=False, compare=False)
    _number: int = field(repr=False, compare=False)
    _passage: int | None = field(default=None, repr=False)  # where passages are listed in place of documents

    @cached_property
    def _place(self) -> Place:
        return self._page.best_places[(self.rank - 1) % _PAGE]

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The document's next best passages."""
        return tuple(self._page.all_places[(self.rank - 1) % _PAGE][1:])

    @cached_property
    def _facts(self) -> _Facts:
        segment, number = self._page.evidence.snapshot.locate(self._number)
        language, kind = (segment.coded[name].string(number) or None for name in ("language", "kind"))
        date, row = (int(segment.numbers[name][number]) for name in ("dates", "rows"))
        return _Facts(
            day_text(date) or None, language, kind, row or None, segment.outline(number).member or None
        )

    @cached_property
    def duplicates(self) -> tuple[Duplicate, ...]:
        """The near-duplicates that were folded into this hit."""
        snapshot, copies = self._page.evidence.snapshot, self._page.evidence.duplicates.get(self._number, ())
        paths = (segment.coded["path"].string(number) for segment, number in map(snapshot.locate, copies))
        return tuple(map(Duplicate, snapshot.ids_of(copies), paths))

    @cached_property
    def explanation(self) -> tuple[Share, ...]:
        """The parts of the score, largest first. They add up to it."""
        return self._page.evidence.shares(self._number, self._passage)

    @property
    def snippet(self) -> str:
        return self._place.snippet

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self._place.marks

    @property
    def start(self) -> int:
        """With `end`, the best passage as offsets into the document's text."""
        return self._place.start

    @property
    def end(self) -> int:
        return self._place.end

    @property
    def section(self) -> str | None:
        return self._place.section

    @property
    def page(self) -> int | None:
        return self._place.page

    @property
    def line(self) -> int | None:
        return self._place.line

    @property
    def url(self) -> str | None:
        return self._place.url

    @property
    def date(self) -> str | None:
        return self._facts.date

    @property
    def language(self) -> str | None:
        return self._facts.language

    @property
    def kind(self) -> str | None:
        return self._facts.kind

    @property
    def row(self) -> int | None:
        return self._facts.row

    @property
    def member(self) -> str | None:
        """Its own path inside the archive or message at `path`."""
        return self._facts.member

    def as_dict(self, explain: bool = False) -> dict[str, Any]:
        places = [place.as_dict() for place in self.places]  # first, since that makes the best place too
        result = (
            {name: getattr(self, name) for name in _JSON_KEYS} | self._place.as_dict() | self._facts._asdict()
        )
        result["places"] = places
        result["duplicates"] = [each._asdict() for each in self.duplicates]
        if explain:
            result["explanation"] = [share._asdict() for share in self.explanation]
        return result

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes its details along, since it cannot take the open index."""
        details = {
            name: getattr(self, name) for name in ("_place", "places", "_facts", "duplicates", "explanation")
        }
        return {**self.__dict__, **details, "_page": None}


class Hits(list[Hit]):
    """`remarks` say how the query was read, such as that a word was corrected, or why it found nothing."""

    remarks: Sequence[str] = ()


def make_hits(
    evidence: Evidence,
    documents: Sequence[int],
    scores: Iterable[float],
    passages: Sequence[int] | None = None,
) -> Hits:
    hits, ids = Hits(), evidence.snapshot.ids_of(documents)
    pages = [
        _Page(evidence, documents[start : start + _PAGE], passages and passages[start : start + _PAGE])
        for start in range(0, len(documents), _PAGE)
    ]
    for nth, (document, score) in enumerate(zip(documents, scores, strict=True)):
        segment, number = evidence.snapshot.locate(document)
        path, passage = segment.coded["path"].string(number), None if passages is None else passages[nth]
        hits.append(
            Hit(
                nth + 1, ids[nth], score, segment.titles[number], path, pages[nth // _PAGE], document, passage
            )
        )
    return hits
