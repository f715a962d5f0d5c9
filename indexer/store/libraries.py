"""The libraries that made a segment's words, and whether those installed now would make the same.

Words are stored as hashes of stems, so one that a library now stems or folds differently would just not be found.
"""

from __future__ import annotations

import os
import unicodedata
import zlib
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from phrasedex.base.arrays import Ints
from phrasedex.models.languages import fold_text
from phrasedex.models.languages.chinese import CHINESE

from ..document import decode, encode

UNICODE = "Python's Unicode tables"
_MODULES = {"PyStemmer": "Stemmer", "opencc": "opencc", "rjieba": "rjieba"}
# These work a character at a time, so what they made of a segment's characters is all on record.
_BY_CHARACTER = {UNICODE, "opencc"}
_ASCII = bytes(range(128))


@cache
def installed_version(library: str) -> str:
    if library == UNICODE:
        return unicodedata.unidata_version
    # Importing importlib.metadata would be a good part of a cold search, so look beside the module first.
    if (spec := find_spec(_MODULES[library])) and spec.origin and Path(spec.origin).exists():
        for name in os.listdir(Path(spec.origin).parents[bool(spec.submodule_search_locations)]):  # noqa: PTH208
            if name.lower().startswith(f"{library.lower()}-") and name.endswith(".dist-info"):
                return name[len(library) + 1 :].removesuffix(".dist-info")
    from importlib import metadata

    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "unknown"


def characters_in(texts: Iterable[bytes]) -> Ints:
    """The distinct code points beyond ASCII, in order."""
    characters: set[str] = set()
    for text in texts:
        if not text.isascii():
            characters.update(decode(text.translate(None, _ASCII)))
    return np.array(sorted(map(ord, characters)), np.uint32)


def _reading_of(characters: Ints) -> int:
    """A checksum of what the libraries make of each."""
    facts = (
        f"{unicodedata.category(each)}{each.isalnum():d}{each.isupper():d}{each.islower():d}{fold_text(each)}"
        for each in map(chr, characters.tolist())
    )
    return zlib.crc32(encode("\0".join(facts)))


def record_of(characters: Ints) -> dict[str, Any]:
    """For a segment's settings."""
    has_chinese = CHINESE.has_script("".join(map(chr, characters.tolist())))
    libraries = [UNICODE, *(_MODULES if has_chinese else ["PyStemmer"])]
    return {
        "libraries": {each: installed_version(each) for each in libraries},
        "reading": _reading_of(characters),
    }


def changed_libraries(record: Mapping[str, Any], arrays: Mapping[str, Ints]) -> list[str]:
    """Each as "PyStemmer 3.0.0, now 3.1.0". No more than the versions is looked at while they are the same."""
    versions: dict[str, str] = record.get("libraries", {})
    changed = {library for library, version in versions.items() if version != installed_version(library)}
    if changed & _BY_CHARACTER and _reading_of(arrays["characters"]) == record["reading"]:
        changed -= _BY_CHARACTER
    return [f"{each} {versions[each]}, now {installed_version(each)}" for each in sorted(changed)]
