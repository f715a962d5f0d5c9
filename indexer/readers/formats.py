"""The table of file formats. A new format is a module with its reader, and one entry here."""

from __future__ import annotations

import importlib
from collections.abc import Collection
from typing import Any, NamedTuple

from .code import CODE_NAMES, CODE_SUFFIXES


class Format(NamedTuple):
    name: str  # for --format, and the `kind` of its documents
    module: str  # imported when a file needs it
    function: str
    family: str  # what people call such files, for the `kind:` filter
    suffixes: Collection[str] = ()
    file_names: Collection[str] = ()  # whole names, such as Makefile
    # Signs. Each is a pattern that is matched at the start of:
    magic: bytes = b""  # the file's bytes
    zip_part: str = ""  # the name of a part of a ZIP file, or the media type that the file declares
    ole_stream: str = ""  # the name of a stream of an OLE compound file
    sign: str = ""  # the file's text, whatever its name
    hint: str = ""  # the file's text, where its name says nothing
    check: str = ""  # a function of its module, which must agree where its suffix or hint fits
    is_collection: bool = False  # of records, none of which may be lost where the file was named itself

    @property
    def is_plain(self) -> bool:
        """It is read by our own code in one bounded pass, and so needs no process of its own."""
        return self.name in ("text", "code", "csv", "tsv", "jsonl", "trec", "smart")

    def load(self, function: str) -> Any:
        return getattr(importlib.import_module(f"{__package__}.{self.module}"), function)


_HEADER = r"(?:[\w-]+:[^\n]*\n(?:[ \t][^\n]*\n)*)"
# Two headers or more, among them one that only mail has, or a sender with a date, subject or recipient.
_MAIL = (
    rf"(?i)(?={_HEADER}{{2}})(?:{_HEADER}*?(?:return-path|received|delivered-to|message-id|mime-version):"
    rf"|(?={_HEADER}*?from:){_HEADER}*?(?:date|subject|to|newsgroups):)"
)
_OPEN_DOCUMENT = r"application/vnd\.oasis\.opendocument\."
_FLAT_OPEN_DOCUMENT = rf'<\?xml[^<>]*>\s*<office:document [^<>]*:mimetype="{_OPEN_DOCUMENT}'
_DRAWN = "(?:presentation|graphics)"
_RECORD_MARKUP = (".sgm", ".sgml", ".rss", ".atom")
_PICTURE = (
    rb"(?s)\xff\xd8\xff|\x89PNG\r\n|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0"
    rb"|....ftyp(?:hei[cx]|mif1|avif)|\0\0\0\x0cjP  "
)

# Where two entries claim a file, the earlier one has it.
# fmt: off
_TABLE = (
    Format("text", "plain", "read_plain", "text", (".txt", ".text")),
    Format("markdown", "markdown", "read_markdown", "text", (".md", ".markdown", ".mdown", ".mkd")),
    Format("rst", "rst", "read_rst", "text", (".rst", ".rest")),
    Format("latex", "latex", "read_latex", "text", (".tex", ".latex", ".ltx"), hint=r"\s*\\documentclass\b"),
    Format("notebook", "notebook", "read_notebook", "notebook", (".ipynb",)),
    Format("subtitles", "subtitles", "read_subtitles", "subtitles", (".srt", ".vtt", ".ass", ".ssa"),
           hint=r"WEBVTT\b|\s*\d+\n\d\d:\d\d:\d\d,\d+ --> "),
    Format("code", "code", "read_code", "code", CODE_SUFFIXES, CODE_NAMES, hint=r"#! ?/"),
    Format("image", "image", "read_image", "image", magic=_PICTURE),
    Format("html", "html", "read_html", "web", (".html", ".htm", ".xhtml", ".xml", ".svg", *_RECORD_MARKUP),
           hint=r"(?i)\s*(?:<\?xml[^<>]*>\s*)?<(?:!doctype html|html)"),
    Format("mhtml", "mail", "read_eml", "web", (".mht", ".mhtml")),
    Format("pdf", "pdf", "read_pdf", "pdf", (".pdf",), magic=rb"%PDF-"),
    Format("docx", "docx", "read_docx", "document", (".docx", ".docm", ".dotx", ".dotm"),
           zip_part=r"word/document\d*\.xml$"),
    Format("doc", "legacy_office", "read_doc", "document", (".doc", ".dot"), ole_stream="worddocument$"),
    Format("odt", "opendocument", "read_odt", "document", (".odt", ".ott", ".odm"),
           zip_part=_OPEN_DOCUMENT + "text", sign=_FLAT_OPEN_DOCUMENT + "text"),
    Format("rtf", "rtf", "read_rtf", "document", (".rtf",), magic=rb"\{\\rtf", sign=r"\s*\{\\rtf"),
    Format("xlsx", "xlsx", "read_xlsx", "spreadsheet", (".xlsx", ".xlsm", ".xltx", ".xltm"),
           zip_part=r"xl/workbook\.xml$"),
    Format("xls", "xls", "read_xls", "spreadsheet", (".xls", ".xlt"), ole_stream="(?:work)?book$"),
    Format("ods", "opendocument", "read_ods", "spreadsheet", (".ods", ".ots"),
           zip_part=_OPEN_DOCUMENT + "spreadsheet", sign=_FLAT_OPEN_DOCUMENT + "spreadsheet"),
    Format("pptx", "pptx", "read_pptx", "slides", (".pptx", ".pptm", ".ppsx", ".potx"),
           zip_part=r"ppt/presentation\.xml$"),
    Format("ppt", "legacy_office", "read_ppt", "slides", (".ppt", ".pps"), ole_stream="powerpoint document$"),
    Format("odp", "opendocument", "read_odp", "slides", (".odp", ".otp", ".odg"),
           zip_part=_OPEN_DOCUMENT + _DRAWN, sign=_FLAT_OPEN_DOCUMENT + _DRAWN),
    Format("epub", "epub", "read_epub", "book", (".epub",), zip_part=r"application/epub\+zip"),
    Format("zip", "archive", "read_zip", "archive", (".zip",), magic=rb"PK\x03\x04|PK\x05\x06"),
    Format("tar", "archive", "read_tar", "archive", (".tar", ".tgz"), magic=rb"(?s).{257}ustar(?:\x0000|  \0)"),
    Format("msg", "outlook", "read_msg", "mail", (".msg", ".oft"), ole_stream=r"__substg1\.0_"),
    Format("mbox", "mail", "read_mbox", "mail", (".mbox", ".mbx"), hint=r"From [^\n]*\n[\w-]+:"),
    Format("eml", "mail", "read_eml", "mail", (".eml", ".emlx"), hint=_MAIL),
    Format("csv", "records", "read_rows", "data", (".csv",), is_collection=True),
    Format("json", "records", "read_json", "data", (".json",), is_collection=True),
    Format("jsonl", "records", "read_json_lines", "data", (".jsonl", ".ndjson"), is_collection=True,
           hint=r"""\s*\{[^\n]*"(?i:_?id|text|contents)"\s*:"""),
    Format("tsv", "records", "read_rows", "data", (".tsv", ".tab"), is_collection=True,
           hint=r"(?:[^\s]+\t[^\t\n]+\n){8}"),
    Format("trec", "trec", "read_trec", "data", (".trec",), is_collection=True,
           sign=r"(?is)\s*(?:<[?!][^<>]*>\s*)*(?:<\w+[^<>]*>\s*)?<doc[\s>].*?<docno>"),
    Format("records", "repeated", "read_repeated", "data", (".xml", ".txt", *_RECORD_MARKUP), is_collection=True,
           hint=r"\s*<", check="holds_records"),
    Format("smart", "smart", "read_smart", "data", (".smart",), is_collection=True,
           sign=r"\s*\.I[ \t]+\d+\s*\n\s*\.[A-Z]\b"),
)
# fmt: on

FORMATS = {entry.name: entry for entry in _TABLE}
FAMILIES = (
    *("text", "web", "pdf", "document", "spreadsheet", "slides", "book", "mail"),
    *("notebook", "code", "subtitles", "data", "image", "archive"),
)
