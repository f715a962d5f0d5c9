"""A boundary model from a treebank: for its own tags, and for its language's if that has some."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from phrasedex.models.languages import language_of
from phrasedex.models.languages.language import OwnExtractor
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.treebanks import Sentence
from phrasedex.models.treebanks.maximal import with_maximal_phrases

from .learning import train_corrected
from .model import BoundaryExtractor


def character_spans(words: Sequence[str], spans: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    offsets = list(accumulate(map(len, words), initial=0))
    return [(offsets[start], offsets[end]) for start, end in spans]


def as_we_read(sentence: Sentence, own: OwnExtractor) -> Sentence:
    """Our own segmentation and tags. A phrase that ends inside one of our words takes in the whole word."""
    text = "".join(sentence.words)
    tokens = tokenize([text], with_offsets=True)
    assert tokens.offsets is not None
    words, (starts, ends) = (
        list(map(own.spell, tokens.spellings(0, len(tokens.ids)))),
        tokens.offsets.T.tolist(),
    )
    chunks: list[tuple[int, int]] = []
    for start, end in character_spans(sentence.words, sentence.chunks or ()):
        first, last = max(bisect_right(ends, start), chunks[-1][1] if chunks else 0), bisect_left(starts, end)
        chunks += [(first, last)] * (first < last)
    return Sentence(words, list(map(own.tag, words)), chunks)


def _as_query(sentence: Sentence) -> Sentence:
    """Its middle phrase alone, since a query or a title has no sentence around it."""
    assert sentence.chunks
    start, end = sentence.chunks[len(sentence.chunks) // 2]
    return Sentence(sentence.words[start:end], sentence.tags[start:end], [(0, end - start)])


def train_boundary(sentences: Sequence[Sentence], **settings: Any) -> BoundaryExtractor:
    # A model file separates words by spaces.
    sentences = [
        each._replace(words=["_".join(word.split()) or "_" for word in each.words])
        for each in map(with_maximal_phrases, sentences)
    ]
    sections = {}
    languages = Counter(language_of("".join(each.words)) for each in sentences)
    own = next((each.extractor for each, count in languages.items() if count > len(sentences) / 2), None)
    if own is not None:
        read = [each for sentence in sentences if (each := as_we_read(sentence, own)).words]
        sections[own.tag_set] = train_corrected(
            read + [_as_query(each) for each in read if each.chunks], **settings
        )
    sections["given"] = train_corrected(sentences, **settings)
    return BoundaryExtractor.of(sections)
