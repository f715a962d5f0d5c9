"""Training the Markov extractor from plain text (Feng and Croft, sections 4.2 to 4.5)."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.base.errors import PhrasedexError
from phrasedex.models.languages.letters import bare
from phrasedex.models.modelfile import shipped
from phrasedex.models.tagging.tagger import Tagger
from phrasedex.models.text.tokens import Tokens
from phrasedex.models.treebanks import Sentence

from .biases import PHRASE_PATHS, Example, fit_biases
from .candidates import find_candidates
from .dictionary import CUTOFF, Phrase, build_dictionary, longest_matches, noun_phrases, subsequences
from .model import (
    FEATURES,
    FIRST,
    IMPOSSIBLE,
    LAST,
    OUTSIDE,
    STATES,
    MarkovExtractor,
    word_key,
)

MAX_VOCABULARY = 100_000
_HEAD_BIAS = math.log(0.5)  # chosen on the train part of CoNLL-2000
_MOST_EXAMPLES = 50_000  # ample for so few weights


class Observations(NamedTuple):
    states: Floats  # (states,) visits
    transitions: Floats  # (from, to)
    forms: dict[str, list[int]]  # visits of each spelling to each state
    examples: list[Example]  # a sample of the candidates, each with its path by the dictionary


class Counts(NamedTuple):
    candidates: Counter[Phrase]  # as they were spelled
    noun_phrases: Counter[Phrase]  # their parts that the tagger takes for noun phrases, in lower case

    def lowered(self) -> Counter[Phrase]:
        lowered: Counter[Phrase] = Counter()
        for spellings, count in self.candidates.items():
            lowered[tuple(map(bare, spellings))] += count
        return lowered


def count_candidates(batches: Iterable[Tokens]) -> Counts:
    """The shipped tagger reads the training text. The trained model needs no tags."""
    tagger, counts = Tagger.load(shipped("tagger")), Counts(Counter(), Counter())
    for tokens in batches:
        spellings, tags = tokens.spellings(0, len(tokens.ids)), tagger.tag(tokens).tobytes()
        lowered = tokens._replace(forms=list(map(bare, tokens.forms))).spellings(0, len(tokens.ids))
        starts, ends = find_candidates(tokens)
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            counts.candidates[tuple(spellings[start:end])] += 1
            for first, last in noun_phrases(tags[start:end]):
                counts.noun_phrases[tuple(lowered[start + first : start + last])] += 1
    return counts


def _path(spellings: Phrase, dictionary: Container[Phrase]) -> tuple[int, ...]:
    path = [OUTSIDE] * len(spellings)
    for start, end in longest_matches(tuple(map(bare, spellings)), dictionary):
        path[start:end] = PHRASE_PATHS[end - start]
    return tuple(path)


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
                visited += PHRASE_PATHS[end - start]
                uncovered.difference_update(range(start, end))
                for spelling, state in zip(spellings[start:end], PHRASE_PATHS[end - start], strict=True):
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
    sample = islice(candidates.items(), 0, None, len(candidates) // _MOST_EXAMPLES + 1)
    examples = [Example(spellings, _path(spellings, dictionary), count) for spellings, count in sample]
    return Observations(np.array(states, float), np.array(transitions, float), dict(forms), examples)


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


def observe(counts: Counts, noun_suffixes: frozenset[str], by_tags: bool = True) -> Observations:
    """Without `by_tags`, the dictionary is that of the paper's section 4.1."""
    if max(counts.noun_phrases.values(), default=0) < CUTOFF:
        raise PhrasedexError("too little text to train on: no phrase occurs three times")
    dictionary = counts.noun_phrases if by_tags else build_dictionary(counts.lowered(), noun_suffixes)
    return look_up(counts.candidates, dictionary)


def estimate(
    seen: Observations, noun_suffixes: frozenset[str], biases: bool = True, five_bins: bool = True
) -> MarkovExtractor:
    """The model. The two switches are the paper's ablations."""
    visits = np.array(list(seen.forms.values()), float)  # (spellings, states)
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
        unbiased = MarkovExtractor(
            initial=np.log(initial / initial.sum()),
            transitions=np.log(transitions / np.maximum(transitions.sum(axis=1, keepdims=True), 1)),
            words=keys[kept].astype(np.uint32),
            emissions=np.maximum(np.log(smooth(word_visits[kept], five_bins)), IMPOSSIBLE).astype(np.float16),
            log_biases=np.zeros(FEATURES),
            noun_suffixes=noun_suffixes,
        )
    if not biases:
        return unbiased
    return _keeping_heads(
        replace(unbiased, log_biases=fit_biases(unbiased, seen.examples)), word_visits[kept]
    )


def _keeping_heads(model: MarkovExtractor, word_visits: Floats) -> MarkovExtractor:
    """Two biases set by hand, like those of the paper's Table 7, against leaving a head outside its phrase.

    The look-up counts a candidate's end as a step to state 0, and a lone noun as a word at state 0. So a noun
    straight after a phrase, which is rare, looks likelier than it is.
    """
    transitions, emissions = model.transitions.copy(), model.emissions.copy()
    transitions[LAST, OUTSIDE] += _HEAD_BIAS
    nouns = np.flatnonzero(2 * word_visits[:, LAST] > word_visits[:, OUTSIDE])
    emissions[nouns, OUTSIDE] += _HEAD_BIAS
    return replace(model, transitions=transitions, emissions=emissions)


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
