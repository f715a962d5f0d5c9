"""A message, whichever format stored it, and its documents: one for itself and more for its attachments."""

from __future__ import annotations

import binascii
import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from phrasedex.base.errors import FileError

from .base import Reading, SourceFile
from .body import Body
from .declared import decode_declared
from .detection import is_opaque
from .members import Members

MAX_DEPTH = 50  # of parts in parts, and messages in messages
_QUOTE_MARKS = re.compile(r"(?:[ \t]{0,3}>)+ ?")
_PGP_BLOCK = re.compile(r"-----BEGIN PGP (MESSAGE|SIGNATURE|PUBLIC KEY BLOCK)-----")
_ARMOUR = re.compile(r"(?:[\w+/=]*|(?:Version|Comment|Charset): .*|-----END PGP.*)\s*")
_UUENCODED = re.compile(r"begin [0-7]{3,4} (\S.*)")


class Attachment(NamedTuple):
    name: str
    data: bytes
    charset: str | None = None


@dataclass
class Letter:
    subject: str = ""
    date: str = ""  # YYYY-MM-DD
    headers: dict[str, str] = field(default_factory=dict)  # those that people see, such as From
    texts: list[str] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    enclosed: list[Letter] = field(default_factory=list)  # messages that it forwards as attachments
    problems: list[str] = field(default_factory=list)

    def decoded(self, data: bytes, charset: str | None, file: SourceFile) -> str:
        """Where the encoding is not evident, the words in plain ASCII are kept."""
        try:
            return decode_declared(data, charset, file)
        except FileError as error:
            self.problems.append(f"some of a message's words are left out: {error.reason}")
            return b"".join(word for word in re.split(rb"(\s+)", data) if word.isascii()).decode()

    def add_plain_text(self, text: str) -> None:
        """Without the marks of quotation, which would cut its sentences, and without encoded blocks."""
        kept: list[str] = []
        depth, is_armoured, lines = 0, False, iter(text.split("\n"))
        for line in lines:
            marks = _QUOTE_MARKS.match(line)
            if (new_depth := marks[0].count(">") if marks else 0) != depth:
                kept.append("")
            depth, line = new_depth, line[marks.end() :] if marks else line
            if is_armoured and _ARMOUR.fullmatch(line):
                is_armoured = not line.startswith("-----END")
            elif block := _PGP_BLOCK.match(line):
                is_armoured = True
                self.problems += ["an encrypted message"] * (block[1] == "MESSAGE" and not depth)
            elif encoded := _UUENCODED.fullmatch(line):
                rows = []
                for row in lines:
                    try:
                        rows.append(binascii.a2b_uu(row))
                    except ValueError:
                        kept += [] if row.strip() == "end" else [row]
                        break
                self.attachments.append(Attachment(encoded[1], b"".join(rows)))
            else:
                kept.append(line.rstrip())
        self.texts.append("\n".join(kept))


def letter_documents(
    file: SourceFile, letter: Letter, size: int, id: str | None = None, line: int | None = None
) -> Reading:
    """`size` is the message's in bytes. `id` and `line` are for one of many in a file."""
    body = Body()
    names = [each.name for each in letter.attachments]
    for text in (
        *letter.texts,
        *names,
        *(f"{name}: {value}" for name, value in letter.headers.items() if value),
    ):
        body.add(text.strip())
    sender = letter.headers.get("From", "")
    if body or letter.subject:
        yield file.document(body, letter.subject, id, date=letter.date, sender=sender)
    yield from (FileError(file.path, reason, line) for reason in dict.fromkeys(letter.problems))
    try:
        for found in _attached(Members(file, size, id), file, letter):
            if isinstance(found, FileError):
                found.line = line
                yield found
            elif found.text or found.title:  # the message itself is found by the names of its attachments
                yield replace(found, sender=found.sender or sender)
    except FileError as error:
        yield FileError(file.path, error.reason, line)


def _attached(members: Members, file: SourceFile, letter: Letter) -> Reading:
    for name, data, charset in letter.attachments:
        if members.allowance.is_spent:
            return
        members.allowance.count_member()
        if data and not is_opaque(data, file.options):
            if charset:
                with suppress(FileError):  # its reader will say so
                    data = codecs.BOM_UTF8 + decode_declared(data, charset, file).encode(errors="replace")
            yield from members.read_data(name, data, letter.date)
    for enclosed in letter.enclosed:
        name = members.unique(f"{enclosed.subject[:60].replace('/', ' ').strip() or 'message'}.eml")
        inner = replace(file, name=name, allowance=members.allowance)
        yield from (members.adopt(name, found, letter.date) for found in letter_documents(inner, enclosed, 0))
