"""Passages ranked in place of documents."""

from __future__ import annotations

from phrasedex.base.arrays import NO_INTS, Floats, Ints
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import CONTEXT

from .parts import PassageScores
from .passages import match_passages
from .scoresheet import Scoresheet
from .settings import Ranking
from .top import best_places


def passage_id(snapshot: Snapshot, passage: int) -> str:
    """`ID#START-END`, by offsets into the document's text."""
    segment, number = snapshot.locate_passage(passage)
    document_id = snapshot.id_of(int(snapshot.passage_documents[passage]))
    start = int(segment.passages["starts"][number])
    return f"{document_id}#{start}-{start + len(segment.texts.string(number).rstrip())}"


def check_has_passages(snapshot: Snapshot, ranking: Ranking) -> None:
    if CONTEXT not in snapshot.fields:
        oldest = min(snapshot.members, key=lambda member: member.commit.manifest.format)
        raise PhrasedexError(
            f"{oldest.folder} has format 1, which has no passages; `phrasedex upgrade` adds them"
        )
    if ranking.model != "bm25":
        raise PhrasedexError(f"passages are scored by BM25, not by the {ranking.model} model")


def score_passages(sheet: Scoresheet) -> Floats:
    """(passages of the shortlist,) each scores what its document would, if that passage were its best.

    A ranking that scores whole documents gives plain BM25 among passages instead, and the sheet then explains that.
    """
    documents, totals = sheet.shortlist.passage_documents, sheet.totals
    if sheet.passages is None and sheet.asked.wanted.weights:
        part = match_passages(sheet, sheet.ranking.k1)
        own = part.totals(len(documents))
        sheet.parts, sheet.passages = (
            [part._replace(numbers=documents[part.numbers])],
            PassageScores([part], own, NO_INTS),
        )
        plain: Floats = own * (totals > 0)[documents]
        return plain
    if sheet.passages is None:  # the query has conditions and no words
        return totals[documents]
    own, best = sheet.passages.totals, sheet.passages.best
    counts = own > 0
    counts[best] = True
    scores: Floats = (totals[documents] + (own - own[best][documents])) * (counts & (totals > 0)[documents])
    return scores


def passage_depth(k: int, ranking: Ranking) -> int | None:
    """Plain BM25 among passages has no ceilings, so then all that match are scored."""
    return k if ranking.passage_weight else None


def top_passages(sheet: Scoresheet, scores: Floats, k: int) -> Ints:
    """Their places in the shortlist. Ties go by id, descending, and then by place."""
    shortlist = sheet.shortlist
    places = best_places(scores, k, sheet.snapshot, shortlist.documents[shortlist.passage_documents])
    sheet.check_above_ceiling(k, scores[places[-1]] if len(places) == k else 0)
    return places
