"""Words that a printed page broke at the end of a line."""

from __future__ import annotations

import re

# PDFium replaces a hyphen at a line's end, and the line break, with one of these two marks.
_BROKEN_WORD = re.compile(r"(?<![^\W\d_])([^\W\d_]+)(?:[\x02\ufffe]\n?|[-\xad‐][ \t]*\n[ \t]*)([^\W\d_]+)")
_BREAK = re.compile(r"[\x02\ufffe]|[-\xad‐][ \t]*\n")


def join_broken_words(pages: list[str]) -> list[str]:
    """A hyphen stays where a capital follows it, or where the document has the compound elsewhere too."""
    compounds = set(re.findall(r"(?<![\w-])\w+-\w+", " ".join(pages).lower()))

    def joined(match: re.Match[str]) -> str:
        is_compound = f"{match[1]}-{match[2]}".lower() in compounds or match[2].istitle()
        return match[1] + "-" * is_compound + match[2]

    return [
        re.sub(r"[\x02\ufffe]", "-", _BROKEN_WORD.sub(joined, page)) if _BREAK.search(page) else page
        for page in pages
    ]
