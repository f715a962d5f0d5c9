"""A text's noun phrases, ranked as an indexer would choose them.

A phrase scores for being early, recurring, specific and more than one word, unless it is an acronym.
The weights are rounded from a logistic regression on the development part of Inspec.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..languages import fold
from ..languages.wordlists import wordlist
from ..text.offsets import word_extents
from ..text.sketch import Sketch
from ..text.tagset import TAGS
from .number import singular


class Features(NamedTuple):
    recurrence: float
    lateness: float
    is_one_word: float
    is_acronym: float
    has_verb_or_number: float
    has_vague_head: float
    is_inside_another: float


WEIGHTS = Features(0.6, -0.4, -2.1, 0.8, -0.8, -1.2, -0.4)


@dataclass
class _Candidate:
    text: str
    stems: tuple[str, ...]
    tags: list[str]
    position: int
    count: int = 0


def _candidates(text: str, sketch: Sketch) -> list[_Candidate]:
    assert sketch.tokens.tags is not None
    words, places = sketch.words, word_extents(sketch.tokens, sketch.words, [text])
    stems = words.stems()
    tags = [TAGS[tag] for tag in sketch.tokens.tags[words.tokens].tolist()]
    is_whole = np.append(
        True, np.diff(words.tokens) > 0
    ).tolist()  # it starts a token, not the rest of a compound
    found: dict[tuple[str, ...], _Candidate] = {}
    for start, length in zip(sketch.phrases.starts.tolist(), sketch.phrases.lengths.tolist(), strict=True):
        end = start + length
        while (
            start < end - 1
            and is_whole[start + 1]
            and fold(text[slice(*places[start])]) in wordlist("vague_modifiers")
        ):
            start += 1
        if tags[end - 1].startswith(("NN", "VBG", "CD", "FW")):
            wording = " ".join(text[places[start].start : places[end - 1].end].split())
            found.setdefault(
                tuple(stems[start:end]),
                _Candidate(wording, tuple(stems[start:end]), tags[start:end], len(found)),
            ).count += 1
    return list(found.values())


def described_candidates(text: str, sketch: Sketch) -> Iterator[tuple[str, Features]]:
    candidates = _candidates(text, sketch)
    vague_heads = wordlist("empty_heads") | wordlist("vague_heads")
    endings = {each.stems[cut:] for each in candidates for cut in range(1, len(each.stems))}
    for each in candidates:
        yield (
            each.text,
            Features(
                math.log(each.count),
                math.log1p(each.position),
                len(each.stems) == 1,
                bool(re.fullmatch(r"[A-Z][A-Z0-9]+s?", each.text)),
                any(tag.startswith(("VB", "RB", "CD", "JJR", "JJS")) for tag in each.tags),
                singular[each.text.split()[-1]] in vague_heads,
                each.stems in endings,
            ),
        )


def keyphrases(text: str, sketch: Sketch, k: int = 10) -> list[str]:
    """Best first, in the text's own wording. The sketch's tokens must have tags and offsets."""
    scores = {
        phrase: sum(map(operator.mul, WEIGHTS, features))
        for phrase, features in described_candidates(text, sketch)
    }
    return sorted(scores, key=lambda phrase: -scores[phrase])[:k]
