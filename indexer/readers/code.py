"""Source code: its text as it is, with a section for each top-level definition. Its name serves as its title."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..document import LineMark, Section
from .base import Reading, SourceFile
from .plain import whole_text

# Each pattern matches at the start of an unindented line, and its one group is the name that is defined.
_MODIFIERS = (
    r"(?:(?:export|default|declare|pub(?:\(\w+\))?|public|private|protected|internal|static|final|abstract|sealed|open"
    r"|data|case|partial|async|unsafe|extern|inline|suspend|local|typedef|mutable|enum) ){0,4}"
)
_BY_KEYWORD = (
    rf"{_MODIFIERS}(?:def|class|fn|fun|func|function\*?|sub|proc|procedure|subroutine|struct|enum|union|trait|interface"
    r"|object|record|protocol|extension|type|impl|module|defmodule|macro|message|service)(?:<[^<>\n]{0,80}>)? "
    r"(?:\([^()\n]{0,80}\) |(?:\[[^\]\n]{0,200}\]|\w{1,40}) ?= ?)?([^\W\d][\w.$-]{0,99})"
)
_C_FUNCTION = (
    r"(?:[A-Za-z_][\w:<>,*&\[\] ]{0,120}?[ *&])?([A-Za-z_][\w:~]{0,99}) ?\([^;{}()]{0,500}\)[\w\s]{0,30}\{"
)
_ASSIGNED_FUNCTION = (
    r"(?:export )?(?:const|let|var) ([\w$]+) = (?:async )?(?:function\b|\([^()\n]{0,200}\)[^=\n]{0,80}=>)"
)
_DEFINITIONS = {
    ".py .pyi .pyw .pyx .rb .go .rs .java .kt .kts .scala .groovy .swift .cs .php .pl .pm .lua .jl .ex .exs .nim .zig"
    " .proto .tcl .cr": [_BY_KEYWORD],
    ".c .h .cc .cpp .cxx .hh .hpp .hxx .cu .m .mm .dart .ino": [
        _C_FUNCTION,
        rf"(?![^\n]{{0,200}};){_BY_KEYWORD}",
    ],
    ".js .mjs .cjs .jsx .ts .tsx .vue .svelte": [_BY_KEYWORD, _ASSIGNED_FUNCTION],
    ".sh .bash .zsh .ksh .fish .awk": [r"function ([\w:.-]+)", r"([\w:.-]{1,99}) ?\(\)"],
    ".ps1 .vb .vbs .bas .pas .f .f90 .f95": [f"(?i:{_BY_KEYWORD})"],
    ".r": [r"([\w.]{1,99}) ?(?:<-|=) ?function\b"],
    ".lisp .el .clj .cljs .scm .rkt": [r"\(def[\w*-]* \(?([^\s()]+)"],
    ".hs .elm": [r"(?:data|newtype|class|type) (\w+)", r"([a-z][\w']{0,99}) ::? "],
    ".ml .mli .fs": [r"(?:let(?: rec)?|type|module|val) (\w+)"],
    ".erl": [r"([a-z]\w{0,99})\([^\n]{0,200}->"],
    ".sql": [
        r"(?i:create (?:or replace |unique |temporary |materialized )?(?:table|view|index|function|procedure|trigger)"
        r""" (?:if not exists )?)["`\[]?([\w.]+)"""
    ],
    ".mk makefile gnumakefile justfile": [r"(\w[\w./-]{0,99}) ?:(?!=)"],
    ".toml .ini .cfg": [r"\[\[?([^\[\]\n]{1,99})\]"],
    ".cmake cmakelists.txt": [r"(?i:function|macro) ?\((\w+)"],
    ".css .scss .less .yaml .yml .bat .cmd .asm .gradle .tf .nix dockerfile containerfile gemfile rakefile"
    " vagrantfile jenkinsfile": [],
}
_PATTERNS = {name: patterns for names, patterns in _DEFINITIONS.items() for name in names.split()}
_OF_A_SCRIPT = [_BY_KEYWORD, *_PATTERNS[".sh"]]  # with no telling name
_PREFACE = ("#", "//", "/*", " *", "@", "--", ";", "%", "template")  # comments and decorators
_CODING = re.compile(rb"\A(?:.*\n)?.*?coding[:=] ?([\w-]+)")  # in the first two lines

CODE_SUFFIXES = frozenset(name for name in _PATTERNS if name.startswith("."))
CODE_NAMES = frozenset(
    """Makefile makefile GNUmakefile justfile CMakeLists.txt Dockerfile Containerfile Gemfile Rakefile Vagrantfile
    Jenkinsfile""".split()
)


def read_code(file: SourceFile) -> Reading:
    text = whole_text(file, _CODING)
    patterns = _PATTERNS.get(file.path.name.lower(), _PATTERNS.get(file.suffix, _OF_A_SCRIPT))
    if text.strip():
        yield file.document(text, lines=(LineMark(0, 1),), sections=tuple(_sections(text, patterns)))


def _sections(text: str, patterns: list[str]) -> Iterator[Section]:
    earliest, last_name = 0, ""
    for definition in re.finditer(f"(?m)^(?:{'|'.join(patterns)})", text) if patterns else ():
        name = definition[definition.lastindex or 0]
        if name != last_name and name not in ("if", "for", "while", "switch"):
            yield Section(_with_preface(text, definition.start(), earliest), 1, name)
        earliest, last_name = definition.end(), name


def _with_preface(text: str, start: int, earliest: int) -> int:
    """The comment above a definition belongs to it."""
    while start > earliest:
        above = text.rfind("\n", 0, start - 1) + 1
        if (
            above < earliest
            or not text.startswith(_PREFACE, above)
            or text.startswith(("#!", "#include"), above)
        ):
            break
        start = above
    return start
