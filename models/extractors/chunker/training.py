"""Training the chunker, on the same material as the tagger."""

from __future__ import annotations

import numpy as np

from phrasedex.base.arrays import Ints, ranges
from phrasedex.models.tagging.perceptron import Examples, all_slots, fit
from phrasedex.models.tagging.training import Corpora, Material, corpus_features, gather_material
from phrasedex.models.tagging.windows import Templates
from phrasedex.models.text.tokens import Spans

from ...tagging.tagger import Tagger
from . import model

_LONGEST_QUERY = 4  # longer runs of content words are more often several phrases than one


def _states(material: Material) -> Ints:
    bounds = material.tokens.texts
    starts, ends = Spans.placed((each.chunks for each in material.sentences), bounds[:-1])
    states = np.full(bounds[-1], model.OUTSIDE)
    states[ranges(starts, ends - starts)] = model.INSIDE
    states[starts], states[ends - 1] = model.BEGIN, model.END
    states[starts[ends - starts == 1]] = model.SINGLE
    return states


def train_chunker(
    corpora: Corpora, tagging: Tagger, max_features: int = 65_000, epochs: int = 8
) -> model.Chunker:
    """Sentences keep their given tags and their copies get the tagger's, so the model works with either."""
    material = gather_material(corpora)
    tokens = material.tokens
    assert tokens.tags is not None
    facts, rows = model.grid(
        tokens._replace(tags=np.where(material.is_copy, tagging.tag(tokens), tokens.tags))
    )
    templates = Templates(model.COLUMNS, model.TEMPLATES)
    corpus_keys = corpus_features(facts[rows][:, [0, -1]], material.corpus)
    examples = Examples(all_slots(templates, facts, rows), _states(material), corpus_keys)
    return model.Chunker(
        templates, *fit(examples, tokens.sentences, model.ALLOWED, max_features, epochs), _LONGEST_QUERY
    )
