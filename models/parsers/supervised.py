"""Fitting the default parser's weights to the noun phrases of a treebank."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats, Ints
from phrasedex.base.errors import PhrasedexError

from ..tagging.tagger import Tagger
from ..text.keys import phrase_keys
from ..text.sketch import HYPHENATED, Phrases, sketch_of
from ..text.tokens import Spans, from_sentences
from ..treebanks import Sentence
from .arcs import ArcFeatures, arc_features, count_pairs
from .counts import EMPTY, CountTable, merge
from .evidence import EvidenceParser
from .trees import forest

_FOLDS = 6
_ROUNDS = 250
_LEARNING_RATE = 0.3
_PENALTY = 3.0  # on the squares of the hashed weights


class _Batch(NamedTuple):
    length: int
    features: ArcFeatures
    gold: Ints  # (phrases,) a tree


def _gold_phrases(sentences: Sequence[Sentence], tagger: Tagger) -> tuple[Phrases, Ints]:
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
            for head in each.heads or ()
        ]
    )
    last_words = np.full(len(token_heads) + 1, -1)  # (tokens,) with -1 for the token -1
    last_words[word_tokens] = np.arange(len(word_tokens))
    return sketch.phrases, np.where(
        is_inner_part, np.arange(len(word_tokens)) + 1, last_words[token_heads[word_tokens]]
    )


def _examples(phrases: Phrases, heads: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Positions and gold trees of the distinct phrases whose structure is one that we consider."""
    for positions in phrases.by_length(3):
        trees = forest(positions.shape[1])
        keys = phrase_keys(phrases.keys, positions[:, 0], np.full(len(positions), positions.shape[1]))
        positions = positions[np.unique(keys, return_index=True)[1]]
        local_heads = heads[positions[:, :-1]] - positions[:, :1]
        rows, gold = (local_heads[:, None, :] == trees.heads[trees.tree_arcs]).all(axis=2).nonzero()
        yield positions[rows], gold


def train_parser(
    sentences: Sequence[Sentence], tagger: Tagger, background: CountTable, entries: int
) -> EvidenceParser:
    """`background` has the counts of unlabelled text.

    In use, the shipped counts have never seen the phrase's document and the corpus's counts have, if there is
    a corpus. So each part of the treebank is seen with the counts of the other parts, with and without its own.
    """
    size = -(-len(sentences) // _FOLDS)
    folds = [
        _gold_phrases(sentences[start : start + size], tagger) for start in range(0, len(sentences), size)
    ]
    own_counts = [count_pairs(phrases) for phrases, _ in folds]
    batches = []
    for fold, (phrases, heads) in enumerate(folds):
        shipped = merge([background, *own_counts[:fold], *own_counts[fold + 1 :]]).largest(entries)
        for positions, gold in _examples(phrases, heads):
            for corpus in (EMPTY, own_counts[fold]) if len(gold) else ():
                batches.append(
                    _Batch(positions.shape[1], arc_features(phrases, positions, shipped, corpus), gold)
                )
    if not batches:
        raise PhrasedexError("found no bracketed noun phrase of three words or more to train on")
    return replace(_fit(batches), prior=merge([background, *own_counts]).largest(entries))


def _fit(batches: list[_Batch]) -> EvidenceParser:
    """Maximum likelihood, by AdaGrad on the whole set."""
    parser = EvidenceParser.untrained()
    parameters = parser.weights, parser.count_weights, parser.priors
    squares = [np.full(each.shape, 1e-3) for each in parameters]
    slots = np.concatenate([batch.features.slots.ravel() for batch in batches])
    for _ in range(_ROUNDS):
        slot_errors: list[Floats] = []
        count_gradient, prior_gradient = np.zeros_like(parser.count_weights), np.zeros_like(parser.priors)
        for length, features, gold in batches:
            scores = parser.score(features, length)
            errors = np.exp(scores - scores.max(axis=1, keepdims=True))
            errors /= errors.sum(axis=1, keepdims=True)
            errors[np.arange(len(gold)), gold] -= 1
            arc_errors = np.einsum("pt,ta->pa", errors, forest(length).incidence)
            slot_errors.append(arc_errors.repeat(features.slots.shape[2]))
            np.add.at(count_gradient, features.places, np.einsum("pa,paf->af", arc_errors, features.counts))
            prior_gradient[length, : errors.shape[1]] += errors.sum(axis=0)
        gradient = (
            np.bincount(slots, np.concatenate(slot_errors), len(parser.weights)) + _PENALTY * parser.weights
        )
        gradients = gradient, count_gradient + parser.count_weights, prior_gradient + parser.priors
        for values, slope, square in zip(parameters, gradients, squares, strict=True):
            square += slope**2
            values -= _LEARNING_RATE * slope / np.sqrt(square)
    return parser
