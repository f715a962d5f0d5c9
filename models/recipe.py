"""Choosing an analyzer's parts, and loading them from their files."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from phrasedex.base.errors import FileError, PhrasedexError

from .analyzer import Analyzer
from .catalog import EXTRACTORS, KINDS, PARSERS, load_model_file, model_class
from .languages import BY_SCRIPT
from .languages.language import OwnExtractor
from .modelfile import model_kind, shipped
from .parsers.counts import CountTable

_DEFAULTS = {"extractor": "chunker", "parser": "evidence"}
_CHOICES = {"extractor": EXTRACTORS, "parser": PARSERS}


@dataclass(frozen=True)
class Recipe:
    """All that is needed to load an analyzer, in this process or another."""

    extractor: str
    parser: str
    # By role: extractor, parser, tagger, a language's own extractor, the corpus's counts.
    files: dict[str, Path]

    @classmethod
    def choose(
        cls,
        extractor: str | None = None,
        parser: str | None = None,
        models: Iterable[Path] = (),
        base: Recipe | None = None,
    ) -> Recipe:
        """The named parts, with a user's own `models`. What is left open comes from `base`, or is the default."""
        asked = {role: name for role, name in (("extractor", extractor), ("parser", parser)) if name}
        own_files = _sort_by_role(models, asked)
        names = (_DEFAULTS if base is None else {"extractor": base.extractor, "parser": base.parser}) | asked
        for role, known in _CHOICES.items():
            if names[role] not in known:
                raise PhrasedexError(f"unknown {role} {names[role]!r}; choose from {', '.join(known)}")
        inherited = {role: path for role, path in base.files.items() if role not in asked} if base else {}
        files = {
            role: own_files.get(role) or inherited.get(role) or shipped(name)
            for role, name in _needed_models(names["extractor"], names["parser"]).items()
        }
        return cls(names["extractor"], names["parser"], files)

    def part(self, name: str) -> Any:
        """The extractor, parser or tagger of that name."""
        path = self.files.get(KINDS[name].role)
        return model_class(name)() if path is None else load_model_file(name, path)

    def load(self) -> Analyzer:
        parser = self.part(self.parser)
        if "counts" in self.files:
            parser = parser.adapted(CountTable.load(self.files["counts"]))
        tagger = self.part("tagger") if "tagger" in self.files else None
        by_language = {
            language: load_model_file("boundary", self.files[language.extractor.role])
            for language in BY_SCRIPT
            if language.extractor and language.extractor.role in self.files
        }
        return Analyzer(self.part(self.extractor), parser, tagger, by_language)


def _sort_by_role(models: Iterable[Path], asked: dict[str, str]) -> dict[str, Path]:
    """A user's files by role. Giving a file asks for its kind, so that is added to `asked`."""
    files = {}
    for path in models:
        name = model_kind(path)
        if name not in KINDS:
            raise FileError(path, "is not a model that `phrasedex train` makes")
        if name == "boundary" and (own := _own_extractor(path)):
            files[own.role] = path
            if asked.get("extractor") != name:  # English keeps its extractor
                continue
        role = KINDS[name].role
        if asked.setdefault(role, name) != name:
            raise FileError(path, f"holds a {name} model, but the {role} is {asked[role]}")
        files[role] = path
    return files


def _own_extractor(path: Path) -> OwnExtractor | None:
    """The place of a boundary model that was trained for a language other than English."""
    model = load_model_file("boundary", path)
    _ = model.sections  # a user may have edited it, so its faults should show now
    return model.language.extractor if model.language else None


def _needed_models(extractor: str, parser: str) -> dict[str, str]:
    """By role, the shipped model of each part that has a file. A grammar has none."""
    names = [extractor, parser]
    if any(model_class(name).needs_tags for name in names):
        names.append("tagger")
    needed = {KINDS[name].role: name for name in names if hasattr(model_class(name), "load")}
    return needed | {each.extractor.role: each.extractor.shipped for each in BY_SCRIPT if each.extractor}
