"""What a source leaves out unless told otherwise: what git ignores, and folders that programs fill."""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pathspec import Pattern

GENERATED_FOLDERS = frozenset(
    "node_modules bower_components venv site-packages __pypackages__ __pycache__ __MACOSX".split()
)
# A folder with one of these is a virtual environment, a conda environment or a cache.
MARKERS = frozenset({"pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"})
RULE_NAMES = frozenset({".gitignore", ".git"})

# pathspec lets a pattern match all that lies under a match, and git does not: `!docs/` brings back no `docs/a.log`.
# So patterns and paths both get a last part that no real name can be, which also says if the path is a folder.
_FOLDER, _FILE, _EITHER = "/\0d", "/\0f", "/\0?"
_BRACKETS = re.compile(r"(?<!\\)\[[^\]]{1,100}\]")
_TRAILING_SPACES = re.compile(r"(?<![\\ ]) +$|(?<=\\ ) +$")


def _patterns(file: Path) -> Iterator[Pattern]:
    if not file.is_file():
        return
    from pathspec import lookup_pattern

    for line in os.fsdecode(file.read_bytes().removeprefix(b"\xef\xbb\xbf")).split("\n"):
        text = _TRAILING_SPACES.sub("", line.removesuffix("\r"))
        negation, glob = ("!", text[1:]) if text.startswith("!") else ("", text)
        glob, end = (glob[:-1], _FOLDER) if glob.endswith("/") else (glob, _EITHER)
        if glob and not text.startswith("#"):
            glob = f"/{glob.removeprefix('/')}" if "/" in glob else f"**/{glob}"
            # Pathspec would split there.
            glob = _BRACKETS.sub(lambda match: match[0].replace("/", "\0"), glob)
            with suppress(ValueError, re.error):  # for git too, a malformed pattern matches nothing
                yield lookup_pattern("gitignore")(negation + glob + "/*" * glob.endswith("/**") + end)


class _RuleFile(NamedTuple):
    folder: str  # to which its patterns are relative, with a separator at its end
    patterns: list[Pattern]  # the last first


class IgnoreRules(NamedTuple):
    """Those in force in one folder."""

    files: tuple[_RuleFile, ...] = ()  # the innermost first

    @classmethod
    def above(cls, source: Path) -> IgnoreRules:
        """The rules of the repository around a source. They are void if they ignore the source itself."""
        rules, folders = cls(), repository_folders(source)
        for folder, inner in zip(folders, [*folders[1:], source], strict=False):
            rules = rules.inside(str(folder), [name for name in RULE_NAMES if os.path.lexists(folder / name)])
            if rules.ignores(str(inner), is_folder=True):
                return cls()
        return rules

    def inside(self, folder: str, names: Container[str]) -> IgnoreRules:
        """With those of a subfolder that holds these names. A repository of its own starts afresh."""
        files = () if ".git" in names else self.files
        for name, rest in ((".git", "info/exclude"), (".gitignore", "")):
            with suppress(OSError):
                if name in names and (patterns := list(_patterns(Path(folder, name, rest)))):
                    files = (_RuleFile(folder.rstrip(os.sep) + os.sep, patterns[::-1]), *files)
        return IgnoreRules(files)

    def ignores(self, path: str, is_folder: bool) -> bool:
        for folder, patterns in self.files:
            relative = path.removeprefix(folder).replace(os.sep, "/") + (_FOLDER if is_folder else _FILE)
            for pattern in patterns:
                if pattern.include is not None and pattern.match_file(relative):
                    return pattern.include
        return False


def repository_folders(source: Path) -> list[Path]:
    """From the top of the git repository that a source lies in, down to the source's parent."""
    for depth, folder in enumerate([source, *source.parents]):
        if os.path.lexists(folder / ".git"):
            return list(source.parents)[:depth][::-1]
    return []
