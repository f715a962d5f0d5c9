"""A segment of format 1 as one of the current format: each document is one passage, and has no details."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from phrasedex.base.arrays import Array

from .columns import Blocks, Coded, Strings, as_section, section
from .records import Outline


def with_current_columns(arrays: Mapping[str, Array]) -> dict[str, Array]:
    count = len(arrays["digests"])
    zeros = np.zeros(count, np.uint8)
    added = {"dates": zeros, "rows": zeros, "unread": zeros, "is_member": zeros, "passage_counts": zeros + 1}
    added |= {"passages.starts": zeros, "passages.lines": zeros, "fingerprints": zeros[:, None]}
    for name in ("kind", "language", "sender"):
        added |= Coded.pack(name, [""]) | {f"{name}_numbers": zeros}
    return {**arrays, **added, **as_section("name_words", Blocks.pack([""])._asdict())}


def outline_reader(arrays: Mapping[str, Array]) -> Callable[[int], Outline]:
    pages = Strings(**section(arrays, "pages"))  # offsets, separated by spaces
    return lambda number: Outline(tuple(map(int, pages[number].split())))
