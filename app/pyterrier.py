"""Phrasedex as a PyTerrier retriever. It needs the `pyterrier` extra, and no Java."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from phrasedex.base.errors import PhrasedexError, import_extra
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.ranking.settings import Ranking
from phrasedex.search.searcher import Searcher, check_depth

__all__ = ["Retriever"]

_Transformer: Any = import_extra("pyterrier", "pyterrier", "phrasedex.pyterrier").Transformer


class Retriever(_Transformer):  # type: ignore[misc]
    """Takes `qid` and `query`; adds `docno`, `score` and `rank`, which counts from 0 as PyTerrier's does."""

    def __init__(
        self, index: str | PathLike[str], ranking: Ranking | None = None, num_results: int = 1000
    ) -> None:
        check_depth(num_results)
        self._searcher = Searcher(Snapshot.open(Path(index).absolute()))
        self.ranking, self.num_results = ranking or Ranking(), num_results

    def transform(self, inp: Any) -> Any:
        if not {"qid", "query"} <= set(inp.columns):
            raise PhrasedexError(
                f"the topics need the columns qid and query, not {', '.join(map(str, inp.columns))}"
            )
        topics = inp.drop(columns=["docno", "docid", "score", "rank"], errors="ignore").drop_duplicates("qid")
        rows = []
        columns: dict[str, list[Any]] = {"docno": [], "score": [], "rank": []}
        for row, text in enumerate(topics["query"].fillna("")):
            ranked = self._searcher.rank(
                self._searcher.topic_query(text, self.ranking), self.ranking, self.num_results
            )
            rows += [row] * len(ranked.ids)
            columns["docno"] += ranked.ids
            columns["score"] += ranked.scores
            columns["rank"] += range(len(ranked.ids))
        return (
            topics.iloc[rows]
            .reset_index(drop=True)
            .assign(**columns)
            .astype({"docno": str, "score": float, "rank": int})
        )

    def __repr__(self) -> str:
        return f"Phrasedex({self.ranking.model}, {self.ranking.variant}, feedback={self.ranking.feedback})"
