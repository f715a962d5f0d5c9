"""A treebank's noun phrases and their trees, as the parser would meet them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from phrasedex.base.arrays import Ints, ranges

from ..tagging.tagger import Tagger
from ..text.keys import phrase_keys
from ..text.sketch import HYPHENATED, Phrases, Sketch, sketch_of
from ..text.tokens import Spans, from_sentences
from ..treebanks import Sentence
from .trees import forest


def _heads(sentence: Sentence) -> list[int]:
    """Dependency treebanks head a name by its first word, and we by its last: [[Jack London] Square]."""
    heads = list(sentence.heads or ())
    for word, relation in enumerate(sentence.relations or ()):
        if relation == "flat" and heads[word] == word - 1 and word:
            heads = [word if head == word - 1 else head for head in heads]
            heads[word - 1], heads[word] = word, heads[word - 1]
    return heads


def gold_sketch(sentences: Sequence[Sentence], tagger: Tagger) -> tuple[Sketch, Ints]:
    """The treebank's phrases as analysis would see them, and for each word the word that it modifies, or -1."""
    tokens = from_sentences(sentence.words for sentence in sentences)
    firsts = tokens.texts.tolist()
    given = Spans.placed((each.chunks for each in sentences), tokens.texts[:-1])
    sketch = sketch_of(tokens._replace(tags=tagger.tag(tokens)), given)
    word_tokens = sketch.words.tokens
    is_hyphen = np.append(np.array([form == "-" for form in tokens.forms])[tokens.ids], False)
    is_inner_part = sketch.phrases.traits & HYPHENATED > 0
    sketch.phrases.traits[is_hyphen[word_tokens + 1]] |= HYPHENATED

    token_heads = np.array(
        [
            head + first if head >= 0 else -1
            for each, first in zip(sentences, firsts, strict=False)
            for head in _heads(each)
        ]
    )
    last_words = np.full(len(token_heads) + 1, -1)  # (tokens,) with -1 for the token -1
    last_words[word_tokens] = np.arange(len(word_tokens))
    return sketch, np.where(
        is_inner_part, np.arange(len(word_tokens)) + 1, last_words[token_heads[word_tokens]]
    )


def gold_trees(phrases: Phrases, heads: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Positions and gold trees of the distinct phrases whose structure is one that we consider."""
    # Three words inside a longer phrase are an example too, if they form a branch of its tree.
    is_long = phrases.lengths > 2
    triples = ranges(phrases.starts[is_long], phrases.lengths[is_long] - 2)[:, None] + np.arange(3)
    for positions in (triples, *phrases.by_length(4)):
        trees = forest(positions.shape[1])
        keys = phrase_keys(phrases.keys, positions[:, 0], np.full(len(positions), positions.shape[1]))
        positions = positions[np.unique(keys, return_index=True)[1]]
        local_heads = heads[positions[:, :-1]] - positions[:, :1]
        rows, gold = (local_heads[:, None, :] == trees.heads[trees.tree_arcs]).all(axis=2).nonzero()
        yield positions[rows], gold
