"""Chinese words and their tags, through jieba. Text is read as simplified, whichever script it is in."""

from __future__ import annotations

from functools import cache
from itertools import accumulate, pairwise
from typing import Any

from phrasedex.base.memo import Memo

from .language import Joints, Language, OwnExtractor
from .wordlists import wordlist

# jieba's tags by their first letters, as the Penn tags that the phrase parser knows.
_PENN = {
    "vn": "NN",
    "an": "NN",
    "uj": "POS",
    "n": "NN",
    "a": "JJ",
    "b": "JJ",
    "v": "VBG",
    "d": "RB",
    "c": "CC",
    "m": "CD",
}


@cache
def _libraries() -> tuple[Any, Any]:
    import opencc
    import rjieba

    return rjieba, opencc.OpenCC("t2s")


class _Simplified(dict[int, str]):
    """Character by character, so that a query converts as a document does and offsets stay true."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        converted = str(_libraries()[1].convert(character)) if CHINESE.has_script(character) else character
        result = self[code] = converted if len(converted) == 1 else character
        return result


_simplified = _Simplified({ord("著"): "着", ord("妳"): "你"})


def simplify(text: str) -> str:
    return text.translate(_simplified)


def _cut_like(text: str, pieces: list[str]) -> list[str]:
    return [text[start:end] for start, end in pairwise(accumulate(map(len, pieces), initial=0))]


def _tag(form: str) -> str:
    """jieba's tags depend on the word alone. Punctuation stands for itself, which tells a rule more than `x`."""
    if not CHINESE.has_script(form):
        return "m" if form[0].isdigit() else "eng" if form[0].isalpha() else _MARKS.get(form, "x")
    tagged = _libraries()[0].tag(simplify(form))
    return str(tagged[0][1]) if len(tagged) == 1 and tagged[0][1] != "x" else "nz"


_MARKS = {
    **dict.fromkeys("，,；;：:。.！!？?", "stop"),
    **dict.fromkeys("、/·•‧-", "join"),
    **dict.fromkeys("《「『“（(", "open"),
    **dict.fromkeys("》」』”）)", "close"),
}
jieba_tag = Memo(_tag)


def penn_tag(form: str) -> str:
    tag = "uj" if form == "之" else jieba_tag[form]
    return _PENN.get(tag) or _PENN.get(tag[0], "NN")


class Chinese(Language):
    code, name = "zh", "Chinese"
    script = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
    gram_lengths = (1, 2)
    joints = Joints(possessives="的 之", coordinators="和 与 與 及 以及 或", separators="在 是 了")
    extractor = OwnExtractor("chinese", "boundary", "jieba", simplify, jieba_tag.__getitem__, penn_tag)

    @property
    def function_words(self) -> frozenset[str]:
        return wordlist("function_words_zh")

    def split(self, run: str) -> list[str]:
        """The words keep the script that they were written in."""
        return _cut_like(run, _libraries()[0].cut(simplify(run)))

    def parts(self, form: str) -> list[str]:
        """jieba lists 信息检索 as one word. Its parts are words too, and only they can form a pair."""
        for cut in sorted(range(2, len(form) - 1), key=lambda cut: abs(2 * cut - len(form))):
            halves = form[:cut], form[cut:]
            if all(len(_libraries()[0].cut(simplify(half), False)) == 1 for half in halves):
                return [part for half in halves for part in self.parts(half)]
        return [form]

    def standardise(self, folded: str) -> str:
        return simplify(folded)


CHINESE = Chinese()
