"""Training the tagger, and the material that the chunker is trained on too.

Corpora differ in their conventions. The first one given sets them: the tokens of each later corpus get
features of their own in training, which soak up its differences and are then thrown away.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, lengths_of
from phrasedex.base.errors import FileError

from ..text.forms import WORD
from ..text.tagset import TAG_NUMBERS, TAGS, tag_number
from ..text.tokens import Tokens, from_sentences
from ..treebanks import Sentence
from . import tagger
from .copies import with_copies
from .perceptron import Examples, all_slots, fit
from .windows import Grid, Templates

Corpora = Sequence[Sequence[Sentence]]
_KNOWN_FROM, _SURE_FROM, _SURE_SHARE, _TAG_SET_SHARE = 3, 20, 0.985, 0.08


class Material(NamedTuple):
    sentences: list[Sentence]
    tokens: Tokens  # with their given tags
    corpus: Ints  # (tokens,) 0 for the first
    is_copy: Flags  # (tokens,)


def check_penn_tags(sentences: Sequence[Sentence], source: str) -> None:
    tags = [tag for sentence in sentences for tag in sentence.tags]
    foreign = [tag for tag in tags if tag_number(tag) == TAG_NUMBERS["XX"]]
    if len(foreign) > len(tags) / 2:
        raise FileError(source, f"its tags, such as {foreign[0]!r}, are not Penn Treebank tags")


def tagged_tokens(sentences: Sequence[Sentence]) -> Tokens:
    tags = np.array([tag_number(tag) for sentence in sentences for tag in sentence.tags], np.uint8)
    return from_sentences(sentence.words for sentence in sentences)._replace(tags=tags)


def gather_material(corpora: Corpora) -> Material:
    rng = random.Random(0)
    rows = [
        (each, number, is_copy)
        for number, corpus in enumerate(corpora)
        for each, is_copy in with_copies(corpus, rng)
    ]
    sentences, corpus, is_copy = zip(*rows, strict=True)
    tokens = tagged_tokens(sentences)
    return Material(
        list(sentences), tokens, *(np.repeat(each, lengths_of(tokens.texts)) for each in (corpus, is_copy))
    )


def corpus_features(facts: Ints, corpus: Ints) -> Ints:
    keys: Ints = (facts.astype(np.int64) * 40503 + corpus[:, None] * 7919 >> 3) * (corpus[:, None] > 0)
    return keys


def _lexicon(material: Material) -> tagger.Lexicon:
    tokens = material.tokens
    assert tokens.tags is not None
    words, rows = np.unique(tokens.facts.table[:, WORD], return_inverse=True)
    counts = np.zeros((len(words), len(TAGS)))
    np.add.at(counts, (rows[tokens.ids], tokens.tags), ~material.is_copy)
    counts[:, TAG_NUMBERS["XX"]] = 0
    known = counts.sum(axis=1) >= _KNOWN_FROM
    counts = counts[known]
    shares = counts / counts.sum(axis=1, keepdims=True)
    best = shares.argmax(axis=1)
    descriptions = np.column_stack([best, shares >= _TAG_SET_SHARE])
    tag_sets = np.unique(descriptions, axis=0, return_inverse=True)[1].reshape(-1)
    is_sure = (counts.sum(axis=1) >= _SURE_FROM) & (shares.max(axis=1) >= _SURE_SHARE)
    sure_tags = np.where(is_sure, best, tagger.UNSURE)
    return tagger.Lexicon(
        words[known].astype(np.uint32), tag_sets.astype(np.uint16), sure_tags.astype(np.uint8)
    )


def train_tagger(corpora: Corpora, max_features: int = 40_000, epochs: int = 4) -> tagger.Tagger:
    # The first corpus is repeated until it makes up about a third of the words.
    first, *others = (sum(len(sentence.words) for sentence in corpus) for corpus in corpora)
    material = gather_material([list(corpora[0]) * max(1, round(sum(others) / first / 2)), *corpora[1:]])
    tokens, lexicon = material.tokens, _lexicon(material)
    assert tokens.tags is not None
    table, sure_tags = lexicon.describe(tokens.facts.table)
    facts, rows = Grid.of(tokens, table)
    chosen = ((sure_tags[tokens.ids] == tagger.UNSURE) & (tokens.tags != TAG_NUMBERS["XX"])).nonzero()[0]
    templates = Templates(tagger.COLUMNS, tagger.TEMPLATES)
    corpus_keys = corpus_features(facts[rows[chosen], :3], material.corpus[chosen])
    examples = Examples(all_slots(templates, facts, rows[chosen]), tokens.tags[chosen], corpus_keys)
    return tagger.Tagger(lexicon, templates, fit(examples, len(TAGS), max_features, epochs).weights)
