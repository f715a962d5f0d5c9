"""The labels of a segment's documents as words, each with the passage that it is filed under.

Labels are short, so they are analysed again from the records whenever a segment is written.
"""

from __future__ import annotations

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, get_args

import numpy as np

from phrasedex.base.arrays import NO_INTS, NO_KEYS, Ints, bounds_of, lengths_of, ranges
from phrasedex.models.fields import LinkedWords, Stems
from phrasedex.models.fields.field import ALL, Source
from phrasedex.models.languages import main_language
from phrasedex.models.text.identifiers import name_as_words, split_identifier
from phrasedex.models.text.links import AFTER_GAP, OPENS_SENTENCE
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.vocabulary import Vocabulary
from phrasedex.models.text.words import find_words

from ..passages import open_sections
from .records import Outline, Records

_LONGEST_LABEL = 300  # characters
# Such as "3.2" or "Chapter 4."
_NUMBERING = re.compile(r"^(?:[^\W\d]{5,9}\s(?=(?:\d+|[A-Z])\.\s))?(?:[A-Z](?=\.)|\d+)(?:\.\d+)*\.?\s+")
_ASIDE = re.compile(r"\s+(?:\([^()]*\)$|[—|]\s.*)")
_EXTENSION = re.compile(r"(?<=[^/])\.[A-Za-z][A-Za-z\d]{0,7}?(?:\.(?:gz|bz2|xz|zst))?$")


class Label(NamedTuple):
    source: Source
    passage: int
    text: str
    language: str


class FiledWords(NamedTuple):
    words: LinkedWords
    passages: Ints  # (words,)


def _document_labels(title: str, outline: Outline, starts: list[int]) -> Iterator[tuple[Source, int, str]]:
    """Passages count from the document's first."""
    yield from (("wholes", 0, each) for each in _wordings(title))
    if outline.name:
        bare_name = _EXTENSION.sub("", outline.name)  # or the word "pdf" would find every PDF
        yield "names", 0, name_as_words(bare_name)
        for name in dict.fromkeys([bare_name, outline.name]):
            yield "wholes", 0, name.rpartition("/")[2]
    for section in outline.sections:
        passage = bisect_right(starts, section.start) - 1
        yield "headings", passage, section.heading
        yield from (("wholes", passage, each) for each in _wordings(section.heading))
    for passage, sections in enumerate(open_sections(outline.sections, [*starts[1:], sys.maxsize])):
        if passage:  # the first has the title among its own words
            yield "context", passage, title
        yield from (("context", passage, each.heading) for each in sections if each.start < starts[passage])


def _wordings(label: str) -> set[str]:
    """What a person might type for a whole label: without its number or its aside, and with identifiers apart."""
    unnumbered = _NUMBERING.sub("", label[:_LONGEST_LABEL])
    return {label, unnumbered, _ASIDE.sub("", unnumbered), " ".join(split_identifier(unnumbered))}


def _labels(records: Records) -> Iterator[Label]:
    starts, bounds = records.passages["starts"].tolist(), bounds_of(records.passage_counts).tolist()
    rows = zip(
        records.strings["titles"], records.outlines.strings(), records.strings["language"], strict=True
    )
    for (title, outline, language), (first, end) in zip(rows, pairwise(bounds), strict=True):
        for source, passage, text in _document_labels(title, Outline.from_json(outline), starts[first:end]):
            if text:
                yield Label(source, first + max(passage, 0), text[:_LONGEST_LABEL], language)


def label_words(records: Records) -> tuple[dict[Source, FiledWords], Vocabulary]:
    """By source, and the words of the file names. Each label opens a sentence."""
    labels = list(_labels(records))
    rows: dict[tuple[str, str], int] = {}  # of distinct labels, since context repeats
    keys, lengths, parts, vocabularies = [NO_KEYS], [NO_INTS], [NO_INTS], [Vocabulary([], [])]
    for language in {label.language for label in labels}:
        texts = list(dict.fromkeys(label.text for label in labels if label.language == language))
        rows |= {(language, text): row for row, text in enumerate(texts, len(rows))}
        tokens = tokenize(texts, language=main_language(language))
        words = find_words(tokens)
        keys.append(words.keys)
        lengths.append(lengths_of(words.tokens.searchsorted(tokens.texts)))
        parts.append(words.parts + sum(len(each.stems) for each in vocabularies))
        vocabularies.append(words.vocabulary)
    all_keys, all_lengths, all_parts = np.concatenate(keys), np.concatenate(lengths), np.concatenate(parts)
    vocabulary = Vocabulary.concatenate(vocabularies)

    def filed(source: Source) -> FiledWords:
        own = [label for label in labels if label.source == source]
        chosen = np.array([rows[label.language, label.text] for label in own], np.intp)
        sizes = all_lengths[chosen]
        positions, links = ranges(bounds_of(all_lengths)[chosen], sizes), np.zeros(sizes.sum() + 1, np.uint8)
        links[bounds_of(sizes)] = OPENS_SENTENCE | AFTER_GAP
        words = LinkedWords(
            all_keys[positions], links[:-1], lambda chosen: Stems(vocabulary, all_parts[positions[chosen]])
        )
        return FiledWords(words, np.array([label.passage for label in own], np.intp).repeat(sizes))

    by_source = {source: filed(source) for source in get_args(Source) if source != "text"}
    return by_source, vocabulary.select(np.unique(by_source["names"].words.stems(ALL).rows).tolist())
