"""Running an extractor over sentences that someone else has tokenized."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from phrasedex.base.errors import FileError

from .analyzer import Analyzer
from .extractors.boundary.model import BoundaryExtractor
from .tagging.tagger import Tagger
from .tagging.training import tagged_tokens
from .text.tagset import TAGS
from .text.tokens import from_sentences, spans_by_text
from .treebanks.columns import LABEL, Row, labels_in, noun_spans, read_rows
from .treebanks.sentence import Sentence, Span


class ColumnFile(NamedTuple):
    """A word in the first column, a tag in the second if there is one, and gold labels after those."""

    rows: list[list[Row]]
    sentences: list[Sentence]

    @classmethod
    def read(cls, path: Path, encoding: str | None, needs_tags: bool, needs_gold: bool) -> ColumnFile:
        rows = list(read_rows(path, encoding))
        if not rows:
            raise FileError(path, "holds no sentences")
        line, first = rows[0][0]
        has_tags = len(first) > 2 or (len(first) == 2 and not LABEL.fullmatch(first[1]))
        if needs_tags and not has_tags:
            raise FileError(path, "has no column of tags for --use-tags", line)
        sentences = [
            Sentence(
                [cells[0] for _, cells in each],
                [cells[1] for _, cells in each] if has_tags else [],
                noun_spans(labels_in(path, each, min(2, len(first) - 1))) if needs_gold else None,
            )
            for each in rows
        ]
        return cls(rows, sentences)


def chunk(sentences: Sequence[Sentence], analyzer: Analyzer, use_tags: bool = False) -> list[list[Span]]:
    tokens = from_sentences(sentence.words for sentence in sentences)
    if use_tags and isinstance(analyzer.extractor, BoundaryExtractor):  # which takes any set of tags
        words, tags = (
            [w for each in sentences for w in each.words],
            [t for each in sentences for t in each.tags],
        )
        return spans_by_text(tokens, analyzer.extractor.find(words, tags, tokens))
    return spans_by_text(tokens, analyzer.find_spans(tagged_tokens(sentences) if use_tags else tokens)[1])


def with_tags(sentences: Sequence[Sentence], tagger: Tagger) -> list[Sentence]:
    """Sentences that lack tags get the tagger's."""
    if all(sentence.tags for sentence in sentences):
        return list(sentences)
    tokens = from_sentences(sentence.words for sentence in sentences)
    names = [TAGS[tag] for tag in tagger.tag(tokens).tolist()]
    return [
        each._replace(tags=names[a:b])
        for each, (a, b) in zip(sentences, pairwise(tokens.texts.tolist()), strict=True)
    ]
