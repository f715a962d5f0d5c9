"""Training the tagger, and the material that the chunker is trained on too.

Corpora differ in their conventions. The first one given sets them: the tokens of each later corpus get
features of their own in training, which soak up its differences and are then thrown away.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Ints, lengths_of
from phrasedex.base.errors import FileError

from ..text.tagset import TAG_NUMBERS, TAGS, tag_number
from ..text.tokens import Tokens, from_sentences
from ..treebanks import Sentence
from .copies import with_copies
from .facts import grid
from .lexicon import COLUMNS, UNSURE, Lexicon
from .logistic import fit_logistic
from .perceptron import Examples, all_slots
from .tagger import Tagger
from .usage import NO_USAGE, Usage, lexicon_of, usage_in_text
from .windows import Templates

Corpora = Sequence[Sequence[Sentence]]
_CONTEXT = (
    *("end1+0", "end2+0", "end3+0", "shape-1 shape+0 shape+1", "word-1", "word+1", "tags-1", "tags+1"),
    *("usual-2 usual-1", "usual+1 usual+2", "usual-1 usual+1"),
)
_TEMPLATES = (
    *_CONTEXT,
    *("word+0", "tags+0 shape+0", "usual+0 shape+0", "end4+0", "start1+0", "start3+0"),
    *("word-1 word+0", "word+0 word+1", "usual-1 tags+0", "tags+0 usual+1", "usual-1 usual+0 usual+1"),
    *("usual+0 usual+1 style+0", "usual+0 shape+0 style+0"),
)
_BLIND_TEMPLATES = (
    *_CONTEXT,
    *("word-2", "word+2", "end2+0 usual-1", "end2+0 usual+1", "end1+0 style+0", "shape+0 style+0"),
)
_BLIND_BELOW = 200  # a word with fewer uses in the treebanks is never looked up by the blind tagger
_MAX_FEATURES = 40_000
_EPOCHS = 2
_SECOND_VERB_PENALTY = 20  # on the scale of the weights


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


def train_tagger(corpora: Corpora, read_text: Callable[[], Iterable[Tokens]] | None = None) -> Tagger:
    """`read_text` gives plain text, which shows the use of words that the corpora have seldom or never."""
    material = gather_material(corpora)
    assert material.tokens.tags is not None
    labelled, plain = Usage.of(material.tokens, material.tokens.tags, ~material.is_copy), NO_USAGE
    if read_text is not None:
        blind = _fitted(material, lexicon_of(labelled, sure_from=_BLIND_BELOW), _BLIND_TEMPLATES)
        first_reading = usage_in_text(read_text(), blind)
        plain = usage_in_text(read_text(), _fitted(material, lexicon_of(labelled, first_reading), _TEMPLATES))
    return _fitted(material, lexicon_of(labelled, plain), _TEMPLATES)


def _fitted(material: Material, lexicon: Lexicon, names: Sequence[str]) -> Tagger:
    tokens = material.tokens
    assert tokens.tags is not None
    description = lexicon.describe(tokens.facts.table)
    is_open = (description.sure_tags[tokens.ids] == UNSURE) & (tokens.tags != TAG_NUMBERS["XX"])
    chosen = is_open.nonzero()[0]
    facts, rows = grid(tokens, description, chosen)
    templates = Templates(COLUMNS, names)
    corpus_keys = corpus_features(facts[rows, :3], material.corpus[chosen])
    examples = Examples(all_slots(templates, facts, rows), tokens.tags[chosen], corpus_keys)
    # The first corpus sets the conventions, so it counts twice and has the last word.
    of_first = (material.corpus[chosen] == 0).nonzero()[0]
    passes = [np.append(np.arange(len(chosen)), of_first)] * _EPOCHS + [of_first]
    return Tagger(
        lexicon, templates, fit_logistic(examples, passes, len(TAGS), _MAX_FEATURES), _SECOND_VERB_PENALTY
    )
