"""An Internet message (RFC 5322 and MIME), taken apart into what a mail program shows."""

from __future__ import annotations

import binascii
import email
import email.utils
import mimetypes
import re
from contextlib import suppress
from email.message import Message
from functools import cache
from typing import Any
from urllib.parse import unquote_to_bytes

from phrasedex.base.errors import FileError

from .base import SourceFile
from .html import html_text
from .letter import MAX_DEPTH, Attachment, Letter
from .metadata import believable_date

_SHOWN_HEADERS = ("From", "To", "Cc", "Bcc", "Newsgroups", "Date")
_ENCODED_WORD = re.compile(rb"=\?([^?\s]+)\?([BbQq])\?([^?]*)\?=")
_PARAMETER = re.compile(rb';\s*([\w-]+)(?:\*(\d{1,3}))?(\*)?\s*=\s*(?:"((?:[^"\\]|\\.)*)"?|([^;]*))')
_MAX_HEADER_BYTES = 1 << 16
_SIGNATURES = {"pgp-signature", "pkcs7-signature", "x-pkcs7-signature", "pgp-keys", "applefile"}
_DRESSING = re.compile(r"^image/|font|/css$|javascript$")  # of an HTML part, where it has no name
_REPORTS = {"delivery-status", "disposition-notification", "external-body"}


class _Part(Message):
    def get_boundary(self, failobj: Any = None) -> Any:
        return (
            _parameter(self, "Content-Type", "boundary")[0].decode("ascii", "surrogateescape").rstrip()
            or failobj
        )


def parse_message(file: SourceFile, data: bytes) -> Letter:
    return _letter(file, email.message_from_bytes(data, _Part), 0)


def _raw_header(part: Message, name: str) -> bytes:
    """Unfolded. An address header may come more than once."""
    values = [value for key, value in part.raw_items() if key.lower() == name.lower()]
    value = ", ".join(values if name in ("To", "Cc", "Bcc") else values[:1])[:_MAX_HEADER_BYTES]
    return value.encode("ascii", "surrogateescape").translate(None, b"\r\n").strip()


def _parameter(part: Message, header: str, name: str) -> tuple[bytes, str | None]:
    """A value, and the charset that RFC 2231 gives it. The standard library raises on some repeats, and is slow."""
    plain, pieces, charset = b"", {}, None
    for found in _PARAMETER.finditer(_raw_header(part, header)):
        key, number, is_encoded, quoted, bare = found.groups()
        if key.lower() != name.encode():
            continue
        value = bare.strip() if quoted is None else re.sub(rb'\\(["\\])', rb"\1", quoted)
        if is_encoded and not int(number or 0) and value.count(b"'") >= 2:
            label, _, value = value.split(b"'", 2)
            charset = label.decode("latin-1")
        if is_encoded or number:
            pieces[int(number or 0)] = unquote_to_bytes(value) if is_encoded else value
        else:
            plain = value
    return b"".join(pieces[number] for number in sorted(pieces)) or plain, charset


def _setting(part: Message, name: str) -> str:
    return _parameter(part, "Content-Type", name)[0].decode("latin-1").lower()


def _from_base64(data: bytes) -> bytes:
    letters = re.sub(rb"[^A-Za-z0-9+/]", b"", data)
    return binascii.a2b_base64(letters[: len(letters) - (len(letters) % 4 == 1)] + b"==")


def _header_text(file: SourceFile, letter: Letter, value: bytes, charset: str | None) -> str:
    """`charset` is the likeliest for bytes outside RFC 2047's encoded words."""
    runs: list[tuple[bytes, str | None]] = []
    position = 0
    for word in _ENCODED_WORD.finditer(value):
        between, label = value[position : word.start()], word[1].decode("latin-1").partition("*")[0].lower()
        data = _from_base64(word[3]) if word[2] in b"Bb" else binascii.a2b_qp(word[3], header=True)
        if between.strip():
            runs.append((between, charset))
        elif runs and runs[-1][1] == label:  # a character may be cut between two words
            data = runs.pop()[0] + data
        runs.append((data, label))
        position = word.end()
    runs.append((value[position:], charset))
    return "".join(letter.decoded(data, label, file) for data, label in runs if data).strip()


def _letter(file: SourceFile, message: Message, depth: int) -> Letter:
    letter = Letter()
    charset = next(filter(None, (_setting(part, "charset") for part in message.walk())), None)
    letter.subject, *values = (
        _header_text(file, letter, _raw_header(message, name), charset)
        for name in ("Subject", *_SHOWN_HEADERS)
    )
    letter.headers = dict(zip(_SHOWN_HEADERS, values, strict=True))
    delivery = _raw_header(message, "Received").rpartition(b";")[2].decode("latin-1")
    letter.date = believable_date(_day(letter.headers["Date"]), letter.headers["Date"], _day(delivery))
    _add_part(file, letter, message, depth)
    return letter


def _day(stamp: str) -> str:
    """In the sender's own time zone."""
    with suppress(ValueError, IndexError, OverflowError):
        if parts := email.utils.parsedate_tz(stamp):
            return "{}-{}-{}".format(*parts)
    return ""


def _add_part(file: SourceFile, letter: Letter, part: Message, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise FileError(file.path, f"a message has parts nested more than {MAX_DEPTH} deep")
    kind, subtype = part.get_content_maintype(), part.get_content_subtype()
    inner = [each for each in part.get_payload() if isinstance(each, Message)] if part.is_multipart() else []
    if subtype in _SIGNATURES or subtype in _REPORTS:
        return
    if subtype == "encrypted" or subtype.endswith("pkcs7-mime"):
        is_signed = _setting(part, "smime-type") == "signed-data"
        letter.problems.append(
            "a message sealed in an S/MIME signature" if is_signed else "an encrypted message"
        )
    elif subtype.endswith("ms-tnef"):
        letter.problems.append(
            "winmail.dat: Outlook's own wrapping of attachments, which Phrasedex does not read"
        )
    elif kind == "message" and inner:
        enclosed = inner[0]
        if _raw_header(part, "Content-Transfer-Encoding").lower() == b"base64" and not enclosed.keys():
            enclosed = email.message_from_bytes(_from_base64(_content(enclosed)), _Part)  # not standard
        letter.enclosed.append(_letter(file, enclosed, depth + 1))
    elif subtype == "alternative" and inner:
        _add_alternatives(file, letter, inner, depth + 1)
    elif inner:
        for each in inner:
            _add_part(file, letter, each, depth + 1)
    else:
        _add_content(file, letter, part)


def _content(part: Message) -> bytes:
    if encoding := _raw_header(part, "Content-Transfer-Encoding"):  # stray spaces would leave it encoded
        part.replace_header("Content-Transfer-Encoding", encoding.decode("ascii", "ignore").strip(' ";'))
    data = part.get_payload(decode=True)
    return data if isinstance(data, bytes) else b""


def _add_content(file: SourceFile, letter: Letter, part: Message) -> None:
    media_type, charset, data = part.get_content_type(), _setting(part, "charset") or None, _content(part)
    raw_name, label = _parameter(part, "Content-Disposition", "filename")
    if not raw_name:
        raw_name, label = _parameter(part, "Content-Type", "name")
    name = _header_text(file, letter, raw_name, label or charset)
    # A multipart arrives here where its boundary never appears.
    is_text = media_type in ("text/plain", "text/html", "text/enriched") or media_type.startswith(
        "multipart/"
    )
    if is_text and not name:
        text = letter.decoded(data, charset, file)
        if media_type in ("text/html", "text/enriched"):
            letter.texts.append(html_text(text)[1])
        else:
            is_unspaced = _setting(part, "format") == "flowed" and _setting(part, "delsp") == "yes"
            letter.add_plain_text(re.sub(r"(?<!--) \n>* ?", "", text) if is_unspaced else text)
    elif name or not _DRESSING.search(media_type):
        name = name or f"attachment{_known_types().guess_extension(media_type) or ''}"
        is_declared = (
            media_type.startswith("text/")
            and b"\0" not in data[:1024]
            and not data.startswith((b"%PDF", b"{\\rtf"))
        )
        letter.attachments.append(Attachment(name, data, charset if is_declared else None))


@cache
def _known_types() -> mimetypes.MimeTypes:
    """Python's own table, without the system's, so that an id is the same everywhere."""
    return mimetypes.MimeTypes()


def _add_alternatives(file: SourceFile, letter: Letter, parts: list[Message], depth: int) -> None:
    """Mail programs show the last. An earlier one is kept only where it says much that the last does not."""
    known: set[str] = set()
    for part in reversed(parts):
        version = Letter(attachments=letter.attachments, enclosed=letter.enclosed, problems=letter.problems)
        _add_part(file, version, part, depth)
        words = set(
            re.findall(r"\w+", re.sub(r"(?:https?|mailto|cid):\S+", "", " ".join(version.texts).lower()))
        )
        if len(words) > len(known) and len(words - known) > len(words) / 4:
            letter.texts += version.texts
            known |= words
