"""Writing a segment: analysed documents are turned into postings, field by field."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import serialise
from phrasedex.base.arrays import Array, Ints, bounds_of, lengths_of, narrowest, ranges
from phrasedex.base.durable import write_durably
from phrasedex.models.fields import Field
from phrasedex.models.text.vocabulary import Vocabulary

from ..document import encode
from .blocks import Blocks
from .columns import Coded, as_section
from .contents import Contents
from .dictionary import Dictionary, count_words
from .fingerprints import fingerprints
from .forward_packing import pack_forward
from .hashed_lists import Filed, HashedLists, Layout
from .labels import FiledWords, label_words
from .libraries import characters_in, record_of
from .manifest import FORMAT
from .records import NUMBER_COLUMNS, Records
from .word_lists import WordLists, invert_words

_COLUMNS = (
    *NUMBER_COLUMNS,
    "lengths.",
    "squares.",
    "sizes.",
    "passages.",
    "titles.bounds",
    "forward.title_sizes",
)
LEAD_WORDS = 20  # a word is prominent among this many first words, the title's included


def write_segment(path: Path, contents: Contents, fields: Sequence[Field]) -> None:
    records = contents.records
    sources, name_words = label_words(records)
    passages = np.arange(len(contents.lengths), dtype=np.int32).repeat(contents.lengths)
    sources["text"] = FiledWords(contents.linked_words(), passages)
    arrays = {
        **_stored_arrays(records, name_words),
        "fingerprints": fingerprints(sources["text"].words.keys, contents.document_bounds),
        **as_section("forward", pack_forward(contents)),
    }
    for field in fields:
        if field.storage == "listed":
            arrays |= _word_arrays(field, sources[field.source], name_words, contents)
        elif not field.host:
            guest = next((each for each in fields if each.host == field.name), None)
            arrays |= _hashed_arrays(field, guest, sources[field.source], contents)
    settings = {"kind": "segment", "format": FORMAT, **record_of(arrays["characters"])}
    write_durably(path, serialise(settings, arrays | _constants(arrays), by_block=True))


def _constants(arrays: dict[str, Array]) -> dict[str, Array]:
    """Many columns are the same for all of a collection's documents."""
    names = (name for name in arrays if name.startswith(_COLUMNS) or name.endswith("_numbers"))
    columns = {name: arrays[name] for name in names if len(arrays[name])}
    return {
        name: np.broadcast_to(each[0], each.shape)
        for name, each in columns.items()
        if (each == each[0]).all()
    }


def _stored_arrays(records: Records, name_words: Vocabulary) -> dict[str, Array]:
    text, labels = (
        records.texts.inflated(),
        encode("".join([*records.strings["titles"], *name_words.spellings])),
    )
    kept = records._replace(texts=Blocks.pack_tightly(text, records.texts.arrays["sizes"]))
    return kept.to_arrays() | {"characters": characters_in([labels, text])}


def _word_arrays(
    field: Field, filed: FiledWords, name_words: Vocabulary, contents: Contents
) -> dict[str, Array]:
    stream, bounds, documents = contents.stream, contents.document_bounds, contents.passage_documents
    leading = ranges(bounds[:-1], np.minimum(lengths_of(bounds), LEAD_WORDS))
    postings = invert_words(
        stream.words, filed.passages, np.append(filed.words.in_titles, leading), len(stream.keys)
    )
    languages = Coded.unpack("language", Coded.pack("language", contents.records.strings["language"]))
    by_document = postings.summed(documents)
    counts = count_words(postings, by_document, languages.codes[documents], len(languages.distinct))
    return {
        **as_section(field.name, WordLists.pack(stream.keys, postings)),
        **as_section(
            "dictionary", Dictionary.pack(stream.vocabulary, name_words, counts, list(languages.distinct))
        ),
        **_sizes(field, by_document.numbers, by_document.counts, len(bounds) - 1),
    }


def _hashed_arrays(
    host: Field, guest: Field | None, filed: FiledWords, contents: Contents
) -> dict[str, Array]:
    def occurrences(field: Field | None) -> Filed:
        found = field and field.find(filed.words)
        return Filed(found.keys, filed.passages.take(found.first)) if found else Filed()

    own, shared = occurrences(host), occurrences(guest)
    layout = Layout.of(max(len(own.keys), len(shared.keys)), len(contents.lengths))
    cells = layout.tally(own, shared)
    arrays = as_section(host.name, HashedLists.pack(layout, cells))
    if host.source != "text":
        return arrays | {
            f"sizes.{host.name}": narrowest(np.bincount(filed.passages, minlength=len(contents.lengths)))
        }
    documents = contents.passage_documents.take(cells.passages)
    is_first = np.ones(len(documents) + 1, bool)
    is_first[1:-1] = (cells.terms[1:] != cells.terms[:-1]) | (documents[1:] != documents[:-1])
    runs = is_first.nonzero()[0]
    for field, counts in ((host, cells.host_counts), (guest, cells.guest_counts)):
        if field:
            totals = lengths_of(bounds_of(counts).take(runs))
            arrays |= _sizes(field, documents.take(runs[:-1]), totals, len(contents.title_lengths))
    return arrays


def _sizes(field: Field, documents: Ints, counts: Ints, size: int) -> dict[str, Array]:
    """From the count of each term in each document."""
    documents = documents.astype(np.intp)
    arrays: dict[str, Array] = {f"lengths.{field.name}": narrowest(np.bincount(documents, counts, size))}
    if field.is_ranked:
        by_count = np.append(0, (1 + np.log(np.arange(1, counts.max(initial=0) + 1))) ** 2)
        arrays[f"squares.{field.name}"] = np.bincount(documents, by_count.take(counts), size).astype(
            np.float32
        )
    return arrays
