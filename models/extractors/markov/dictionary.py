"""The phrase dictionary that stands in for bracketed training text (Feng and Croft, sections 4.1 and 5.1).

The paper builds it by suffix rules, clustering and a cutoff, and reports a better one from knowing which
words are nouns. We train on the second kind, read off the candidates' tags. It is neither clustered nor cut
off, because both take out the long phrases, whose heads are then counted as words outside any phrase.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from functools import lru_cache

from phrasedex.models.text.tagset import tag_number
from phrasedex.models.treebanks.sentence import Span

Phrase = tuple[str, ...]
MAX_PHRASE = 6
CUTOFF = 3

_CLASSES = {
    "N": "NN NNS FW",
    "P": "NNP NNPS",
    "J": "JJ JJR JJS",
    "G": "VBG VBN",
    "C": "CD",
    "&": "CC",
    "o": "IN",
}
_LETTERS = {tag_number(tag): letter for letter, tags in _CLASSES.items() for tag in tags.split()}
_NOUN_PHRASE = re.compile(
    r"""
    P+ o P+ (?![NJ])                          # Bank of England
    | [NP] o [NP] (?![NP])                    # retrieval of information, whose nouns alone would be no phrase
    | (?: [JNP] | ^G ) (?: [JNPC&] | (?<=J)G )* [NP] C?  # new operating system
    | PC                                      # Windows 95
    """,
    re.VERBOSE,
)


@lru_cache(maxsize=100_000)
def noun_phrases(tags: bytes) -> list[Span]:
    """The parts of a candidate with these tags, one a byte, that go into the dictionary."""
    letters = "".join(_LETTERS.get(tag, "x") for tag in tags)
    return [match.span() for match in _NOUN_PHRASE.finditer(letters)]


def has_noun_suffix(word: str, suffixes: Container[str]) -> bool:
    if word[-3:] in suffixes:
        return True
    singulars = ((word[:-1], "s"), (word[:-2], "es"), (word[:-3] + "y", "ies"))
    return any(word.endswith(ending) and singular[-3:] in suffixes for singular, ending in singulars)


def subsequences(words: Phrase) -> Iterator[tuple[int, int]]:
    """Start and end of each run that could be a phrase, longest first."""
    for length in range(min(len(words), MAX_PHRASE), 1, -1):
        for start in range(len(words) - length + 1):
            if words[start] != "of" and words[start + length - 1] != "of":
                yield start, start + length


def trim(words: Phrase, suffixes: Container[str]) -> Phrase:
    """Remove from the end the words that are evidently not nouns."""
    while len(words) > 1:
        if words[-2].endswith("ly") and words[-1].endswith(("ed", "ing", "ble", "ly")):
            words = words[:-2]
        elif words[-1] in ("of", "'s") or not has_noun_suffix(words[-1], suffixes):
            words = words[:-1]
        else:
            break
    return words


def cluster(counts: Mapping[Phrase, int], threshold: float) -> Counter[Phrase]:
    """Dissolve each rare entry that contains a frequent one into all the entries it contains."""
    clustered = Counter(counts)
    dissolved = []
    for words, count in counts.items():
        if count < threshold and len(words) > 2:
            contained = {words[start:end] for start, end in subsequences(words)} - {words}
            entries = [part for part in contained if part in counts]
            if any(counts[part] >= threshold for part in entries):
                dissolved.append(words)
                for part in entries:
                    clustered[part] += count
    for words in dissolved:
        del clustered[words]
    return clustered


def build_dictionary(
    candidates: Mapping[Phrase, int], suffixes: Container[str], cutoff: int = CUTOFF
) -> set[Phrase]:
    """Steps two to four of section 4.1. Step one, counting the candidates, is the caller's."""
    trimmed: Counter[Phrase] = Counter()
    for words, count in candidates.items():
        if len(phrase := trim(words, suffixes)) > 1:
            trimmed[phrase] += count
    average = trimmed.total() / max(len(trimmed), 1)
    return {words for words, count in cluster(trimmed, average).items() if count >= cutoff}


def longest_matches(words: Phrase, dictionary: Container[Phrase]) -> list[Span]:
    """The phrases of a candidate by the dictionary alone, which is the heuristic model of the paper's Table 8."""
    matches: list[Span] = []
    for start, end in subsequences(words):
        if words[start:end] in dictionary and all(end <= first or last <= start for first, last in matches):
            matches.append((start, end))
    return sorted(matches)
