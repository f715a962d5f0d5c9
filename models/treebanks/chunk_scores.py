"""Predicted noun phrases against gold ones, by three published methods."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .columns import labelled_spans
from .sentence import Sentence, Span

LINKIT_CLASSES = ("correct", "missing", "under-generated", "over-generated", "mismatch", "false positive")
MATCHING_RULES = ("exact", "with last words", "with of-phrases")
_DETERMINERS = {"DT", "PDT", "WDT", "PRP$", "WP$", "POS"}
_NUMBERS = {"CD", "$", "#"}


class MatchCounts(NamedTuple):
    correct: int
    found: int
    gold: int

    @property
    def precision(self) -> float:
        return 100 * self.correct / self.found if self.found else 0.0

    @property
    def recall(self) -> float:
        return 100 * self.correct / self.gold if self.gold else 0.0

    @property
    def f1(self) -> float:
        return 200 * self.correct / (self.found + self.gold) if self.correct else 0.0

    def as_dict(self) -> dict[str, float]:
        return {**self._asdict(), "precision": self.precision, "recall": self.recall, "f1": self.f1}


def total(tallies: Iterable[MatchCounts]) -> MatchCounts:
    return MatchCounts(*map(sum, zip(MatchCounts(0, 0, 0), *tallies, strict=True)))


def exact_match(gold: Iterable[Sequence[Span]], predicted: Iterable[Sequence[Span]]) -> MatchCounts:
    return total(
        MatchCounts(len(set(a) & set(b)), len(b), len(a)) for a, b in zip(gold, predicted, strict=True)
    )


class ConllScores(NamedTuple):
    tokens: int
    correct_labels: int
    types: dict[str, MatchCounts]

    def report(self) -> str:
        """In conlleval's layout."""

        def figures(tally: MatchCounts) -> str:
            return f"precision: {tally.precision:6.2f}%; recall: {tally.recall:6.2f}%; FB1: {tally.f1:6.2f}"

        whole = total(self.types.values())
        return "\n".join(
            [
                f"processed {self.tokens} tokens with {whole.gold} phrases; "
                f"found: {whole.found} phrases; correct: {whole.correct}.",
                f"accuracy: {100 * self.correct_labels / max(self.tokens, 1):6.2f}%; {figures(whole)}",
                *(
                    f"{name:>17}: {figures(tally)}  {tally.found}"
                    for name, tally in sorted(self.types.items())
                ),
            ]
        )


def conll_scores(gold: Sequence[Sequence[str]], predicted: Sequence[Sequence[str]]) -> ConllScores:
    """From each sentence's labels."""
    correct: Counter[str] = Counter()
    found: Counter[str] = Counter()
    wanted: Counter[str] = Counter()
    correct_labels = 0
    for gold_labels, labels in zip(gold, predicted, strict=True):
        gold_chunks, chunks = set(labelled_spans(gold_labels)), set(labelled_spans(labels))
        for counter, members in ((correct, gold_chunks & chunks), (found, chunks), (wanted, gold_chunks)):
            counter.update(name for name, _ in members)
        correct_labels += sum(map(str.__eq__, gold_labels, labels))
    types = {name: MatchCounts(correct[name], found[name], wanted[name]) for name in wanted | found}
    return ConllScores(sum(map(len, gold)), correct_labels, types)


def linkit_classes(gold: Iterable[Sequence[Span]], predicted: Iterable[Sequence[Span]]) -> dict[str, int]:
    """A class for each gold phrase, by the prediction that overlaps it most, and the predictions with none."""

    def overlap(a: Span, b: Span) -> int:
        return max(0, min(a[1], b[1]) - max(a[0], b[0]))

    counts = dict.fromkeys(LINKIT_CLASSES, 0)
    for targets, spans in zip(gold, predicted, strict=True):
        for target in targets:
            shared, (start, end) = max(((overlap(target, span), span) for span in spans), default=(0, (0, 0)))
            inside, covers = shared == end - start, shared == target[1] - target[0]
            by_fit = {
                (1, 1): "correct",
                (1, 0): "under-generated",
                (0, 1): "over-generated",
                (0, 0): "mismatch",
            }
            counts[by_fit[inside, covers] if shared else "missing"] += 1
        counts["false positive"] += sum(
            not any(overlap(span, target) for target in targets) for span in spans
        )
    return counts


def _multiword(spans: Iterable[Span], tags: Sequence[str]) -> Iterator[Span]:
    for start, end in spans:
        while start < end and tags[start] in _DETERMINERS:
            start += 1
        if end - start > 1:
            yield start, end


def _split_at_of(span: Span, words: Sequence[str]) -> list[Span]:
    cuts = [span[0] - 1, *(word for word in range(*span) if words[word].lower() == "of"), span[1]]
    return [(before + 1, after) for before, after in pairwise(cuts)]


def _matches(span: Span, target: Span, tags: Sequence[str]) -> bool:
    """Rules 1 and 2: the whole target, or its last words unless it is a proper name."""
    is_name = all(tag.startswith("NNP") for tag in tags[slice(*target)])
    return span == target or (span[1] == target[1] and span[0] > target[0] and not is_name)


def _feng_croft_tallies(
    sentence: Sentence, predicted: Sequence[Span]
) -> tuple[MatchCounts, MatchCounts, MatchCounts]:
    words, tags = sentence.words, sentence.tags
    targets, spans = list(_multiword(sentence.chunks or [], tags)), list(_multiword(predicted, tags))
    exact = MatchCounts(len(set(spans) & set(targets)), len(spans), len(targets))
    suffix = exact._replace(
        correct=sum(any(_matches(span, target, tags) for span in spans) for target in targets)
    )

    # Base-phrase gold seldom holds "of", so a prediction that does is taken as the phrases on its two sides.
    unmatched = [span for span in spans if not any(_matches(span, target, tags) for target in targets)]
    pieces = [span for span in spans if span not in unmatched]
    pieces += [piece for span in unmatched for piece in _multiword(_split_at_of(span, words), tags)]
    correct = joined = 0
    for target in targets:
        sides = _split_at_of(target, words)
        if len(sides) > 1 and all(any(_matches(span, side, tags) for span in pieces) for side in sides):
            correct, joined = correct + 1, joined + len(sides) - 1
        else:
            correct += any(_matches(span, target, tags) for span in pieces)
    return exact, suffix, MatchCounts(correct, len(pieces) - joined, len(targets))


def feng_croft_scores(
    gold: Sequence[Sentence], predicted: Sequence[Sequence[Span]]
) -> dict[str, MatchCounts]:
    """On phrases of two or more words without their determiners, as each matching rule is added."""
    by_sentence = [_feng_croft_tallies(*pair) for pair in zip(gold, predicted, strict=True)]
    return {rule: total(tallies[nth] for tallies in by_sentence) for nth, rule in enumerate(MATCHING_RULES)}


def _within_reach(spans: Iterable[Span], tags: Sequence[str]) -> list[Span]:
    pieces = []
    for start, end in spans:
        cuts = [start - 1, *(word for word in range(start, end) if tags[word] == "POS"), end]
        pieces += [(before + 1, after) for before, after in pairwise(cuts)]
    return [piece for piece in pieces if not _NUMBERS.intersection(tags[slice(*piece)])]


def reachable_scores(gold: Sequence[Sentence], predicted: Sequence[Sequence[Span]]) -> dict[str, MatchCounts]:
    """`feng_croft_scores` on what their tokenizer is meant to reach.

    Targets and predictions alike are split at possessives, and left out if they hold a number.
    """
    return feng_croft_scores(
        [each._replace(chunks=_within_reach(each.chunks or [], each.tags)) for each in gold],
        [_within_reach(spans, each.tags) for each, spans in zip(gold, predicted, strict=True)],
    )
