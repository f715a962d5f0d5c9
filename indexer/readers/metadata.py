"""Which of the titles and dates that documents give themselves can be believed."""

from __future__ import annotations

import re
from datetime import date, timedelta

# What programs write where the author gave no title.
_PLACEHOLDER = re.compile(
    r"""(?ix)
    [(\[<]? (?: untitled (?:\ (?:document|page|presentation|spreadsheet))? | anonymous | unknown | unspecified
      | no\ title | title | none | null | (?:new\ )?(?:document|page) | do[ck]umento? | doc | book | slide
      | (?:powerpoint\ )?presentation | powerpoint-präsentation | présentation\ powerpoint | layout | print
      | scan (?:ned\ (?:document|image))? | insert\ title\ here | unbenannt | ohne\ titel | sans\ titre
      | sin\ título | senza\ titolo | без\ названия | 无标题(?:文档)? | 無題 | 未命名 ) [\ _-]? \d{0,20} [)\]>]?
    | microsoft\ (?:office\ )?(?:word|powerpoint|excel)\ -\ .*
    | .* \. (?:docx?|rtf|od[tpsg]|pptx?|xlsx?|pdf|dvi|tex|e?ps|indd|qx[dp]|cdr|pmd|fm|tiff?|jpe?g|tmp)
    | about:blank | \W*
    """
)
_NUMERIC_DATE = re.compile(r"(?<!\d)(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)(?!\d)|(\d\d)(\d\d))")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_DAY = r"\b(\d\d?)(?:st|nd|rd|th)?\b"
_MONTH = rf"\b({'|'.join(_MONTHS)})[a-z]*\.?"
_SPELLED_DATE = re.compile(rf"(?i)(?:{_DAY}\.? {_MONTH}|{_MONTH} {_DAY}),? (\d{{4}})\b")
# Where the clocks of systems and libraries start.
_UNSET_CLOCKS = {
    "1601-01-01",
    "1900-01-01",
    "1904-01-01",
    "1969-12-31",
    "1970-01-01",
    "1980-01-01",
    "2000-01-01",
}


def believable_title(title: str) -> str:
    title = " ".join(title.split())
    return "" if _PLACEHOLDER.fullmatch(title) else title


def believable_date(*stamps: str) -> str:
    """The first that names a real day which has come, as YYYY-MM-DD. 01/02/2024 is ambiguous, so it names none."""
    for stamp in stamps:
        if found := _NUMERIC_DATE.search(stamp):
            year, month, day = (int(part) for part in found.groups() if part)
        elif found := _SPELLED_DATE.search(stamp):
            year, day = int(found[5]), int(found[1] or found[4])
            month = _MONTHS.index((found[2] or found[3]).casefold()) + 1
        else:
            continue
        try:
            named = date(year, month, day)
        except ValueError:
            continue
        if year > 1450 and named <= date.today() + timedelta(1) and named.isoformat() not in _UNSET_CLOCKS:
            return named.isoformat()
    return ""
