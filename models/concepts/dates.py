"""LinkIT's date units. A date is a unit of its own, so it heads no group and joins no phrase beside it.

The paper does not print its patterns. Ours run over one letter for each token.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from phrasedex.base.arrays import ranges

from ..text.tagset import TAG_NUMBERS, tag_flags
from ..text.tokens import Spans, Tokens

_DAY, _MONTH, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:0?[1-9]|1[0-2])", r"(?:1\d|20)\d\d"
# A token takes the letter of the first pattern that is all of it.
_CLASSES = {
    "W": r"(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day",
    "w": r"Mon|Tues?|Wed|Thu(?:rs)?|Fri|Sat|Sun",
    "M": r"January|February|March|April|May|June|July|August|September|October|November|December",
    "m": r"Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec",
    "D": rf"{_DAY}(?:-{_DAY})?",
    "O": rf"{_DAY}(?:st|nd|rd|th)",
    "Y": _YEAR,
    "I": rf"{_YEAR}-{_MONTH}-{_DAY}|{_DAY}[-.]{_DAY}[-.]{_YEAR}|(?:mid-)?(?:1\d|20)\d0s",  # whole in one token
    "c": r"[Cc]entury",
    "p": r"(?i:in|since|until|till|during|last|next|early|late)",
    "q": r"(?i:by|from|to|on|before|after|through|this|every)",
    "o": "of",
    ",": ",",
    "/": "/",
    "f": r"The|An?|But|And",
    "X": r"[A-Z]\w+",
}
_CLASS = re.compile("|".join(f"({pattern})" for pattern in _CLASSES.values()))
_LETTERS = "".join(_CLASSES)
_DATE = re.compile(
    rb"""
    (?:[Ww],?)? (?: (?:D|Oo?) [Mm] (?:,?Y)? | [Mm] [DO] (?:,?Y)? | I | D/D/Y )
    | [Mm] [,o]? Y | Y/D/D | Oc
    | (?<!X) W (?!X)            # not Black Friday or the Sunday Times
    | (?<=[pqo]) M (?!X)        # not April Smith
    | (?<=p) Y
    """,
    re.VERBOSE,
)
_OPENS_PHRASE, _NOUNS = tag_flags("DT JJ PRP$ POS"), tag_flags("NN NNS NNP NNPS")


def _letter(form: str) -> int:
    match = _CLASS.fullmatch(form.removesuffix("."))
    return ord(_LETTERS[match.lastindex - 1] if match and match.lastindex else "x")


def find_dates(tokens: Tokens) -> Spans:
    letters = np.array(list(map(_letter, tokens.forms)), np.uint8)[tokens.ids].tobytes()

    def spans() -> Iterator[tuple[int, int]]:
        for start, end in pairwise(tokens.sentences.tolist()):
            for match in _DATE.finditer(letters[start:end]):
                yield start + match.start(), start + match.end()

    return Spans(*np.array(list(spans()), np.intp).reshape(-1, 2).T)


def without_dates(tokens: Tokens, dates: Spans) -> Tokens:
    """With the dates tagged as symbols, which no phrase holds. That of "the March 2020 lockdown" is a modifier."""
    assert tokens.tags is not None
    tags, opens = tokens.tags.copy(), tokens.opens_sentence()
    modifies = _OPENS_PHRASE[tags[dates.starts - 1]] & _NOUNS[tags.take(dates.ends, mode="clip")]
    alone = ~modifies | opens[dates.starts] | opens[dates.ends]
    tags[ranges(dates.starts[alone], (dates.ends - dates.starts)[alone])] = TAG_NUMBERS["SYM"]
    return tokens._replace(tags=tags)
