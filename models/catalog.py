"""The one table of extractors and parsers by name, and the loading of an analyzer from its files."""

from __future__ import annotations

import importlib
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .analyzer import Analyzer
from .errors import PhrasedexError
from .files.text import read_bytes
from .modelfile import shipped
from .parsing.counts import CountTable
from .parsing.trees import Parser

# Name to module and class. Modules are imported on use, so a search pays only for its own.
EXTRACTORS = {"markov": ("markov.model", "MarkovExtractor")}
PARSERS = {"zhai": ("parsing.zhai", "ZhaiParser"), "conditional": ("parsing.zhai", "ConditionalParser")}
DEFAULT_EXTRACTOR, DEFAULT_PARSER = "markov", "zhai"


def model_class(name: str) -> Any:
    module, class_name = (EXTRACTORS | PARSERS)[name]
    return getattr(importlib.import_module(f"{__package__}.{module}"), class_name)


@dataclass(frozen=True)
class Recipe:
    """All that is needed to load an analyzer, in this process or another."""

    extractor: str
    parser: str
    files: tuple[tuple[str, Path], ...]  # by role: extractor, parser, counts

    @classmethod
    def choose(cls, extractor: str | None = None, parser: str | None = None) -> Recipe:
        extractor, parser = extractor or DEFAULT_EXTRACTOR, parser or DEFAULT_PARSER
        for role, name, names in (("extractor", extractor, EXTRACTORS), ("parser", parser, PARSERS)):
            if name not in names:
                raise PhrasedexError(f"unknown {role} {name!r}; choose from {', '.join(names)}")
        return cls(extractor, parser, (("extractor", shipped(extractor)), ("parser", shipped(parser))))

    def with_file(self, role: str, path: Path) -> Recipe:
        return Recipe(self.extractor, self.parser, tuple((dict(self.files) | {role: path}).items()))

    def load(self) -> Analyzer:
        files = dict(self.files)
        parser = _load(self.parser, files["parser"])
        if "counts" in files:
            parser = parser.adapted(CountTable.load(files["counts"]))
        return self.load_with(parser)

    def load_with(self, parser: Parser) -> Analyzer:
        return Analyzer(_load(self.extractor, dict(self.files)["extractor"]), parser)


_loaded: dict[tuple[str, int, int], Any] = {}


def _load(name: str, path: Path) -> Any:
    """A model keeps what it has worked out about words, so copies of one file share one loaded model."""
    content = read_bytes(path)
    identity = name, len(content), zlib.crc32(content)
    model = _loaded.get(identity)
    if model is None:
        if len(_loaded) >= 16:
            _loaded.clear()
        model = _loaded[identity] = model_class(name).load(path)
    return model
