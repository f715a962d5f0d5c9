"""The workers' side of a build.

A chunk of documents becomes a draft: words and noun phrases, with what the parser can learn from them.
Once those observations are merged, drafts are parsed and inverted into segments.
"""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import open_arrays, serialise
from phrasedex.base.batching import Item, batched
from phrasedex.base.checksums import CheckedArrays
from phrasedex.base.errors import FileError
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.parsers.counts import CountTable, merge
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.links import CONTINUES, IN_PHRASE
from phrasedex.models.text.sketch import Phrases

from ..document import Document
from ..store.columns import as_section
from ..store.contents import Contents
from ..store.inversion import write_segment
from ..store.manifest import Manifest
from ..store.records import Arrival, Records
from ..store.segment import Segment
from .analysis import analyse_records

CHUNK_CHARACTERS = 2_500_000
# Counted for each document besides its text, so that a chunk of empty ones is bounded too.
_DOCUMENT_OVERHEAD = 64


class Piece(NamedTuple):
    """A draft or a segment that goes into a new segment, without some of its documents."""

    path: Path
    documents: int
    passages: int
    words: int
    dropped: frozenset[int] = frozenset()
    renamed: tuple[tuple[int, str], ...] = ()  # documents with the ids that they get instead of their own


def chunks(items: Iterable[Item], document_of: Callable[[Item], Document]) -> Iterator[list[Item]]:
    def size(document: Document) -> int:
        return len(document.title) + len(document.text) + _DOCUMENT_OVERHEAD

    return batched(((item, size(document_of(item))) for item in items), CHUNK_CHARACTERS)


def write_draft(path: Path, arrivals: Sequence[Arrival], analyzer: Analyzer, learn: bool) -> Piece:
    passages = (text for each in arrivals for text in each.passage_texts())
    return _write(path, Records.of(arrivals), passages, analyzer, learn)


def rewrite_draft(path: Path, languages: Mapping[int, str], recipe: Recipe, learn: bool) -> Piece:
    """With some of its documents read in other languages. The new draft sorts where the old one did."""
    records = Records.from_arrays(_opened(path))
    for row, code in languages.items():
        records.strings["language"][row] = code
    return _write(path.with_suffix(".again.draft"), records, records.texts.strings(), recipe.load(), learn)


def _write(path: Path, records: Records, passages: Iterable[str], analyzer: Analyzer, learn: bool) -> Piece:
    contents, traits, observed = analyse_records(records, passages, analyzer, learn)
    arrays = {
        **contents.to_arrays(),
        "traits": traits,
        **as_section("observed", observed.to_arrays(gaps=False)),
    }
    # On a cluster a task can run twice, so its output appears whole or not at all.
    partial = path.with_name(f"{secrets.token_hex(8)}.partial")
    with partial.open("wb") as file:
        file.writelines(serialise({}, arrays, by_block=True))
    partial.replace(path)
    return Piece(path, len(contents.title_lengths), len(contents.lengths), int(contents.lengths.sum()))


def _opened(draft: Path) -> CheckedArrays:
    return open_arrays(draft, FileError)[1]


def merge_observations(drafts: Sequence[Piece]) -> CountTable:
    return merge(CountTable.from_arrays(_opened(draft.path).section("observed")) for draft in drafts)


def _parsed_draft(path: Path, analyzer: Analyzer) -> Contents:
    arrays = _opened(path)
    contents = Contents.from_arrays(arrays)
    stream = contents.stream
    inside = stream.links & IN_PHRASE > 0
    continues = np.append(stream.links & CONTINUES > 0, False)
    starts = (inside & ~continues[:-1]).nonzero()[0]
    lengths = (inside & ~continues[1:]).nonzero()[0] + 1 - starts
    phrases = Phrases(stream.keys[stream.words], arrays["traits"], starts, lengths)
    return contents._replace(stream=stream._replace(links=analyzer.link(phrases, stream.links)))


def build_segment(path: Path, pieces: Sequence[Piece], manifest: Manifest, scratch: Path) -> int:
    """Write one segment, and return how many documents it has."""
    analyzer = manifest.recipe(path.parent).load()
    parts = []
    for piece in pieces:
        is_draft = piece.path.suffix == ".draft"
        contents = _parsed_draft(piece.path, analyzer) if is_draft else Segment(piece.path).contents()
        for number, document_id in piece.renamed:
            contents.records.strings["ids"][number] = document_id
        if piece.dropped:
            contents = contents.select(~np.isin(np.arange(piece.documents), list(piece.dropped)))
        parts.append(contents)
    whole = Contents.concatenate(parts)
    del parts
    partial = scratch / f"{secrets.token_hex(8)}.partial"
    write_segment(partial, whole, manifest.fields)
    partial.replace(path)
    return len(whole.title_lengths)
