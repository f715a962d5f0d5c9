"""The phrase dictionary that stands in for bracketed training text (Feng and Croft, section 4.1)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Mapping

Phrase = tuple[str, ...]
MAX_PHRASE = 6
CUTOFF = 3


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


def build_dictionary(candidates: Mapping[Phrase, int], suffixes: Container[str]) -> set[Phrase]:
    """Steps two to four. Step one, counting the candidates, is the caller's."""
    trimmed: Counter[Phrase] = Counter()
    for words, count in candidates.items():
        if len(phrase := trim(words, suffixes)) > 1:
            trimmed[phrase] += count
    average = trimmed.total() / max(len(trimmed), 1)
    return {words for words, count in cluster(trimmed, average).items() if count >= CUTOFF}
