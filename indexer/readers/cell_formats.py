"""A spreadsheet's number as its cell shows it, by Excel's format codes (ECMA-376, part 1, 18.8.31).

Separators and the names of months and days are English. A date whose form depends on the computer's settings is
given as YYYY-MM-DD. Fractions, exponents and conditions fall back on the plain number.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

_ISO_DATE = "yyyy-mm-dd"
_BUILT_IN = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: f"{_ISO_DATE} h:mm",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss",
    32: "h:mm",
    33: "h:mm:ss",
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00"),
    **dict.fromkeys((14, *range(27, 32), 36, *range(50, 59)), _ISO_DATE),
}
_TOKEN = re.compile(r'(?is)"[^"]*"|[\\_*].|\[[^\[\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.')
_MAX_CODE_CHARACTERS = 255
_MONTHS = "January February March April May June July August September October November December".split()
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
_DIGITS = ("0", "#", "?")
_ROUNDING = Context(prec=600, rounding=ROUND_HALF_UP)


class _Section(NamedTuple):
    tokens: tuple[str, ...]
    is_date: bool
    is_plain: bool


def format_code(number: int, custom: Mapping[int, str]) -> str:
    return custom.get(number) or _BUILT_IN.get(number, "")


def shown(value: float, code: str, counts_from_1904: bool = False) -> str:
    plain = f"{value:.15g}"  # Excel keeps 15 digits
    if not code or not math.isfinite(value):
        return plain
    sections = _sections(code[:_MAX_CODE_CHARACTERS])
    has_own_sign = value < 0 and len(sections) > 1
    section = sections[has_own_sign]
    if section.is_date:
        is_in_calendar = 0 <= value < 2_957_000
        return _date(value, section.tokens, counts_from_1904) if is_in_calendar else plain
    if section.is_plain:
        return plain
    return "-" * (value < 0 and not has_own_sign) + _number(abs(Decimal(plain)), section.tokens)


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    """For positive numbers, and perhaps for negative ones."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(
                token.lower() if re.match(r"(?i)[ymdhs]|\[[hms]+\]|am/|a/|general|e[+-]", token) else token
            )
    has_conditions = bool(re.search(r"\[[<>=]", code))
    return [
        _Section(
            tuple(tokens),
            is_date=any(re.match(r"[ymdhs]|\[[hms]+\]", token) for token in tokens),
            is_plain=has_conditions or bool({"/", "e+", "e-"} & {*tokens}) or not {*_DIGITS} & {*tokens},
        )
        for tokens in parts[:2]
    ]


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and a locale, as in [$€-407]
        return token[2:-1].partition("-")[0]
    return {'"': token[1:-1], "\\": token[1:], "_": " ", "*": " ", "[": ""}.get(token[0], token)


def _number(value: Decimal, tokens: tuple[str, ...]) -> str:
    places = [position for position, token in enumerate(tokens) if token in _DIGITS]
    start, end = min(places[0], tokens.index(".") if "." in tokens else len(tokens)), places[-1] + 1
    pattern, after = tokens[start:end], list(tokens[end:])
    value = value.scaleb(2 * tokens.count("%"))
    while after[:1] == [","]:  # in thousands
        value, after = value.scaleb(-3), after[1:]
    point = pattern.index(".") if "." in pattern else len(pattern)
    whole_pattern, decimals = pattern[:point], [token for token in pattern[point:] if token in _DIGITS]
    whole, _, fraction = (
        f"{value.quantize(Decimal(1).scaleb(-len(decimals)), context=_ROUNDING):f}".partition(".")
    )
    whole = whole.zfill(whole_pattern.count("0"))
    fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
    if "," in whole_pattern:
        whole = f"{int(whole):,}"
    elif not {*whole_pattern} <= {*_DIGITS}:  # as in a telephone number
        digits, filled = list(whole), ""
        for token in reversed(whole_pattern):
            filled = ((digits.pop() if digits else "") if token in _DIGITS else _literal(token)) + filled
        whole = "".join(digits) + filled
    number = f"{whole}.{fraction}" if fraction else whole
    return "".join([*map(_literal, tokens[:start]), number, *map(_literal, after)]).strip()


def _date(days: float, tokens: tuple[str, ...], counts_from_1904: bool) -> str:
    seconds = round(days * 86_400)
    # Excel counts a 29 February 1900, which never was.
    epoch = datetime(1904, 1, 1) if counts_from_1904 else datetime(1899, 12, 30 + (days < 60))
    time = epoch + timedelta(seconds=seconds)
    has_half_days = "am/pm" in tokens or "a/p" in tokens
    units = [token.lstrip("[")[:1] for token in tokens]
    timed = [position for position, unit in enumerate(units) if unit in set("ymdhs")]
    neighbours = {now: (units[before], units[after]) for before, now, after in _triples(timed)}
    pieces = []
    for position, token in enumerate(tokens):
        width = min(len(token), 2)
        if position not in neighbours:
            pieces.append(("AM", "PM")[time.hour >= 12] if token in ("am/pm", "a/p") else _literal(token))
        elif token[0] == "[":  # a duration
            pieces.append(str(seconds // {"h": 3600, "m": 60, "s": 1}[token[1]]))
        elif token[0] == "y":
            pieces.append(str(time.year)[0 if len(token) > 2 else 2 :])
        elif token[0] in "md" and len(token) > 2:
            word = _MONTHS[time.month - 1] if token[0] == "m" else _DAYS[time.weekday()]
            pieces.append(word if len(token) == 4 else word[:3])
        else:
            before, after = neighbours[position]
            value = {
                "m": time.minute if before == "h" or after == "s" else time.month,
                "d": time.day,
                "h": (time.hour % 12 or 12) if has_half_days else time.hour,
                "s": time.second,
            }[token[0]]
            pieces.append(str(value).zfill(width))
    return "".join(pieces).strip()


def _triples(items: list[int]) -> zip[tuple[int, int, int]]:
    """Each item between its neighbours. At an end it is its own neighbour."""
    return zip(items[:1] + items[:-1], items, items[1:] + items[-1:], strict=True)
