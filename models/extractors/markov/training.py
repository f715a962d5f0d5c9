"""Training the Markov extractor from plain text (Feng and Croft, sections 4.2 to 4.5)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.languages.letters import bare
from phrasedex.models.text.tokens import Tokens
from phrasedex.models.treebanks import Sentence

from .candidates import find_candidates
from .dictionary import Phrase, build_dictionary, subsequences
from .model import (
    FIRST,
    IMPOSSIBLE,
    LAST,
    OUTSIDE,
    STATES,
    WORD_FEATURES,
    MarkovExtractor,
    feature_table,
    word_cluster,
    word_key,
)

GIS_ITERATIONS = 400
MAX_VOCABULARY = 100_000
_PATHS = {length: (*range(FIRST, length), LAST) for length in range(2, STATES)}


class Observations(NamedTuple):
    states: Floats  # (states,) visits
    transitions: Floats  # (from, to)
    forms: dict[str, list[int]]  # visits of each spelling to each state


def count_candidates(batches: Iterable[Tokens]) -> Counter[Phrase]:
    counts: Counter[Phrase] = Counter()
    for tokens in batches:
        spellings = tokens.spellings(0, len(tokens.ids))
        starts, ends = find_candidates(tokens)
        counts.update(
            tuple(spellings[start:end]) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        )
    return counts


def look_up(candidates: Mapping[Phrase, int], dictionary: Container[Phrase]) -> Observations:
    """Look every subsequence up, as in the paper's Table 4.

    The paper does not say which words are seen at state 0. Here they are those in no dictionary phrase.
    """
    states = [0] * STATES
    transitions = [[0] * STATES for _ in range(STATES)]
    forms: defaultdict[str, list[int]] = defaultdict(lambda: [0] * STATES)
    for spellings, count in candidates.items():
        words = tuple(map(bare, spellings))
        uncovered = set(range(len(words)))
        visited = [OUTSIDE]
        for start, end in subsequences(words):
            if words[start:end] in dictionary:
                visited += _PATHS[end - start]
                uncovered.difference_update(range(start, end))
                for spelling, state in zip(spellings[start:end], _PATHS[end - start], strict=True):
                    forms[spelling][state] += count
            else:
                visited.append(OUTSIDE)
        for position in uncovered:
            forms[spellings[position]][OUTSIDE] += count
        for source, target in pairwise(visited):
            states[target] += count
            transitions[source][target] += count
        if visited[-1] == LAST:
            transitions[LAST][OUTSIDE] += count
    return Observations(np.array(states, float), np.array(transitions, float), dict(forms))


def fit_biases(visits: Floats, iterations: int = GIS_ITERATIONS) -> Floats:
    """Log weights of the ten features by generalised iterative scaling. `visits` is (clusters, states)."""
    features = feature_table()
    observed = np.einsum("cs,csf->f", visits, features)
    most_active = features[visits.sum(axis=1) > 0].sum(axis=2).max()
    seen = observed > 0
    log_weights = np.zeros(len(observed))
    for _ in range(iterations):
        odds = np.exp(features @ log_weights)
        predicted = odds * (visits.sum(axis=1) / odds.sum(axis=1))[:, None]
        expected = np.einsum("cs,csf->f", predicted, features)
        log_weights[seen] += np.log(observed[seen] / expected[seen]) / most_active
    return log_weights


def smooth(visits: Floats, five_bins: bool = True) -> Floats:
    """(words + 1, states) emission probabilities from (words, states) visits; the last row is unknown words."""
    emissions = visits / np.maximum(visits.sum(axis=0), 1)
    occurrence = visits.sum(axis=1) / visits.sum()
    average, least = occurrence.mean(), occurrence.min()
    filling = np.repeat(emissions.sum(axis=1, keepdims=True) / (STATES - 1), STATES, axis=1)
    bonus = np.zeros((len(visits), 1))
    if five_bins:
        filling[occurrence > 2 * average] = least
        filling[occurrence > average / 2, LAST] = 0
        # Unlike the paper, we let a word that has ended a phrase start one too: it is a noun. The paper's
        # dictionary, from 6.9 GB of text, had seen most nouns in both places.
        filling[(occurrence > average / 2) & (visits[:, LAST] == 0), FIRST] = 0
        filling[(occurrence > 4 * average) | (occurrence <= average / 4)] = 0
        bonus[occurrence <= average / 4] = average / 4
    smoothed = np.vstack([np.where(emissions > 0, emissions, filling) + bonus, np.full(STATES, least)])
    normalised: Floats = smoothed / smoothed.sum(axis=0)
    return normalised


def observe(candidates: Mapping[Phrase, int], noun_suffixes: frozenset[str]) -> Observations:
    lowered: Counter[Phrase] = Counter()
    for spellings, count in candidates.items():
        lowered[tuple(map(bare, spellings))] += count
    dictionary = build_dictionary(lowered, noun_suffixes)
    if not dictionary:
        raise PhrasedexError("too little text to train on: no phrase occurs three times")
    return look_up(candidates, dictionary)


def estimate(
    seen: Observations, noun_suffixes: frozenset[str], biases: bool = True, five_bins: bool = True
) -> MarkovExtractor:
    """The model. The two switches are the paper's ablations."""
    visits = np.array(list(seen.forms.values()), float)  # (spellings, states)
    cluster_visits = np.zeros((1 << WORD_FEATURES, STATES))
    np.add.at(cluster_visits, [word_cluster(form, noun_suffixes) for form in seen.forms], visits)
    # Features are fitted to the words of phrases alone. Their weights then pass 1 and keep growing slowly, as
    # the paper reports; fitted to state 0 too, they suppress phrases instead.
    cluster_visits[:, OUTSIDE] = 0
    keys, rows = np.unique([word_key(bare(form)) for form in seen.forms], return_inverse=True)
    word_visits = np.zeros((len(keys), STATES))
    np.add.at(word_visits, rows, visits)
    kept = np.sort(np.argsort(-word_visits.sum(axis=1), kind="stable")[:MAX_VOCABULARY])

    initial = np.where(np.arange(STATES) <= FIRST, seen.states, 0)
    # Staying outside must remain possible even if the training text never did.
    transitions = seen.transitions.copy()
    transitions[[OUTSIDE, LAST], OUTSIDE] += 1
    initial[OUTSIDE] += 1
    with np.errstate(divide="ignore"):
        return MarkovExtractor(
            initial=np.log(initial / initial.sum()),
            transitions=np.log(transitions / np.maximum(transitions.sum(axis=1, keepdims=True), 1)),
            words=keys[kept].astype(np.uint32),
            emissions=np.maximum(np.log(smooth(word_visits[kept], five_bins)), IMPOSSIBLE).astype(np.float16),
            log_biases=fit_biases(cluster_visits, GIS_ITERATIONS if biases else 0),
            noun_suffixes=noun_suffixes,
        )


def noun_suffixes_of(sentences: Iterable[Sentence]) -> frozenset[str]:
    """Three-letter endings of nouns.

    The paper reads them off a dictionary. Tagged text has slips, so an ending must be a noun's in a tenth
    of its uses.
    """
    uses: Counter[str] = Counter()
    noun_uses: Counter[str] = Counter()
    for form, tag in (pair for each in sentences for pair in zip(each.words, each.tags, strict=True)):
        uses[bare(form)[-3:]] += 1
        noun_uses[bare(form)[-3:]] += tag.startswith("NN")
    return frozenset(suffix for suffix, count in uses.items() if noun_uses[suffix] * 10 >= count)
