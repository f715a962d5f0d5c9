"""Cutting work into batches of bounded size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def batched(sized_items: Iterable[tuple[Item, int]], limit: int) -> Iterator[list[Item]]:
    """Consecutive items, each batch ending with the item that brings it to the limit."""
    batch, total = [], 0
    for item, size in sized_items:
        batch.append(item)
        total += size
        if total >= limit:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch
