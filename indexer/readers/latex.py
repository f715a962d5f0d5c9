"""LaTeX: the words that it would print, with its sections and each paragraph's line."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict

from . import latex_commands as commands
from .base import Reading, SourceFile
from .body import Block, Body, paragraph_of
from .latex_tokens import Token, Tokens
from .metadata import believable_date
from .plain import whole_text

_INPUT_ENCODING = re.compile(rb"\\usepackage\[([\w-]+)\]\{inputenc\}")
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "~": " "}
_LIGATURE = re.compile("|".join(_LIGATURES))
_LONGEST_MACRO = 200  # characters, so that macros made of macros cannot grow without bound
_FRAME_LEVEL = commands.HEADINGS.index("frametitle") + 1


def read_latex(file: SourceFile) -> Reading:
    tokens = Tokens(whole_text(file, _INPUT_ENCODING))
    printer = _Printer(tokens, {})
    blocks = printer.blocks(range(len(tokens.all)))
    # An article's sections are its outermost parts, as a book's chapters are.
    ranks = {level: rank for rank, level in enumerate(sorted({0} | {block.level for block in blocks}))}
    body = Body()
    body.extend(block._replace(level=ranks[block.level]) for block in blocks)
    title = printer.title or next((block.text for block in blocks if block.level), "")
    if title or body:
        yield file.document(body, title, date=believable_date(printer.date))


class _Printer:
    def __init__(self, tokens: Tokens, macros: dict[str, str]) -> None:
        self.title = self.date = ""
        self._tokens, self._macros = tokens, macros
        self._blocks: list[Block] = []
        self._credits: list[Block] = []  # all that is kept of the preamble
        self._paragraph: dict[int, list[str]] = defaultdict(list)  # by line
        self._accent = ""  # for the next letter
        self._in_formula = False

    def blocks(self, places: range) -> list[Block]:
        at = places.start
        while at < places.stop:
            token, at = self._tokens.all[at], at + 1
            if token.kind == "command":
                at = self._command(token, at)
            elif token.kind == "text":
                self._print(_LIGATURE.sub(lambda found: _LIGATURES[found[0]], token.text), token.line)
            elif token.kind == "code":
                self._print(token.text, token.line)
            elif token.kind == "mark":
                self._mark(token, at)
            elif token.kind in ("gap", "verbatim"):
                self._end_paragraph()
                self._blocks.append(paragraph_of(enumerate(token.text.split("\n"), token.line)))
        self._end_paragraph()
        return [block for block in self._blocks if block.text]

    def _print(self, text: str, line: int) -> None:
        if self._accent and (letters := text.lstrip()):
            text, self._accent = unicodedata.normalize("NFC", letters[0] + self._accent) + letters[1:], ""
        self._paragraph[line].append(text)

    def _end_paragraph(self) -> None:
        lines = ((line, " ".join("".join(parts).split())) for line, parts in self._paragraph.items())
        self._blocks.append(paragraph_of(lines))
        self._paragraph.clear()
        self._in_formula = False

    def _mark(self, token: Token, at: int) -> None:
        following = self._tokens.all[at : at + 2]
        if token.text == "$":
            self._in_formula = not self._in_formula
        elif token.text in "[]":
            self._print(token.text, token.line)
        elif token.text == "&":
            self._end_paragraph()  # of a table's cell
        elif token.text == "{" and self._accent and following and following[0].text == "}":
            self._accent = ""
        elif token.text == "}" and len(following) == 2 and following[0].text == "{":
            # Two arguments are two words, but in `{\o}{\ss}` the braces only hold letters.
            self._print("" if following[1].kind == "command" else " ", token.line)

    def _words(self, places: range) -> str:
        blocks = _Printer(self._tokens, self._macros).blocks(places)
        return " ".join(" ".join(block.text for block in blocks).split())

    def _command(self, token: Token, at: int) -> int:
        """Returns the place after what it has taken as its arguments."""
        name = token.text
        if name in commands.NEW_PARAGRAPH:
            self._end_paragraph()
        if name in ("begin", "end"):
            return self._environment(token, at)
        if name in commands.DEFINITIONS:
            return self._define(at)
        if name in commands.HEADINGS:
            return self._heading(commands.HEADINGS.index(name) + 1, token.line, at)
        if name in ("title", "subtitle", "author", "date"):
            return self._credit(token, at)
        if name == "texorpdfstring":
            shown, at = self._tokens.argument(at)
            self._print(self._words(shown), token.line)
            return self._tokens.argument(at)[1]
        if name in commands.SILENT_ARGUMENTS:
            return self._skip(commands.SILENT_ARGUMENTS[name], at)
        if name in ("(", ")", "["):
            self._in_formula = name != ")"
            return at
        if name in commands.ACCENTS:
            self._accent = commands.ACCENTS[name]
        elif name in self._macros:
            self._print(self._macros[name] + " " * token.is_spaced, token.line)
            return at
        else:
            is_parted = self._in_formula or (token.is_spaced and name not in commands.LETTERS)
            self._print(commands.SYMBOLS.get(name, "") + " " * is_parted, token.line)
        takes_options = name == "\\" or not (name == "item" or name in commands.SYMBOLS or self._in_formula)
        return self._tokens.after_options(at) if takes_options else at

    def _skip(self, arguments: int, at: int) -> int:
        for _ in range(arguments):
            at = self._tokens.argument(at)[1]
        return at

    def _heading(self, level: int, line: int, at: int) -> int:
        words, at = self._tokens.argument(at)
        self._end_paragraph()
        self._blocks.append(Block(self._words(words), line, level))
        return at

    def _credit(self, token: Token, at: int) -> int:
        places, at = self._tokens.argument(at)
        if token.text == "title":
            tokens = self._tokens.all
            note = next((place for place in places if tokens[place].is_command("thanks")), places.stop)
            self.title, places = self._words(range(places.start, note)), range(note, places.stop)
        credit = Block(self._words(places), token.line)
        self.date = credit.text if token.text == "date" else self.date
        self._end_paragraph()
        self._credits.append(credit)
        self._blocks.append(credit)
        return at

    def _environment(self, token: Token, at: int) -> int:
        places, at = self._tokens.argument(at)
        name = self._tokens.source(places)
        self._end_paragraph()
        if token.text == "end":
            return len(self._tokens.all) if name == "document" else at
        if name == "document":
            self._blocks = self._credits
        elif name == "frame":
            return self._heading(_FRAME_LEVEL, token.line, at)
        self._in_formula = name.rstrip("*") in commands.FORMULAS
        if name in commands.NAMED_ENVIRONMENTS:
            return at
        return self._skip(
            commands.SILENT_ARGUMENTS_OF_ENVIRONMENTS.get(name, 0), self._tokens.after_options(at)
        )

    def _define(self, at: int) -> int:
        """A macro with no parameters often stands for a name, so it is expanded."""
        places, after = self._tokens.argument(at)
        if not places:  # `\def\name#1{...}` has no braces around the name
            places, after = range(at, min(at + 1, len(self._tokens.all))), at + 1
        has_parameters = self._tokens.after_options(after) > after
        if "#" in self._tokens.source(range(after, min(after + 1, len(self._tokens.all)))):
            has_parameters, after = True, after + 1
        definition, after = self._tokens.argument(after)
        if not has_parameters:
            self._macros[self._tokens.source(places)] = self._words(definition)[:_LONGEST_MACRO]
        return after
