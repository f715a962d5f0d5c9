"""The library's handle on an index."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from phrasedex.base.errors import PhrasedexError, warn
from phrasedex.indexer.document import Document
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import checked_code
from phrasedex.models.readable import Analysis
from phrasedex.search.query.as_indexed import analyze_as_indexed
from phrasedex.search.ranking.settings import Ranking
from phrasedex.search.results.hits import Hit, Hits
from phrasedex.search.searcher import Searcher

# What writes an index imports Whoosh and multiprocessing, so it is imported on use.
if TYPE_CHECKING:
    from phrasedex.indexer.build.changes import Changes
    from phrasedex.indexer.build.writer import Writer

_DEFAULT_RANKING = Ranking()


class Index:
    """Get one from `Index.build` or `Index.open`. It sees the commit that it opened, and its own changes."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self._folder = Path(path).absolute()
        self._open_searcher: Searcher | None = Searcher(Snapshot.open(self._folder))

    @classmethod
    def open(cls, path: str | PathLike[str]) -> Index:
        return cls(path)

    @classmethod
    def build(
        cls,
        path: str | PathLike[str],
        documents: Iterable[Document] | str | PathLike[str],
        *,
        extractor: str | None = None,
        parser: str | None = None,
        models: Iterable[str | PathLike[str]] = (),
        jobs: int | None = None,
        ignore: bool = False,
    ) -> Index:
        """Index documents, or a file or folder of them. An earlier index at `path` is replaced on success."""
        from phrasedex.indexer.build.changes import put_documents
        from phrasedex.indexer.build.writer import ModelChoice, writing
        from phrasedex.indexer.readers import ReadOptions
        from phrasedex.indexer.sources.refresh import refresh

        choice = ModelChoice(extractor, parser, tuple(map(Path, models)), inherit=False)
        with writing(Path(path), choice, replace=True, jobs=jobs) as writer:
            if isinstance(documents, (str, PathLike)):
                changes = refresh(writer, [Path(documents)], ReadOptions(ignore=ignore))
            else:
                changes = put_documents(writer, documents, replace=False)
        _warn_of(changes)
        return cls(path)

    @property
    def _searcher(self) -> Searcher:
        if self._open_searcher is None:
            raise PhrasedexError(f"the index {self._folder} is closed")
        return self._open_searcher

    def search(
        self,
        query: str,
        k: int = 10,
        ranking: Ranking | None = None,
        *,
        passages: bool = False,
        inside: str | None = None,
        sort: str = "score",
    ) -> Hits:
        """With `passages` a hit is a passage, and with `inside` a passage of the document with that id."""
        searcher = self._searcher
        allowed = None if inside is None else searcher.only(inside)
        return searcher.search(
            query, k, ranking or _DEFAULT_RANKING, allowed, passages=passages or inside is not None, sort=sort
        ).hits

    def similar(self, id: str, k: int = 10, ranking: Ranking | None = None) -> list[Hit]:
        """The documents most like the one with this id."""
        return self._searcher.similar(id, k, ranking or _DEFAULT_RANKING).hits

    def analyze(self, text: str, *, language: str | None = None) -> Analysis:
        """With the models that analysed this index, in the likeliest of its languages or in the one named."""
        return analyze_as_indexed(self._searcher.snapshot, text, code=checked_code(language))

    def document(self, id: str) -> Document:
        snapshot = self._searcher.snapshot
        return snapshot.document(snapshot.number_of(id))

    def add(self, documents: Iterable[Document]) -> None:
        """Add documents in one commit. An id that the index has already is an error."""
        from phrasedex.indexer.build.changes import put_documents

        self._change(lambda writer: put_documents(writer, documents, replace=False))

    def update(self, documents: Iterable[Document]) -> None:
        """Add documents in one commit, each replacing any that has its id."""
        from phrasedex.indexer.build.changes import put_documents

        self._change(lambda writer: put_documents(writer, documents, replace=True))

    def remove(self, ids: str | Iterable[str]) -> None:
        from phrasedex.indexer.build.changes import remove_documents

        self._change(lambda writer: remove_documents(writer, [ids] if isinstance(ids, str) else ids))

    def refresh(self, *sources: str | PathLike[str], ignore: bool = False) -> None:
        """Index these files and folders, or with none, bring those that the index knows up to date."""
        from phrasedex.indexer.sources.refresh import refresh

        self._change(lambda writer: refresh(writer, list(map(Path, sources)), new_ones_ignore=ignore))

    def _change(self, change: Callable[[Writer], Changes]) -> None:
        from phrasedex.indexer.build.writer import changing

        with changing(self._searcher.snapshot.folder) as writer:
            changes = change(writer)
        self._open_searcher = Searcher(Snapshot.open(self._folder))
        _warn_of(changes)

    def info(self) -> dict[str, Any]:
        from phrasedex.indexer.maintenance import describe

        return describe(self._searcher.snapshot)

    def close(self) -> None:
        self._open_searcher = None

    def __len__(self) -> int:
        return self._searcher.snapshot.count

    def __contains__(self, id: object) -> bool:
        return id in self._searcher.snapshot.numbers

    def __enter__(self) -> Index:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _warn_of(changes: Changes) -> None:
    for problem in changes.problems:
        warn(str(problem))
