"""Passages ranked in place of documents."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

import numpy as np

from phrasedex.base.arrays import NO_INTS, Floats
from phrasedex.base.errors import PhrasedexError
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import CONTEXT

from .parts import PassageScores
from .passages import match_passages
from .scoresheet import Scoresheet
from .settings import Ranking


def passage_id(snapshot: Snapshot, passage: int) -> str:
    """`ID#START-END`, by offsets into the document's text."""
    segment, number = snapshot.locate_passage(passage)
    document_id = snapshot.id_of(int(snapshot.passage_documents[passage]))
    return f"{document_id}#{segment.passages['starts'][number]}-{segment.passages['ends'][number]}"


def check_has_passages(snapshot: Snapshot, ranking: Ranking) -> None:
    if CONTEXT not in snapshot.fields:
        raise PhrasedexError(
            f"{snapshot.folder} has format 1, which has no passages; `phrasedex upgrade` adds them"
        )
    if ranking.model != "bm25":
        raise PhrasedexError(f"passages are scored by BM25, not by the {ranking.model} model")


def score_passages(sheet: Scoresheet) -> Floats:
    """(passages,) each scores what its document would, if that passage were its best.

    A ranking that scores whole documents gives plain BM25 among passages instead, and the sheet then explains that.
    """
    documents, totals = sheet.snapshot.passage_documents, sheet.totals
    if sheet.passages is None and sheet.asked and sheet.asked.wanted.weights:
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


def top_passages(
    snapshot: Snapshot, scores: Floats, k: int, passes: Callable[[int], bool] | None = None
) -> list[int]:
    """Ties go by id, descending, and then by place."""
    candidates = (scores > 0).nonzero()[0]
    if passes is None and len(candidates) > k:
        candidates = candidates[scores[candidates] >= np.partition(scores[candidates], -k)[-k]]
    documents = snapshot.passage_documents[candidates].tolist()
    rows = zip(
        scores[candidates].tolist(), map(snapshot.id_of, documents), (-candidates).tolist(), strict=True
    )
    ordered = (-negated for _, _, negated in sorted(rows, reverse=True))
    return list(islice(filter(passes, ordered) if passes else ordered, k))
