"""A query's text with its prefixes completed and its slips corrected, by the words of the index.

Of several candidates, the one that most often stands in a passage with the query's other words takes the word's place.
The analysis then sees an ordinary query, and finds its phrases.
"""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from functools import cached_property, partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Floats
from phrasedex.indexer.store.segment_set import SegmentSet
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.indexer.store.term_lists import Sought
from phrasedex.models.fields import WORDS, Term
from phrasedex.models.languages import has_grams
from phrasedex.models.languages.letters import WITHIN_WORDS
from phrasedex.models.text.identifiers import split_identifier
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import find_words

from .corrections import LENGTHS, corrections, is_english_word, is_known
from .prefixes import PREFIX, completions
from .syntax import PROPERTIES, Parsed

_MOST_CORRECTIONS, _MOST_PREFIXES, _MOST_WEIGHED = 5, 10, 20
_WORD = re.compile(
    rf"(?<![\w'’{WITHIN_WORDS}-])[^\W\d_](?:[^\W\d_]|(?!\w)[{WITHIN_WORDS}])*(?![\w'’*{WITHIN_WORDS}-])"
)
_NOT_WORDS = rf"""(?i)\b(?:{"|".join(PROPERTIES)}):(?:"[^"]*"|\S+)|\b(?:title|phrase):"""


class Rewritten(NamedTuple):
    text: str
    alternatives: dict[int, list[int]]  # for the key of a prefix's word, the keys of its other completions
    corrections: dict[str, str]  # a word as typed, and as it was searched
    doubtful: dict[str, str]  # corrections that were not searched
    remarks: list[str]


class _Context:
    def __init__(self, snapshot: Snapshot, text: str) -> None:
        self._snapshot, self._text = snapshot, text

    @cached_property
    def _known(self) -> list[int]:
        """The query's words that the index has."""
        languages = self._snapshot.languages
        keys = {
            key
            for each in languages
            for key in find_words(tokenize([self._text], language=each)).keys.tolist()
        }
        return [key for key in keys if self._snapshot.has_term(Term(WORDS.name, key))]

    def fit(self, keys: Sequence[int]) -> Floats:
        """(keys,) how much each word keeps the query's company. A passage adds its share of the known words, cubed."""
        if not self._known:
            return np.zeros(len(keys))
        fits: Floats = np.sum(self._snapshot.spread(lambda _: partial(_company, self._known, keys)), axis=0)
        return fits


def _company(known: Sequence[int], keys: Sequence[int], segments: SegmentSet) -> Floats:
    lists = segments.term_lists([Sought((Term(WORDS.name, key),)) for key in (*known, *keys)])
    held = np.zeros(segments.passage_bases[-1], np.min_scalar_type(len(known)))
    for each in lists[: len(known)]:
        held[each.passages.numbers] += 1
    closeness = (np.arange(len(known) + 1) / len(known)) ** 3
    return np.array([closeness.take(held.take(each.passages.numbers)).sum() for each in lists[len(known) :]])


def _correct(snapshot: Snapshot, word: str, context: _Context) -> tuple[str, bool] | None:
    """The correction, and whether it is sure."""
    parts = split_identifier(word)
    if len(parts) > 1 and all(is_known(snapshot, part) for part in parts):
        return " ".join(parts), True
    if not (candidates := corrections(snapshot, word)):
        return None
    fits = np.log1p(context.fit([each.key for each in candidates])).tolist() if candidates[1:] else [0]
    best = max(
        zip(candidates, fits, strict=True),
        key=lambda pair: (pair[0].is_sure, pair[0].likeness + 0.1 * pair[1], pair[0].spelling),
    )[0]
    return best.spelling, best.is_sure and not is_english_word(word)


def _replaced(text: str, replacements: dict[str, str]) -> str:
    return _WORD.sub(lambda match: replacements.get(match[0], match[0]), text)


def correct(snapshot: Snapshot, text: str, is_on: bool = True, literal: Container[str] = ()) -> Rewritten:
    """Without `is_on`, and for the `literal` words, corrections are only doubtful."""
    result, context = Rewritten(text, {}, {}, {}, []), _Context(snapshot, text)
    words = (
        word for word in dict.fromkeys(_WORD.findall(text)) if len(word) in LENGTHS and not has_grams(word)
    )
    unknown = (
        word for word in words if not (word.isupper() and not text.isupper()) and not is_known(snapshot, word)
    )
    for word in islice(unknown, _MOST_CORRECTIONS):
        if found := _correct(snapshot, word, context):
            spelling, is_sure = found
            (result.corrections if is_sure and is_on and word not in literal else result.doubtful)[word] = (
                spelling
            )
    return result._replace(text=_replaced(text, result.corrections)) if result.corrections else result


def rewrite(snapshot: Snapshot, parsed: Parsed, with_corrections: bool) -> Rewritten:
    """A word that is quoted or required is searched as it was typed."""
    literal = {word for each in parsed.conditions for word in _WORD.findall(each.value)}
    result = correct(snapshot, parsed.text, with_corrections, literal)
    if "*" not in result.text:
        return result
    if re.search(r"(?<!\S)\*+(?!\S)", result.text):
        result.remarks.append("a * needs letters before it, as in multiproc*")
    context = _Context(snapshot, re.sub(PREFIX, ",", result.text))

    def completed(prefix: re.Match[str]) -> str:
        if has_grams(prefix[1]):  # such text is searched by its characters anyway
            return prefix[1]
        keys, spellings, is_cut = completions(snapshot, prefix[1])
        if is_cut or not keys:
            cause = f"many words start with {prefix[1]!r}, so only the {len(keys)} commonest were searched"
            result.remarks.append(cause if keys else f"no word starts with {prefix[1]!r}")
        if not keys:
            return prefix[1]
        # A spelling such as "A" is a word only in some company.
        usable = [row for row, each in enumerate(spellings[:_MOST_WEIGHED]) if len(each) > 1] or [0]
        best = usable[int(context.fit([keys[row] for row in usable]).argmax())]
        result.alternatives[keys[best]] = [key for key in keys if key != keys[best]]
        return spellings[best]

    return result._replace(text=re.sub(PREFIX, completed, result.text, count=_MOST_PREFIXES))


def respell(query: str, replacements: dict[str, str]) -> str:
    """A query with its syntax, in which field names and paths are not words of the text."""
    kept = re.findall(_NOT_WORDS, query)
    pieces = [_replaced(piece, replacements) for piece in re.split(_NOT_WORDS, query)]
    return "".join(chain.from_iterable(zip(pieces, [*kept, ""], strict=True)))
