"""The one table of extractors and parsers by name, and the loading of an analyzer from its files."""

from __future__ import annotations

import importlib
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from phrasedex.base.errors import FileError, PhrasedexError
from phrasedex.base.textfile import read_bytes

from .analyzer import Analyzer
from .modelfile import model_kind, shipped
from .parsers.counts import CountTable

# Name to module and class. Modules are imported on use, so a search pays only for its own.
EXTRACTORS = {
    "chunker": ("extractors.chunker.model", "Chunker"),
    "markov": ("extractors.markov.model", "MarkovExtractor"),
    "linkit": ("extractors.linkit", "LinkitExtractor"),
    "automaton": ("extractors.automaton.model", "AutomatonExtractor"),
    "boundary": ("extractors.boundary.model", "BoundaryExtractor"),
}
PARSERS = {
    "evidence": ("parsers.evidence", "EvidenceParser"),
    "zhai": ("parsers.zhai", "ZhaiParser"),
    "conditional": ("parsers.zhai", "ConditionalParser"),
}
_HELPERS = {"tagger": ("tagging.tagger", "Tagger")}
DEFAULT_EXTRACTOR, DEFAULT_PARSER = "chunker", "evidence"


def model_class(name: str) -> Any:
    module, class_name = (EXTRACTORS | PARSERS | _HELPERS)[name]
    return getattr(importlib.import_module(f"{__package__}.{module}"), class_name)


def _role(kind: str) -> str:
    return "extractor" if kind in EXTRACTORS else "parser" if kind in PARSERS else kind


@dataclass(frozen=True)
class Recipe:
    """All that is needed to load an analyzer, in this process or another."""

    extractor: str
    parser: str
    files: dict[str, Path]  # by role: extractor, parser, tagger, chinese, and the corpus's counts

    @classmethod
    def choose(
        cls,
        extractor: str | None = None,
        parser: str | None = None,
        models: Iterable[Path] = (),
        base: Recipe | None = None,
    ) -> Recipe:
        """The named parts, with a user's own `models`. What is left open comes from `base`, or is the default."""
        names = {"extractor": extractor, "parser": parser}
        files = {}
        for path in models:
            kind = model_kind(path)
            if kind not in EXTRACTORS | PARSERS | _HELPERS:
                raise FileError(path, "is not a model that `phrasedex train` makes")
            if kind == "boundary":
                model = load_model_file(kind, path)
                _ = model.sections  # a user may have edited it, so its faults should show now
                if model.reads_chinese:
                    files["chinese"] = path
                    if extractor != kind:
                        continue
            role = _role(kind)
            if (names.get(role) or kind) != kind:
                raise FileError(path, f"holds a {kind} model, but the {role} is {names[role]}")
            names[role], files[role] = kind, path
        extractor = names["extractor"] or (base.extractor if base else DEFAULT_EXTRACTOR)
        parser = names["parser"] or (base.parser if base else DEFAULT_PARSER)
        for role, name, known in (("extractor", extractor, EXTRACTORS), ("parser", parser, PARSERS)):
            if name not in known:
                raise PhrasedexError(f"unknown {role} {name!r}; choose from {', '.join(known)}")
        needed = [
            extractor,
            parser,
            *["tagger"] * any(model_class(name).needs_tags for name in (extractor, parser)),
        ]
        inherited = base.files if base else {}
        defaults = {
            _role(name): shipped(name)
            if names.get(_role(name))
            else inherited.get(_role(name), shipped(name))
            for name in needed
            if hasattr(model_class(name), "load")
        }
        defaults["chinese"] = inherited.get("chinese", shipped("boundary"))
        return cls(extractor, parser, {role: files.get(role, path) for role, path in defaults.items()})

    def part(self, name: str) -> Any:
        """The extractor, parser or tagger of that name."""
        path = self.files.get(_role(name))
        return model_class(name)() if path is None else load_model_file(name, path)

    def load(self) -> Analyzer:
        parser = self.part(self.parser)
        if "counts" in self.files:
            parser = parser.adapted(CountTable.load(self.files["counts"]))
        tagger = self.part("tagger") if "tagger" in self.files else None
        return Analyzer(
            self.part(self.extractor), parser, tagger, load_model_file("boundary", self.files["chinese"])
        )


_loaded: dict[tuple[str, int, int], Any] = {}


def load_model_file(name: str, path: Path) -> Any:
    """A model keeps what it has worked out about words, so copies of one file share one loaded model."""
    content = read_bytes(path)
    identity = name, len(content), zlib.crc32(content)
    model = _loaded.get(identity)
    if model is None:
        if len(_loaded) >= 16:
            _loaded.clear()
        model = _loaded[identity] = model_class(name).load(path)
    return model
