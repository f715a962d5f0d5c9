"""The workers' side of a build.

A chunk of documents becomes a draft: words and noun phrases, with what the parser can learn from them.
Once those observations are merged, drafts are parsed and inverted into segments.
"""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import read_arrays, serialise
from phrasedex.base.arrays import bounds_of, lengths_of, run_starts
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.parsers.counts import CountTable, merge
from phrasedex.models.text.identifiers import identifiers_among
from phrasedex.models.text.links import CONTINUES, IN_PHRASE
from phrasedex.models.text.sketch import Phrases, Sketch
from phrasedex.models.text.tokens import tokenize

from ..document import Document
from ..store.columns import as_section, section
from ..store.contents import Contents, Stream
from ..store.inversion import write_segment
from ..store.manifest import Manifest
from ..store.records import Arrival, Records
from ..store.segment import Segment
from .batching import Item, batched

CHUNK_CHARACTERS = 1_250_000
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


def slices(text: str, limit: int = CHUNK_CHARACTERS) -> Iterator[str]:
    """A long text cut at paragraphs, or failing that at sentences or words, to bound the memory of analysis."""
    start = 0
    while len(text) - start > limit:
        cuts = (
            text.rfind(mark, start + limit // 2, start + limit) for mark in ("\n\n", ".\n", ". ", "\n", " ")
        )
        end = next((cut + 1 for cut in cuts if cut >= 0), start + limit)
        yield text[start:end]
        start = end
    yield text[start:]


def _stream(sketch: Sketch) -> Stream:
    words = sketch.words
    uses = np.bincount(words.parts, minlength=len(words.part_keys))
    used = uses.nonzero()[0]
    uses[identifiers_among(words.vocabulary.spellings)] += len(
        words.parts
    )  # only that spelling shows its parts
    used = used[np.lexsort((-uses[used], words.part_keys[used]))]
    firsts = run_starts(words.part_keys[used])  # each key's most frequent spelling
    numbers = np.zeros(len(uses), np.uint32)
    numbers[used] = np.arange(len(firsts)).repeat(np.diff(firsts, append=len(used)))
    vocabulary = words.vocabulary.select(used[firsts].tolist())
    return Stream(words.part_keys[used[firsts]], vocabulary, numbers[words.parts], sketch.links)


class _Text(NamedTuple):
    """What is tokenized as one text. A document is its title, then each of its passages."""

    row: int  # its place among the chunk's titles and passages
    text: str
    continues: bool  # a sentence may run on into it, so that passages do not change the analysis


def _texts(arrivals: Sequence[Arrival]) -> Iterator[_Text]:
    texts = (
        (text, nth > 1)
        for arrival in arrivals
        for nth, text in enumerate([arrival.document.title, *arrival.passage_texts()])
    )
    for row, (text, continues) in enumerate(texts):
        yield from (_Text(row, piece, continues) for piece in slices(text))


def write_draft(path: Path, arrivals: Sequence[Arrival], analyzer: Analyzer, learn: bool) -> Piece:
    records = Records.of(arrivals)
    bounds = bounds_of(records.passage_counts + 1)
    word_counts = np.zeros(bounds[-1], np.intp)  # (titles and passages,)
    streams, traits, observations = [], [], []
    for batch in batched(((each, len(each.text)) for each in _texts(arrivals)), 2 * CHUNK_CHARACTERS):
        rows, texts, continues = zip(*batch, strict=True)
        sketch = analyzer.sketch(tokenize(texts, continues=np.array([False, *continues[1:]])))
        np.add.at(word_counts, list(rows), lengths_of(sketch.text_bounds))
        streams.append(_stream(sketch))
        traits.append(sketch.phrases.traits)
        if learn:
            observations.append(analyzer.parser.observe(sketch.phrases))
    titles = bounds[:-1]
    word_counts[titles + 1] += word_counts[titles]
    contents = Contents(
        records, Stream.concatenate(streams), np.delete(word_counts, titles), word_counts[titles]
    )
    observed = observations[0] if len(observations) == 1 else merge(observations)
    arrays = {
        **contents.to_arrays(),
        "traits": np.concatenate(traits),
        **as_section("observed", observed.to_arrays(gaps=False)),
    }
    # On a cluster a task can run twice, so its output appears whole or not at all.
    partial = path.with_name(f"{secrets.token_hex(8)}.partial")
    with partial.open("wb") as file:
        file.writelines(serialise({}, arrays))
    partial.replace(path)
    return Piece(path, len(arrivals), len(contents.lengths), int(contents.lengths.sum()))


def merge_observations(drafts: Sequence[Piece]) -> CountTable:
    return merge(
        CountTable.from_arrays(section(read_arrays(draft.path).arrays, "observed")) for draft in drafts
    )


def _parsed_draft(path: Path, analyzer: Analyzer) -> Contents:
    arrays = read_arrays(path).arrays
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
        if not is_draft:
            read_arrays(piece.path, verify=True)  # or damage would pass into a file with a good checksum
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
