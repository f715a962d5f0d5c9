"""Writing a segment: analysed documents are turned into postings, field by field."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phrasedex.base.arrayfile import serialise, write_durably
from phrasedex.base.arrays import bounds_of, narrowest, ranges
from phrasedex.models.fields import Field

from .columns import Blocks, as_section
from .contents import Contents
from .forward import Forward
from .postings import DOCUMENT_BITS, HashedLists, Inverted, WordLists
from .segment import WORDS_PER_BLOCK

LEAD_WORDS = 20  # a word is prominent among this many first words, the title's included


def write_segment(path: Path, contents: Contents, fields: Sequence[Field]) -> None:
    stream, bounds = contents.stream, bounds_of(contents.lengths)
    starts = range(0, len(stream.keys), WORDS_PER_BLOCK)
    vocabulary = (stream.vocabulary.to_text(start, start + WORDS_PER_BLOCK) for start in starts)
    arrays = {
        **contents.records.to_arrays(),
        **as_section("entries", Blocks.pack(vocabulary, block_bytes=1)._asdict()),
        **as_section("forward", Forward.pack(stream.words, stream.links, bounds, len(stream.keys))),
    }
    words, count = contents.linked_words(), len(contents.lengths)
    owners = np.arange(count, dtype=np.uint32).repeat(contents.lengths)  # (words,) each one's document
    for field in fields:
        if field.storage == "listed":
            numbers = stream.words.astype(np.uint64) << np.uint64(DOCUMENT_BITS)
            prominent = np.append(
                words.in_titles, ranges(bounds[:-1], np.minimum(contents.lengths, LEAD_WORDS))
            )
            inverted = Inverted.of(numbers, owners)
            lists = WordLists.pack(stream.keys, inverted, Inverted.of(numbers[prominent], owners[prominent]))
        else:
            found = field.find(words)
            inverted = Inverted.of(found.keys, owners[found.first])
            lists = HashedLists.pack(inverted)
        documents, weights = inverted.documents, 1 + np.log(inverted.counts)
        lengths = np.bincount(documents, inverted.counts, count)
        squares = np.bincount(documents, weights * weights, count)
        arrays |= as_section(field.name, lists)
        arrays[f"lengths.{field.name}"] = narrowest(lengths.astype(np.intp))
        arrays[f"squares.{field.name}"] = squares.astype(np.float32)
    write_durably(path, serialise({"kind": "segment"}, arrays))
