"""Altered copies of labelled sentences, so that models also learn what queries and plain collections look like."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from ..languages import ENGLISH
from ..treebanks import Sentence

_DETERMINERS = {"DT", "PDT", "PRP$", "POS"}


def _regrouped(sentence: Sentence, groups: list[range], tags: list[str]) -> Sentence:
    """Each group of tokens becomes one token, and tokens in no group go."""
    words = ["".join(sentence.words[token] for token in group) for group in groups]
    if sentence.chunks is None:
        return Sentence(words, tags)
    owners = {token: chunk for chunk, span in enumerate(sentence.chunks) for token in range(*span)}
    spans: dict[int, tuple[int, int]] = {}
    for position, group in enumerate(groups):
        if (chunk := owners.get(group[-1])) is not None:
            spans[chunk] = spans.get(chunk, (position,))[0], position + 1
    return Sentence(words, tags, list(spans.values()))


def _only(sentence: Sentence, tokens: Sequence[int]) -> Sentence:
    return _regrouped(
        sentence, [range(token, token + 1) for token in tokens], [sentence.tags[t] for t in tokens]
    )


def as_we_tokenize(sentence: Sentence) -> Sentence:
    """Treebanks split "well - known" and "do n't", which our tokenizer keeps whole."""
    words, tags = sentence.words, sentence.tags
    groups: list[range] = []
    for token, word in enumerate(words):
        is_hyphen = word == "-" and tags[token] in ("HYPH", "-") and 0 < token < len(words) - 1
        after_hyphen = bool(groups) and words[token - 1].endswith("-") and words[groups[-1][0]][0].isalnum()
        is_clitic = word.lower() in ("n't", "'ll", "'re", "'ve", "'m", "'d")
        if groups and (
            is_clitic
            or (is_hyphen and words[token - 1][-1].isalnum())
            or (after_hyphen and word[0].isalnum())
        ):
            groups[-1] = range(groups[-1][0], token + 1)
        else:
            groups.append(range(token, token + 1))

    def tag_of(group: range) -> str:
        last = tags[group[-1]]
        if len(group) == 1 or "'" in words[group[-1]]:
            return tags[group[0]]
        modifies = group.stop < len(tags) and tags[group.stop].startswith(("NN", "JJ"))
        is_verb = tags[group[0]] == "AFX" and last.startswith("VB")
        return last if is_verb or last.startswith("NN") or not (modifies or last in ("VBN", "VBG")) else "JJ"

    return _regrouped(sentence, groups, list(map(tag_of, groups)))


def _lowered(sentence: Sentence) -> Sentence:
    return sentence._replace(words=[word.lower() for word in sentence.words])


def _as_heading(sentence: Sentence) -> Sentence:
    stop_words = ENGLISH.function_words
    return sentence._replace(words=[w if w in stop_words else w[0].upper() + w[1:] for w in sentence.words])


def _unpunctuated(sentence: Sentence) -> Sentence:
    return _only(
        sentence, [token for token, word in enumerate(sentence.words) if any(map(str.isalnum, word))]
    )


def _fragment(sentence: Sentence, rng: random.Random) -> Sentence:
    """One to three neighbouring noun phrases and what stands between them, as a query has."""
    assert sentence.chunks
    first = rng.randrange(len(sentence.chunks))
    start, end = sentence.chunks[first]
    for next_start, next_end in sentence.chunks[first + 1 : first + rng.choice([1, 1, 2, 3])]:
        if not all(tag in ("IN", "CC", "TO") for tag in sentence.tags[end:next_start]):
            break
        end = next_end
    while start < end and sentence.tags[start] in _DETERMINERS:
        start += 1
    return _only(sentence, range(start, end))


def with_copies(sentences: Sequence[Sentence], rng: random.Random) -> Iterator[tuple[Sentence, bool]]:
    """Each sentence and some copies of it, with whether each is a copy."""
    for sentence in sentences:
        yield sentence, False
        joined = as_we_tokenize(sentence)
        copies = [joined] if len(joined.words) < len(sentence.words) else []
        copies.append(_lowered(joined if rng.random() < 0.6 else _unpunctuated(joined)))
        if len(joined.words) < 16 and rng.random() < 0.3:
            copies.append(_as_heading(_unpunctuated(joined)))
        for _ in range(2 if joined.chunks else 0):
            copies.append(rng.choice([_lowered, _lowered, _lowered, _as_heading])(_fragment(joined, rng)))
        yield from ((copy, True) for copy in copies if copy.words)
