"""The terms that a document has where it words a query's phrases in another way.

- "data base" and "data-base" are "database".
- An acronym is its long form.
- Neighbouring words may be a pair that the query's parse lacks, as in "retrieve information" and "search for images".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import DEFINITIONS, PAIRS, PHRASES, WORDS, Term
from phrasedex.models.fields.definitions import LONGEST
from phrasedex.models.languages import ENGLISH, fold
from phrasedex.models.text.keys import joined_key, key_of
from phrasedex.models.text.links import AFTER_GAP, IN_PHRASE, OPENS_SENTENCE

from .acronyms import Definition, Glossary
from .terms import Query

_MOST_REWORDED = 64  # words of one query
_SHORTEST_PART, _LONGEST_COMPOUND = 3, 24  # in letters
# The weights of neighbours as a pair, beside one that was parsed.
_SIDE_BY_SIDE, _HEAD_FIRST = 1.0, 0.3


class Pair(NamedTuple):
    """Two of a query's words, by their places in it."""

    modifier: int
    head: int
    weight: float


def query_pairs(query: Query, with_neighbours: bool) -> dict[Term, Pair]:
    keys, links, parsed = query.words.keys.tolist(), query.linked.links.tolist(), PAIRS.ask(query.linked)
    pairs = [Pair(*places, 1.0) for places in zip(parsed.first.tolist(), parsed.last.tolist(), strict=True)]
    linked = {frozenset(pair[:2]) for pair in pairs}
    if with_neighbours and query.opens_with_verb:
        pairs += [Pair(pair.head, 0, _HEAD_FIRST) for pair in pairs if pair.modifier == 0]
    for first in range(min(query.length, _MOST_REWORDED) - 1 if with_neighbours else 0):
        second, is_parted = first + 1, links[first + 1] & AFTER_GAP
        if links[second] & OPENS_SENTENCE or {first, second} in linked or keys[first] == keys[second]:
            continue
        if not is_parted:
            pairs.append(Pair(first, second, _SIDE_BY_SIDE))
        if is_parted or not links[first] & IN_PHRASE:  # before a preposition, or a verb
            pairs.append(Pair(second, first, _HEAD_FIRST))
    found: dict[Term, Pair] = {}
    for pair in pairs:
        found.setdefault(Term(PAIRS.name, joined_key([keys[pair.modifier], keys[pair.head]])), pair)
    return {term: pair for term, pair in found.items() if term not in query.omitted}


class Rewordings:
    def __init__(self, snapshot: Snapshot, glossary: Glossary, query: Query) -> None:
        self.same: defaultdict[Term, list[Term]] = defaultdict(list)  # the terms that count as a query's own
        self._snapshot = snapshot
        self._keys = query.words.keys[:_MOST_REWORDED].tolist()
        self._links = query.linked.links[:_MOST_REWORDED].tolist()
        if query.language is ENGLISH:  # a language that writes compounds solid has its own rules for them
            spellings = [fold(each) for each in query.words.spellings()[:_MOST_REWORDED]]
            self._split_compounds(spellings)
            self._join_compounds(spellings)
        if DEFINITIONS in snapshot.fields:
            for run in self._runs():
                for definition in glossary.definitions(run):
                    self._equate(definition, len(run) > 1)

    def _split_compounds(self, spellings: list[str]) -> None:
        for key, word in dict(zip(self._keys, spellings, strict=True)).items():
            if not word.isalpha() or len(word) > _LONGEST_COMPOUND:
                continue
            for cut in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
                first, last = (key_of(ENGLISH.stem(part)) for part in (word[:cut], word[cut:]))
                if key not in (first, last):  # or it has only cut off an ending
                    self.same[Term(WORDS.name, key)].append(Term(PAIRS.name, joined_key([first, last])))

    def _join_compounds(self, spellings: list[str]) -> None:
        for first in range(len(self._keys) - 1):
            keys, parts = self._keys[first : first + 2], spellings[first : first + 2]
            if self._links[first + 1] & OPENS_SENTENCE or len(parts[1]) < _SHORTEST_PART - 1:
                continue
            solid = Term(WORDS.name, key_of(ENGLISH.stem("".join(parts))))
            if solid.key not in keys and "".join(parts).isalpha() and self._snapshot.has_term(solid):
                self._count_as_phrase(solid, keys, [Term(PAIRS.name, joined_key(keys))])

    def _runs(self) -> Iterator[list[int]]:
        """Each word, and each run of words in one sentence that may be a long form."""
        for start in range(len(self._keys)):
            for end in range(start + 1, min(start + LONGEST, len(self._keys)) + 1):
                if end > start + 1 and self._links[end - 1] & OPENS_SENTENCE:
                    break
                yield self._keys[start:end]

    def _equate(self, definition: Definition, is_spelled_out: bool) -> None:
        acronym = Term(WORDS.name, definition.acronym)
        pairs = [Term(PAIRS.name, joined_key(pair)) for pair in definition.pairs]
        if is_spelled_out:
            self._count_as_phrase(acronym, definition.long_form, pairs)
        elif set(self._keys).isdisjoint(definition.long_form):
            # The long form is no term where a longer phrase holds it, so its rarest pair stands for it.
            self.same[acronym].append(pairs[int(self._snapshot.postings(pairs).frequencies.argmin())])

    def _count_as_phrase(self, word: Term, keys: Sequence[int], pairs: Sequence[Term]) -> None:
        for term in (*(Term(WORDS.name, key) for key in keys), *pairs, Term(PHRASES.name, joined_key(keys))):
            self.same[term].append(word)
