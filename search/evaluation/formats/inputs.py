"""Qrels and runs as a program gives them: a path, or nested mappings."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from phrasedex.base.errors import PhrasedexError

from .qrels import Qrels, read_qrels
from .rows import trec_id, with_trec_ids
from .runs import Run, read_run

Value = TypeVar("Value", int, float)


def _nested(mapping: Any, convert: Callable[[Any], Value], what: str) -> dict[str, dict[str, Value]]:
    try:
        nested = {
            trec_id(str(topic)): with_trec_ids(
                dict(zip(map(str, values), map(convert, values.values()), strict=True))
            )
            for topic, values in mapping.items()
            if len(values)
        }
    except (AttributeError, TypeError, ValueError, OverflowError) as error:
        raise PhrasedexError(f"expected a path or {{topic: {{document: {what}}}}}: {error}") from error
    for topic, values in nested.items():
        if any(map(math.isnan, values.values())):
            raise PhrasedexError(f"topic {topic} has a {what} that is not a number")
    return nested


def as_qrels(qrels: str | PathLike[str] | Mapping[str, Mapping[str, int]]) -> Qrels:
    return read_qrels(Path(qrels)) if isinstance(qrels, (str, PathLike)) else _nested(qrels, int, "grade")


def as_run(run: str | PathLike[str] | Mapping[str, Mapping[str, float]]) -> Run:
    return (
        read_run(Path(run)) if isinstance(run, (str, PathLike)) else Run("run", _nested(run, float, "score"))
    )
