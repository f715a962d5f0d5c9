"""Chinese, Japanese and Korean: which characters they are. The libraries behind them load only when one is met."""

import re

HAN = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
KANA = "\u3041-\u309a\u309d-\u309f\u30a1-\u30fa\u30fc-\u30ff\uff66-\uff9f"
HANGUL = "\u1100-\u11ff\u3131-\u318e\uac00-\ud7af"


def _has(ranges: str, text: str) -> bool:
    # `re` keeps the compiled pattern, and English text never pays for compiling it.
    return not text.isascii() and re.search(f"[{ranges}]", text) is not None


def has_han(text: str) -> bool:
    return _has(HAN, text)


def has_cjk(text: str) -> bool:
    return _has(HAN + KANA + HANGUL, text)
