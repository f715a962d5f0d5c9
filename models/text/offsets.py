"""Where words stand in their text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .tokens import Tokens
from .words import Words


class Extent(NamedTuple):
    start: int
    end: int


def word_extents(tokens: Tokens, words: Words, texts: Sequence[str]) -> list[Extent]:
    """Where each word stands in its text. The tokens must have offsets."""
    assert tokens.offsets is not None
    token_places = tokens.offsets[words.tokens].tolist()
    owners = (tokens.texts.searchsorted(words.tokens, "right") - 1).tolist()
    places: list[Extent] = []
    previous = None
    for (start, end), owner, spelling in zip(token_places, owners, words.spellings(), strict=True):
        if len(spelling) < end - start:  # one part of a compound
            search_from = places[-1].end if previous == (owner, start) else start
            found = texts[owner][search_from : search_from + 256].lower().find(spelling.lower())
            part_start = min(search_from + max(found, 0), end)
            places.append(Extent(part_start, min(part_start + len(spelling), end)))
        else:
            places.append(Extent(start, end))
        previous = owner, start
    return places
