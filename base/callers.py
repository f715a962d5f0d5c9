"""An error from a caller's own iterable passes through our code as it is, and is never taken for one of ours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")
_MARK = "_is_from_phrasedex_caller"


def from_caller(items: Iterable[Item]) -> Iterator[Item]:
    try:
        yield from items
    except Exception as error:
        vars(error)[_MARK] = True
        raise


def is_callers_own(error: Exception) -> bool:
    return _MARK in vars(error)
