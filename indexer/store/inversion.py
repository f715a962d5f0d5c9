"""Writing a segment: analysed documents are turned into postings, field by field."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import serialise
from phrasedex.base.arrays import Array, bounds_of, lengths_of, narrowest, ranges
from phrasedex.base.durable import write_durably
from phrasedex.models.fields import Field

from ..document import encode
from .columns import Blocks, as_section
from .contents import Contents
from .fingerprints import fingerprints
from .forward import Forward
from .labels import FiledWords, label_words
from .libraries import characters_in, record_of
from .manifest import FORMAT
from .postings import PASSAGE_BITS, HashedLists, Inverted, WordLists
from .segment import WORDS_PER_BLOCK

LEAD_WORDS = 20  # a word is prominent among this many first words, the title's included


def write_segment(path: Path, contents: Contents, fields: Sequence[Field]) -> None:
    stream, records = contents.stream, contents.records
    starts = range(0, len(stream.keys), WORDS_PER_BLOCK)
    vocabulary = (stream.vocabulary.to_text(start, start + WORDS_PER_BLOCK) for start in starts)
    sources, name_words = label_words(records)
    passages = np.arange(len(contents.lengths), dtype=np.uint32).repeat(contents.lengths)
    sources["text"] = FiledWords(contents.linked_words(), passages)
    arrays = {
        **records.to_arrays(),
        "fingerprints": fingerprints(sources["text"].words.keys, contents.document_bounds),
        **as_section("entries", Blocks.pack(vocabulary, block_bytes=1)._asdict()),
        **as_section("name_words", Blocks.pack([name_words.to_text()])._asdict()),
        **as_section(
            "forward", Forward.pack(stream.words, stream.links, bounds_of(contents.lengths), len(stream.keys))
        ),
    }
    for field in fields:
        arrays |= _field_arrays(field, sources[field.source], contents)
    labels = encode("".join([*records.strings["titles"], *name_words.spellings]))
    arrays["characters"] = characters_in(chain([labels], records.texts.inflated()))
    settings = {"kind": "segment", "format": FORMAT, **record_of(arrays["characters"])}
    write_durably(path, serialise(settings, arrays, by_block=True))


def _field_arrays(field: Field, filed: FiledWords, contents: Contents) -> dict[str, Array]:
    if field.storage == "listed":
        numbers = contents.stream.words.astype(np.uint64) << np.uint64(PASSAGE_BITS)
        bounds = contents.document_bounds
        leading = ranges(bounds[:-1], np.minimum(lengths_of(bounds), LEAD_WORDS))
        prominent = np.append(filed.words.in_titles, leading)
        inverted = Inverted.of(numbers, filed.passages)
        lists = WordLists.pack(
            contents.stream.keys, inverted, Inverted.of(numbers[prominent], filed.passages[prominent])
        )
    else:
        found = field.find(filed.words)
        inverted = Inverted.of(found.keys, filed.passages[found.first])
        lists = HashedLists.pack(inverted)
    arrays = as_section(field.name, lists)
    if field.source != "text":
        return arrays | {
            f"sizes.{field.name}": narrowest(np.bincount(filed.passages, minlength=len(contents.lengths)))
        }
    count = len(contents.title_lengths)
    whole = inverted.by_document(np.arange(count).repeat(contents.records.passage_counts))
    documents, weights = whole.passages, 1 + np.log(whole.counts)
    arrays[f"lengths.{field.name}"] = narrowest(np.bincount(documents, whole.counts, count))
    arrays[f"squares.{field.name}"] = np.bincount(documents, weights * weights, count).astype(np.float32)
    return arrays
