"""Training the default parser on the noun phrases of treebanks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from phrasedex.base.arrays import Ints
from phrasedex.base.errors import PhrasedexError

from ..tagging.tagger import Tagger
from ..text.sketch import Sketch
from ..treebanks import Sentence
from .arcs import arc_features, count_pairs
from .associations import arc_keys
from .clues import Clues
from .counts import EMPTY
from .evidence import EvidenceParser
from .gold import gold_sketch, gold_trees
from .knowledge import Knowledge
from .likelihood import Batch, fit

_FOLDS = 6


def _batches(treebank: int, sketch: Sketch, heads: Ints, knowledge: Knowledge) -> Iterator[Batch]:
    """Half of the phrases come with the counts of their own text as a corpus, and half with none."""
    phrases = sketch.phrases
    corpora = EMPTY, count_pairs(phrases)
    for positions, gold in gold_trees(phrases, heads):
        for half, corpus in enumerate(corpora[: len(gold)]):
            keys = phrases.keys[positions[half::2]]
            arcs = arc_features(phrases, positions[half::2], EMPTY, corpus)
            yield Batch(
                treebank, arcs, knowledge.of_pairs(arc_keys(keys)), knowledge.of_words(keys), gold[half::2]
            )


def train_parser(
    treebanks: Sequence[Sequence[Sentence]], tagger: Tagger, text: Clues, terms: Clues, entries: int
) -> EvidenceParser:
    """In use, the clues never come from the phrase's own document. So each fold is seen with those of the others."""
    folds = [
        [
            gold_sketch(each[len(each) * fold // _FOLDS : len(each) * (fold + 1) // _FOLDS], tagger)
            for each in treebanks
        ]
        for fold in range(_FOLDS)
    ]
    own = [Clues.sum([Clues.of(sketch) for sketch, _ in parts]) for parts in folds]
    batches: list[Batch] = []
    for fold, parts in enumerate(folds):
        knowledge = Knowledge(text, terms, Clues.sum(own[:fold] + own[fold + 1 :]), entries)
        for treebank, (sketch, heads) in enumerate(parts):
            batches += _batches(treebank, sketch, heads, knowledge)
    if not batches:
        raise PhrasedexError("found no bracketed noun phrase of three words or more to train on")
    fitted = fit(batches, len(treebanks))
    associations = Knowledge(text, terms, Clues.sum(own), entries).weighed(
        fitted.pair_clues, fitted.word_clues
    )
    return EvidenceParser(fitted.slots, fitted.counts, fitted.priors, associations=associations)
