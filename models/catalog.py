"""The one table of trained parts by name: extractors, parsers and the tagger."""

from __future__ import annotations

import importlib
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from phrasedex.base.textfile import read_bytes

_MOST_LOADED = 16


class Kind(NamedTuple):
    """A kind of model. Its module is imported on use, so a search pays only for its own."""

    role: str  # the job that it does in an analyzer
    module: str
    class_name: str


KINDS = {
    "chunker": Kind("extractor", "extractors.chunker.model", "Chunker"),
    "markov": Kind("extractor", "extractors.markov.model", "MarkovExtractor"),
    "linkit": Kind("extractor", "extractors.linkit", "LinkitExtractor"),
    "automaton": Kind("extractor", "extractors.automaton.model", "AutomatonExtractor"),
    "boundary": Kind("extractor", "extractors.boundary.model", "BoundaryExtractor"),
    "evidence": Kind("parser", "parsers.evidence", "EvidenceParser"),
    "zhai": Kind("parser", "parsers.zhai", "ZhaiParser"),
    "conditional": Kind("parser", "parsers.zhai", "ConditionalParser"),
    "backoff": Kind("parser", "parsers.backoff", "BackoffParser"),
    "tagger": Kind("tagger", "tagging.tagger", "Tagger"),
}
EXTRACTORS = [name for name, kind in KINDS.items() if kind.role == "extractor"]
PARSERS = [name for name, kind in KINDS.items() if kind.role == "parser"]


def model_class(name: str) -> Any:
    kind = KINDS[name]
    return getattr(importlib.import_module(f"{__package__}.{kind.module}"), kind.class_name)


class _Identity(NamedTuple):
    name: str
    size: int
    checksum: int


_loaded: dict[_Identity, Any] = {}


def load_model_file(name: str, path: Path) -> Any:
    """A model keeps what it has worked out about words, so copies of one file share one loaded model."""
    content = read_bytes(path)
    identity = _Identity(name, len(content), zlib.crc32(content))
    model = _loaded.get(identity)
    if model is None:
        if len(_loaded) >= _MOST_LOADED:
            _loaded.clear()
        model = _loaded[identity] = model_class(name).load(path)
    return model
