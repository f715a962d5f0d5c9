"""Words that begin as a query word does, which the stemmer keeps apart: "hypothermia" and "hypothermic"."""

from __future__ import annotations

import numpy as np

from phrasedex.indexer.store.snapshot import Term
from phrasedex.models.words import key_of

from .query import Query
from .scoring import Scorer

_SHORTEST = 5  # letters that must be shared
_LONGEST_EXTRA = 4


def relative_weights(scorer: Scorer, query: Query, weight: float) -> dict[Term, float]:
    stems = dict.fromkeys(query.words.stems[part] for part in query.words.parts.tolist())
    pairs = sorted(
        (key_of(other), key_of(stem))
        for stem in stems
        if len(stem) >= _SHORTEST and stem.isalpha()
        for other in scorer.snapshot.words_starting(stem[: max(_SHORTEST, len(stem) - 1)])
        if other not in stems and len(other) <= len(stem) + _LONGEST_EXTRA
    )
    keys = np.array(pairs, np.uint64).reshape(-1, 2)
    own, original = (scorer.snapshot.word_statistics(keys[:, column])[0] for column in (0, 1))
    # A rare relative must not outweigh the word itself, so it gets the idf of the two together.
    factors = np.clip(scorer.idf(own + original) / scorer.idf(own), 0, 1)
    return {
        ("wd", key): weight * factor
        for key, factor in zip(keys[:, 0].tolist(), factors.tolist(), strict=True)
        if factor
    }
