"""A text's noun phrases, ranked as an indexer would choose them.

A phrase scores for being early, recurring, specific and more than one word, unless it is an acronym.
The weights are rounded from a logistic regression on the development part of Inspec. Its abstracts are short and
have no tables, so those for centrality, labels and vagueness were set on everyday documents.
"""

from __future__ import annotations

import math
import operator
import re
import statistics
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..languages.wordlists import wordlist
from ..text.sketch import Sketch
from .candidates import Candidate, find_candidates
from .number import singular
from .words import is_common


class Features(NamedTuple):
    recurrence: float
    centrality: float  # in a long text, how often the phrase and its words recur
    lateness: float
    is_one_word: float
    is_acronym: float
    has_verb_or_number: float
    is_vague: float  # it has a vague head, or is one common word
    share_of_common_words: float
    is_inside_another: float
    is_only_a_label: float


WEIGHTS = Features(0.7, 0.5, -0.35, -2.1, 0.6, -0.8, -1.2, -0.6, -0.5, -1.5)
_SHORT_TEXT, _LONG_TEXT = 50, 250  # candidates
_MOST_COMPARED = 50  # keeps the time linear whatever `k` is


def described_candidates(text: str, sketch: Sketch) -> Iterator[tuple[Candidate, Features]]:
    candidates = find_candidates(text, sketch)
    vague_heads = wordlist("empty_heads") | wordlist("vague_heads")
    endings = {each.stems[cut:] for each in candidates for cut in range(1, len(each.stems))}
    longness = float(np.interp(len(candidates), (_SHORT_TEXT, _LONG_TEXT), (0, 1)))
    uses: Counter[str] = Counter()
    for each in candidates:
        uses.update(dict.fromkeys(each.stems, each.in_prose))
    for each in candidates:
        recurrence = math.log(max(each.in_prose, 1))
        recurrence_of_words = statistics.fmean(math.log(max(uses[stem], 1)) for stem in each.stems)
        features = Features(
            recurrence=recurrence,
            centrality=longness * (recurrence + recurrence_of_words),
            lateness=math.log1p(each.position),
            is_one_word=len(each.stems) == 1,
            is_acronym=bool(re.fullmatch(r"[A-Z][A-Z0-9]+s?", each.text)),
            has_verb_or_number=any(tag.startswith(("VB", "RB", "CD", "JJR", "JJS")) for tag in each.tags),
            is_vague=singular[each.words[-1]] in vague_heads or is_common(each.text),
            share_of_common_words=statistics.fmean(map(is_common, each.words)),
            is_inside_another=each.stems in endings,
            is_only_a_label=not each.in_prose,
        )
        yield each, features


def _repeats_name(candidate: Candidate, chosen: Candidate) -> bool:
    """As "Nick Bos" and "biologist Nick Bos" do. "Nick" repeats both, but neither repeats a chosen "Bos"."""
    shorter, longer = sorted((candidate, chosen), key=lambda each: len(each.stems))
    if not shorter.is_name or len(chosen.stems) == 1 or not set(shorter.stems) <= set(longer.stems):
        return False
    return longer.stems[-1] == shorter.stems[-1] or (len(shorter.stems) == 1 and longer.tags[-1] == "NNP")


def keyphrases(text: str, sketch: Sketch, k: int = 10) -> list[str]:
    """Best first, in the text's own wording. The sketch's tokens must have tags and offsets."""
    ranked = sorted(
        described_candidates(text, sketch), key=lambda pair: -sum(map(operator.mul, WEIGHTS, pair[1]))
    )
    chosen: list[Candidate] = []
    for candidate, _ in ranked:
        if len(chosen) < k and not any(_repeats_name(candidate, each) for each in chosen[:_MOST_COMPARED]):
            chosen.append(candidate)
    return [each.text for each in chosen]
