"""The workers' side of a build.

A chunk of documents becomes a draft: words and noun phrases, with what the parser can learn from them.
Once those observations are merged, drafts are parsed and inverted into segments.
"""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrayfile import read_arrays, serialise
from phrasedex.base.arrays import bounds_of, lengths_of, run_starts
from phrasedex.models.analyzer import Analyzer
from phrasedex.models.languages import Language, main_language
from phrasedex.models.parsers.counts import CountTable, merge
from phrasedex.models.recipe import Recipe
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


def _batches(records: Records, passages: Iterable[str]) -> Iterator[tuple[Language, list[_Text]]]:
    by_language: dict[Language, list[_Text]] = {}
    remaining, rows = iter(passages), count()
    for title, code, size in zip(
        records.strings["titles"], records.strings["language"], records.passage_counts.tolist(), strict=True
    ):
        own = by_language.setdefault(main_language(code), [])
        for nth, text in enumerate([title, *islice(remaining, size)]):
            row = next(rows)
            own += [_Text(row, piece, nth > 1) for piece in slices(text)]
    for language, texts in by_language.items():
        for batch in batched(((each, len(each.text)) for each in texts), 2 * CHUNK_CHARACTERS):
            yield language, batch


def write_draft(path: Path, arrivals: Sequence[Arrival], analyzer: Analyzer, learn: bool) -> Piece:
    passages = (text for each in arrivals for text in each.passage_texts())
    return _write(path, Records.of(arrivals), passages, analyzer, learn)


def rewrite_draft(path: Path, languages: list[str], recipe: Recipe, learn: bool) -> Piece:
    """With its documents read in other languages. The new draft sorts where the old one did."""
    records = Records.from_arrays(read_arrays(path).arrays)
    records.strings["language"] = languages
    return _write(path.with_suffix(".again.draft"), records, records.texts.strings(), recipe.load(), learn)


def _write(path: Path, records: Records, passages: Iterable[str], analyzer: Analyzer, learn: bool) -> Piece:
    bounds = bounds_of(records.passage_counts + 1)
    streams, traits, observations, rows, lengths = [], [], [], [], []
    for language, batch in _batches(records, passages):
        own_rows, texts, continues = zip(*batch, strict=True)
        sketch = analyzer.sketch(
            tokenize(texts, language=language, continues=np.array([False, *continues[1:]]))
        )
        rows.append(np.array(own_rows))
        lengths.append(lengths_of(sketch.text_bounds))
        streams.append(_stream(sketch))
        traits.append(sketch.phrases.traits)
        if learn:
            observations.append(analyzer.observe(sketch.phrases))
    text_rows, text_lengths = np.concatenate(rows), np.concatenate(lengths)
    stream, word_traits = Stream.concatenate(streams), np.concatenate(traits)
    if (
        text_rows[1:] < text_rows[:-1]
    ).any():  # languages alternate, so the words go back into the documents' order
        order = text_rows.repeat(text_lengths).argsort(kind="stable")
        stream, word_traits = (
            stream._replace(words=stream.words[order], links=stream.links[order]),
            word_traits[order],
        )
    word_counts = np.zeros(bounds[-1], np.intp)  # (titles and passages,)
    np.add.at(word_counts, text_rows, text_lengths)
    titles = bounds[:-1]
    word_counts[titles + 1] += word_counts[titles]
    contents = Contents(records, stream, np.delete(word_counts, titles), word_counts[titles])
    observed = observations[0] if len(observations) == 1 else merge(observations)
    arrays = {
        **contents.to_arrays(),
        "traits": word_traits,
        **as_section("observed", observed.to_arrays(gaps=False)),
    }
    # On a cluster a task can run twice, so its output appears whole or not at all.
    partial = path.with_name(f"{secrets.token_hex(8)}.partial")
    with partial.open("wb") as file:
        file.writelines(serialise({}, arrays))
    partial.replace(path)
    return Piece(path, len(titles), len(contents.lengths), int(contents.lengths.sum()))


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
