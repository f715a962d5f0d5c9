"""Which legacy code page is this text in?

chardet ranks the code pages by their byte pairs. On a short text several come close, so each is weighed by how
common it is and by how oddly its reading is spelled, and the best must stand clear of any that gives other words.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

WESTERN = "cp1252"
_DOUBLE_BYTE = "gb18030 big5hkscs cp932 euc_jis_2004 cp949".split()
_WITH_CAPITALS = "cp1251 koi8-r cp866 cp1253 iso8859-7".split()
_COMMON = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 koi8-r iso8859-2 iso8859-7".split()
_RARE = """cp1258 koi8-u iso8859-5 iso8859-6 iso8859-13 iso8859-15 johab mac-roman mac-cyrillic cp437 cp850 cp852
    cp855 cp857 cp866 cp737 cp862""".split()
# Shares of a score, in a text with one byte that is not ASCII. Each shrinks as there are more.
_RARE_HANDICAP = 0.6
_WESTERN_GRACE = 1.5  # by which Western may trail, if it reads well
_LEAD = 0.6  # that the best reading needs over one with other letters
_SCRIPT_LEAD = 1.5  # the same, where it is not in Latin letters and so every word is at stake
_ODDITY_COST = 12.0  # the same, for each oddity of spelling
_LEAST_SCORE = 0.05  # to believe in a rare code page or another script
_WESTERN_START = 0.03  # added to its score if it reads well, since names from many languages fit no one model

_SAMPLE_BYTES = 1 << 14
_CONTEXT_BYTES = 24
# No byte below "0" is part of a double-byte character, so a text can be cut there.
_TELLING = re.compile(rb"[\x80-\xff][0-\xff]*")
_ASCII_BYTES = bytes(range(128))

_LETTER = r"[^\W\d_ªºµ²³¹¼½¾]"
_ALPHABETS = "\u0370-\u06ff\u0e00-\u0e7f"  # Greek, Cyrillic, Hebrew, Arabic and Thai
# These two are compiled on use, which is slow and seldom needed.
_OTHER_SCRIPT = r"(?=\w)[\u0370-\u1dff\u3000-\ud7ff]+"
_ODDITIES = rf"""(?x)
    [\x80-\x9f\ufffd\ue000-\uf8ff¤¦¨¯¸ˆ˜ˇ˘˙˛˝]
    # A symbol inside a word, or at an end where it does not belong.
    | (?<={_LETTER}) [¡-¬®-±¶¹³»-¿×÷†‡‰‹›‚„ƒ™€№\u2200-\u25ff] (?={_LETTER}) | (?<=[a-z]) [“”•] (?=[a-z])
    | [¢£¥©§±¶¹³¼-¾†‡‰‚\u2500-\u25ff] (?={_LETTER}) | (?<=[a-z]) [¡¿£¥§±¶¼-¾‰‚‡\u2500-\u25ff]
    | (?<!\w) ’ (?=[{_ALPHABETS}])
    # Turkish and Baltic letters, read as Icelandic ones where Icelandic has none.
    | \b[ðÐ] | (?<=[a-z]) þ
    # Two alphabets in a word, or an accent on every letter.
    | [a-zA-Z] (?=[{_ALPHABETS}]) | [{_ALPHABETS}] (?=[a-zA-Z])
    | [À-ÖØ-öø-ɏ] (?=[À-ÖØ-öø-ɏ]{{3}}) | \b [À-ÖØ-öø-ÿ]{{3}} \b
    """


class _Reading(NamedTuple):
    score: float
    codec: str
    letters: Counter[str]
    oddities: int
    is_latin: bool


def sample_of(blocks: Iterable[bytes]) -> bytes:
    """The first words that are not ASCII, with a little of what stands before them."""
    sample = bytearray()
    for block in blocks:
        position = 0
        for word in () if block.isascii() else _TELLING.finditer(block):
            start = max(position, word.start() - _CONTEXT_BYTES)
            sample += b" " * (start > position or not start) + block[start : word.end()]
            position = word.end()
            if len(sample) >= _SAMPLE_BYTES:
                return bytes(sample[:_SAMPLE_BYTES])
    # A space shows that the last character is whole.
    return bytes(sample) + b" "


def _count_telling(sample: bytes) -> int:
    """The bytes that are not ASCII, which are all the evidence that there is."""
    return max(len(sample.translate(None, _ASCII_BYTES)), 1)


def _count_oddities(text: str) -> int:
    capitals_amid_words = sum(
        before.islower() and letter.isupper() and not (before + letter).isascii()
        for before, letter in pairwise(text)
    )
    return capitals_amid_words + len(re.findall(_ODDITIES, text))


def _readings(sample: bytes) -> list[_Reading]:
    """The likely ones."""
    import chardet

    telling, codecs = _count_telling(sample), _COMMON + _DOUBLE_BYTE + _RARE
    found = chardet.detect_all(sample, ignore_threshold=True, compat_names=False, include_encodings=codecs)
    readings: list[_Reading] = []
    for each in found:
        codec, score = each["encoding"], each["confidence"]
        if codec is None or (readings and score < readings[0].score / 3 and codec != WESTERN):
            continue
        text = sample.decode(codec, "replace")
        words = re.findall(_OTHER_SCRIPT, text)
        if max(map(len, words), default=0) == 1:
            continue  # lone letters are no words of another script
        oddities = _count_oddities(text)
        score /= 1 + _ODDITY_COST * oddities / telling
        score /= 1 + _RARE_HANDICAP * (codec in _RARE) / math.sqrt(telling)
        readings.append(_Reading(score, codec, Counter(re.findall(_LETTER, text)), oddities, not words))
    return readings


def _stands_clear(best: _Reading, rival: _Reading, telling: int) -> bool:
    """The fewer letters they differ in, the less a wrong choice costs, and the smaller a lead will do."""
    differing = max((best.letters - rival.letters).total(), (rival.letters - best.letters).total())
    lead = _LEAD if best.is_latin else _SCRIPT_LEAD
    return best.score >= rival.score * (1 + lead * min(differing / telling, 1) / math.sqrt(telling))


def _repairs(sample: bytes) -> Iterator[tuple[str, str]]:
    """Code pages that chardet would pass over, each with the text as it would know it."""
    for codec in _DOUBLE_BYTE:  # one character cut in two rules such a code page out
        text = sample.decode(codec, "replace")
        if 0 < text.count("\ufffd") < len(text) / 200:
            yield codec, text.replace("\ufffd", " ")
    for codec in _WITH_CAPITALS:  # its models know little of text in capitals
        text = sample.decode(codec, "replace")
        if "".join(re.findall(_OTHER_SCRIPT, text)).isupper():
            yield codec, text.lower()


def _all_readings(sample: bytes) -> list[_Reading]:
    """Best first."""
    readings = _readings(sample)
    for codec, text in _repairs(sample):
        repaired = [each for each in _readings(text.encode(codec, "ignore")) if each.codec == codec]
        readings = repaired + [each for each in readings if each.codec != codec or not repaired]
    return sorted(readings, key=lambda reading: -reading.score)


def guess_code_page(sample: bytes) -> str | None:
    """None where the sample does not tell."""
    telling = _count_telling(sample)
    readings = _all_readings(sample)
    best = readings[0] if readings else None
    if _count_oddities(sample.decode(WESTERN, "replace")) <= telling / 40:
        western = next((each.score for each in readings if each.codec == WESTERN), 0)
        if best is None or western * (1 + _WESTERN_GRACE / telling) + _WESTERN_START >= best.score:
            return WESTERN
    if best is None or best.oddities > telling / 8:
        return None
    if best.score < _LEAST_SCORE and (best.codec in _RARE or not best.is_latin):
        return None
    return best.codec if all(_stands_clear(best, rival, telling) for rival in readings[1:]) else None
