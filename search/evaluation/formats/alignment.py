"""Do topics, runs and qrels speak of the same things? Where they do not, a score would mislead."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Mapping
from typing import NamedTuple, TypeVar

from phrasedex.base.errors import PhrasedexError, warn

from .qrels import Qrels
from .runs import Run

Value = TypeVar("Value")
_FEW = 0.25  # of the smaller set of topics
_ENOUGH_TO_TELL = 10


def renumbered(by_topic: Mapping[str, Value]) -> dict[str, Value]:
    """Topics numbered from 1 by position, as Cranfield's qrels have them."""
    order = sorted(by_topic, key=int) if all(map(str.isdecimal, by_topic)) else by_topic
    return {str(position): by_topic[topic] for position, topic in enumerate(order, 1)}


class _Numbering(NamedTuple):
    prefix: str
    ids: dict[str, str]  # by number


def _numbering(ids: Collection[str]) -> _Numbering | None:
    """None unless each id is the same prefix and a number of its own."""
    matches = [match for each in ids if (match := re.fullmatch(r"(\D*)(\d+)", each))]
    prefixes, by_number = (
        {match[1] for match in matches},
        {match[2].lstrip("0"): match[0] for match in matches},
    )
    return (
        _Numbering(prefixes.pop(), by_number) if len(prefixes) == 1 and len(by_number) == len(ids) else None
    )


def named_as_in(qrels: Qrels, by_topic: dict[str, Value]) -> dict[str, Value]:
    """With the qrels' ids, where one side writes `MB051` and the other the bare number."""
    if not qrels.keys().isdisjoint(by_topic):
        return by_topic
    ours, theirs = _numbering(by_topic), _numbering(qrels)
    if ours is None or theirs is None or bool(ours.prefix) == bool(theirs.prefix):
        return by_topic
    names = {topic: theirs.ids[number] for number, topic in ours.ids.items() if number in theirs.ids}
    if names:
        topic, name = next(iter(names.items()))
        warn(f"topic {topic} is taken as the qrels' topic {name}, and the others likewise")
    return {names.get(topic, topic): value for topic, value in by_topic.items()}


def check_topics(qrels: Qrels, topics: Collection[str], what: str, force: bool = False) -> None:
    shared, unjudged = qrels.keys() & topics, [topic for topic in topics if topic not in qrels]
    fewest = min(len(qrels), len(topics))
    by_position = qrels.keys() == {str(position + 1) for position in range(len(topics))}
    is_misnumbered = by_position and len(unjudged) >= _ENOUGH_TO_TELL
    if shared and (
        force or not (is_misnumbered or (fewest >= _ENOUGH_TO_TELL and len(shared) < _FEW * fewest))
    ):
        return
    if by_position:
        cause = "the qrels seem to number topics by position, as Cranfield's do; add --renumber-topics"
    elif len({topic.lstrip("0") for topic in topics} & {topic.lstrip("0") for topic in qrels}) > len(shared):
        cause = "one of them pads its ids with zeros"
    else:
        cause = f"{next(iter(unjudged), '')!r} and {next(iter(qrels), '')!r} suggest different collections or splits"
    count = f"only {len(shared)} of {len(qrels)} topic ids" if shared else "no topic id"
    raise PhrasedexError(
        f"{what} and the qrels share {count}: {cause}" + " (--force scores them as they are)" * bool(shared)
    )


def check_run(qrels: Qrels, run: Run, force: bool = False) -> None:
    check_topics(qrels, run.results, "the run", force)
    judged = {document for judgments in qrels.values() for document in judgments}
    if all(map(judged.isdisjoint, run.results.values())):
        ranked = next(iter(next(iter(run.results.values()))))
        warn(
            f"no document of the run is in the qrels; are ids such as {ranked!r} and {min(judged)!r} of one kind?"
        )


def check_corpus(qrels: Qrels, indexed: Container[str]) -> None:
    relevant = {
        document for judgments in qrels.values() for document, grade in judgments.items() if grade > 0
    }
    absent = sorted(document for document in relevant if document not in indexed)
    if absent and len(absent) == len(relevant):
        raise PhrasedexError(f"none of the relevant documents, such as {absent[0]!r}, is in the index")
    if absent:
        warn(
            f"{len(absent)} of {len(relevant)} relevant documents, such as {absent[0]!r}, are not in the index; "
            "they count as missed"
        )
