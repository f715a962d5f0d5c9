"""A finished scoresheet to the hits that were asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from phrasedex.base.arrays import Flags

from ..query.terms import Query
from ..query.text_phrase import TextPhrase
from ..ranking.passage_lists import passage_depth, score_passages, top_passages
from ..ranking.scoresheet import Scoresheet
from ..ranking.settings import Ranking, is_on
from .evidence import Evidence
from .hits import Hits, make_hits
from .listing import list_documents, listed_depth, order_of


class Answer(NamedTuple):
    hits: Hits
    remarks: list[str]  # on how the query was read, or why it found nothing
    text: str = ""  # the query as it ranked: without its syntax, completed and corrected
    query: Query | None = None  # its analysis
    documents: Sequence[int] = ()  # the hits' numbers in the index
    evidence: Evidence | None = None
    is_complete: bool = True  # a phrase in any wording is checked in the best documents only
    corrections: Mapping[str, str] = {}  # the words that were searched in place of some as typed
    suggestion: str | None = None  # the whole query with those, and with corrections that are less sure

    @property
    def matching(self) -> Flags | None:
        """(documents,) all that match, unless `is_complete` is false."""
        return self.evidence.matching if self.evidence else None


class Listing(NamedTuple):
    """What to list of a query's matches."""

    k: int
    passages: bool = False  # in place of documents
    sort: str = "score"
    counted: bool = False  # check a phrase in more documents than are listed, so that `matching` says more

    def depth(self, ranking: Ranking) -> int | None:
        """How many of the best documents it needs. The newest may be any that match."""
        if self.sort != "score":
            return None
        return (
            passage_depth(self.k, ranking) if self.passages else listed_depth(self.k, is_on(ranking, "fold"))
        )


def answer_from(sheet: Scoresheet, listing: Listing, phrases: Sequence[TextPhrase] = ()) -> Answer:
    """`phrases` are those that the query requires."""
    return (_of_passages if listing.passages else _of_documents)(sheet, listing, phrases)


def _of_documents(sheet: Scoresheet, listing: Listing, phrases: Sequence[TextPhrase]) -> Answer:
    scored, evidence = sheet.shortlist.documents, Evidence(sheet, phrases)
    order = order_of(sheet.snapshot, sheet.totals, listing.sort, scored)
    documents, evidence.duplicates = list_documents(sheet, order, listing.k, is_on(sheet.ranking, "fold"))
    hits = make_hits(evidence, documents, sheet.totals[scored.searchsorted(documents)].tolist())
    return Answer(hits, [], documents=documents, evidence=evidence)


def _of_passages(sheet: Scoresheet, listing: Listing, phrases: Sequence[TextPhrase]) -> Answer:
    shortlist, scores = sheet.shortlist, score_passages(sheet)
    owners = shortlist.documents[shortlist.passage_documents]
    evidence = Evidence(sheet, phrases)  # only now, since scoring passages may add to the sheet
    if phrases:
        scores = scores * evidence.having_phrase(shortlist.passages, scores > 0)
    places = top_passages(sheet, order_of(sheet.snapshot, scores, listing.sort, owners), listing.k)
    documents = owners[places].tolist()
    hits = make_hits(evidence, documents, scores[places].tolist(), shortlist.passages[places].tolist())
    return Answer(hits, [], documents=documents, evidence=evidence)
