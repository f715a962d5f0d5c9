"""Files to documents: one reader for each format, and the choice among them."""

from __future__ import annotations

import importlib
import re

from phrasedex.base.compression import open_bytes
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_head

from .base import Reading, ReadOptions, SourceFile

__all__ = ["FORMATS", "ReadOptions", "SourceFile", "read_documents"]

# Name to module and function. A module is imported when a file needs it.
FORMATS = {
    "text": ("plain", "read_plain"),
    "markdown": ("plain", "read_markdown"),
    "html": ("html", "read_html"),
    "pdf": ("pdf", "read_pdf"),
    "docx": ("docx", "read_docx"),
    "eml": ("mail", "read_eml"),
    "mbox": ("mail", "read_mbox"),
    "csv": ("records", "read_rows"),
    "tsv": ("records", "read_rows"),
    "json": ("records", "read_json"),
    "jsonl": ("records", "read_json_lines"),
    "trec": ("trec", "read_trec"),
    "smart": ("smart", "read_smart"),
}
_COLLECTIONS = {"csv", "tsv", "json", "jsonl", "trec", "smart"}
_BY_SUFFIX = {f".{name}": name for name in FORMATS} | {
    **dict.fromkeys((".md", ".mdown", ".mkd"), "markdown"),
    **dict.fromkeys((".htm", ".xhtml", ".xml"), "html"),
    ".ndjson": "jsonl",
    ".tab": "tsv",
    ".mbx": "mbox",
    ".txt": "text",
}
# What a file's first lines show, whatever its name.
_SURE_SIGNS = {
    "trec": r"(?is)\s*(?:<[?!][^<>]*>\s*)*(?:<\w+[^<>]*>\s*)?<doc[\s>].*?<docno>",
    "smart": r"\s*\.I[ \t]+\d+\s*\n\s*\.[A-Z]\b",
}
# What they suggest, where the name says nothing.
_HINTS = {
    "html": r"(?i)\s*(?:<\?xml[^<>]*>\s*)?<(?:!doctype html|html)",
    "mbox": r"From \S[^\n]*\n[\w-]+:",
    "eml": r"(?i)(?:return-path|received|delivered-to|message-id|mime-version):[^\n]*\n(?:[\w-]+:|[ \t])",
    "jsonl": r"""\s*\{[^\n]*"(?i:_?id|text|contents)"\s*:""",
    "tsv": r"(?:[^\s]+\t[^\t\n]+\n){8}",
}


def _detect(file: SourceFile) -> str:
    with open_bytes(file.path) as stream:
        magic = stream.read(1024)
    if b"%PDF-" in (magic if file.suffix == ".pdf" else magic[:5]):
        return "pdf"
    if magic.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(file.path, "an encrypted or old binary Office file; save it as an unprotected DOCX")
    if magic.startswith(b"{\\rtf"):
        raise FileError(file.path, "an RTF file; save it as DOCX or as text")
    if magic.startswith(b"PK\x03\x04") and (b"word/" in magic or file.suffix == ".docx"):
        return "docx"
    if magic[257:262] == b"ustar" or magic.startswith(b"PK\x03\x04"):
        raise FileError(file.path, "an archive, or an office format that Phrasedex does not read")
    head = read_head(file.path, file.options.encoding)
    if _BY_SUFFIX.get(file.suffix) == "jsonl" and re.match(r"\s*\[\s*\{", head):
        return "json"
    signs = _SURE_SIGNS if file.suffix in _BY_SUFFIX else _SURE_SIGNS | _HINTS
    return next(
        (name for name, sign in signs.items() if re.match(sign, head)), _BY_SUFFIX.get(file.suffix, "text")
    )


def read_documents(file: SourceFile) -> Reading:
    """A file's documents and problems. A fault stops the run only in a collection file that was named itself."""
    is_vital = False
    try:
        name = file.options.format or _detect(file)
        is_vital = file.is_named and name in _COLLECTIONS
        module, function = FORMATS[name]
        for found in getattr(importlib.import_module(f"{__name__}.{module}"), function)(file):
            if is_vital and isinstance(found, FileError):
                raise found
            yield found
    except (FileError, RecursionError) as error:
        failure = error if isinstance(error, FileError) else FileError(file.path, "nested too deeply")
        if is_vital:
            raise failure from None
        yield failure
