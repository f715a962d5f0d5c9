"""How far the first pass has come. Each task notes its place in a small file, wherever it runs."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..document import Document
from ..readers.base import SourceFile
from ..store.commit import list_folder
from .drafts import CHUNK_CHARACTERS
from .partitions import Partition

Progress = Callable[[str, float, float | None, str], None]  # stage, done, total, the file at hand
_Item = SourceFile | Document
_REDRAW_SECONDS = 0.1
_QUICK_BYTES = 20_000  # a larger file may take long, so it is always named


def work_of(item: _Item) -> int:
    """Roughly, in characters. Even an empty file takes some time."""
    return 256 + (item.text_size if isinstance(item, SourceFile) else len(item.text))


class _NotedItems(Sequence[_Item]):
    """A task's items. Going through them writes the position to a file."""

    def __init__(self, items: Sequence[_Item], path: Path, on_item: Callable[[_Item], None] | None) -> None:
        self._items, self._path, self._on_item = items, path, on_item

    def __reduce__(self) -> tuple[Any, ...]:
        return _NotedItems, (self._items, self._path, None)  # another process cannot draw the bar

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, position: Any) -> Any:
        return self._items[position]

    def __iter__(self) -> Iterator[_Item]:
        with self._path.open("wb", buffering=0) as file:
            for position, item in enumerate([*self._items, None]):
                file.seek(0)
                file.write(position.to_bytes(4, "little"))
                if item is not None:
                    if self._on_item:
                        self._on_item(item)
                    yield item


class ReadingProgress:
    def __init__(self, progress: Progress | None, scratch: Path, total: int | None) -> None:
        self._progress, self._scratch, self._total = progress, scratch, total
        self._unfinished: list[Partition] = []  # in the order that their results come back
        self._done, self._shown_at = 0.0, 0.0

    def follow(self, partition: Partition) -> Partition:
        if self._progress is None:
            return partition
        self._unfinished.append(partition)
        return replace(partition, items=_NotedItems(partition.items, self._note_of(partition), self._on_item))

    def finish_one(self) -> None:
        if self._progress is not None:
            partition = self._unfinished.pop(0)
            self._done += sum(map(work_of, partition.items)) / partition.shares
            self._note_of(partition).unlink(missing_ok=True)
            self.show()

    def show(self) -> None:
        if self._progress is None:
            return
        drafts = Counter(name[:9] for name in list_folder(self._scratch) if name.endswith(".draft"))
        done, file = self._done, ""
        for partition in self._unfinished:
            with suppress(OSError):  # it has not begun
                position = int.from_bytes(self._note_of(partition).read_bytes(), "little")
                work = [work_of(item) for item in partition.items]
                # Inside a large file, the drafts that it has given are all there is to go by.
                drafted = min(drafts[f"{partition.number:09}"] * CHUNK_CHARACTERS, sum(work))
                done += max(sum(work[:position]), drafted) / partition.shares
                file = file or partition.items[min(position, len(work) - 1)].name
        self._shown_at = time.monotonic()
        self._progress("Reading", min(done, self._total or done), self._total, file)

    def _on_item(self, item: _Item) -> None:
        is_large = isinstance(item, SourceFile) and item.size > _QUICK_BYTES
        if is_large or time.monotonic() - self._shown_at > _REDRAW_SECONDS:
            self.show()

    def _note_of(self, partition: Partition) -> Path:
        return self._scratch / f"{partition.number}-{partition.share}.partial"
