"""What part an element plays in its page, going by its tag, its role and the words of its class and id."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache


class Kind(Enum):
    CONTENT = auto()
    NAVIGATION = auto()  # furniture wherever it stands
    MARGIN = auto()  # furniture around the content; inside it, only if it is mostly links
    HEADER = auto()  # as a margin, but it may hold the page's own heading
    SUSPECT = auto()  # furniture if it is mostly links
    CONTENTS = auto()  # as a suspect, unless it is most of the page


_BY_ROLE = {
    **dict.fromkeys("navigation search menu menubar toolbar alertdialog".split(), Kind.NAVIGATION),
    **dict.fromkeys(("contentinfo", "complementary"), Kind.MARGIN),
    **dict.fromkeys("main article note doc-footnote doc-endnotes doc-tip doc-notice".split(), Kind.CONTENT),
    "banner": Kind.HEADER,
    "doc-toc": Kind.CONTENTS,
}
_BY_TAG = {
    "nav": Kind.NAVIGATION,
    "header": Kind.HEADER,
    **dict.fromkeys(("footer", "aside", "no-script"), Kind.MARGIN),
}
_PLACE = "(?:(?:site|page|main|global|top|bottom|left|right|primary|secondary|sphinx)-?)?"
_CONTENT_NAME = re.compile(
    r"(?:sub)*section|sect\d|chapter|appendix|admonition|note|warning|tip|callout|(?:foot|end|side)notes?(?:-.*)?"
)
# Each must match a whole name, so that `has-sidebar` is no sidebar.
_BY_NAME = {
    Kind.NAVIGATION: re.compile(
        rf"{_PLACE}(?:nav(?:-?(?:bar|header|footer|menu|links))?|navigation|bread-?crumbs?)"
        r"|cookies?-?(?:banner|notice|consent|bar|popup)"
    ),
    Kind.MARGIN: re.compile(rf"{_PLACE}(?:side-?bar|footer|tagline)|advert(?:isement)?s?"),
    Kind.HEADER: re.compile(r"masthead|(?:site|global)-?header"),
    Kind.CONTENTS: re.compile(r"(?:.*-)?(?:toc|table-of-contents)|contents"),
    Kind.SUSPECT: re.compile(
        r"(?:.*-)?(?:\w*(?:nav|menu)|navbar|navigation|sidebar|header|footer|hd|ft|breadcrumbs?|related|share|sharing"
        r"|social|pager|pagination|toolbar)(?:-.*)?"
    ),
}
_LONGEST_NAME = 60


@lru_cache(maxsize=4096)
def kind_of(tag: str, role: str | None, classes: str | None, id: str | None) -> Kind | None:
    if role in _BY_ROLE:
        return _BY_ROLE[role]
    # A section's id is made from its heading, which may well be "Navigation".
    names = [*(classes or "").split(), *([id] if id and tag != "section" else [])]
    kinds = {_kind_of_name(name) for name in names if len(name) <= _LONGEST_NAME}
    if Kind.CONTENT in kinds and tag != "nav":
        return Kind.CONTENT
    return _BY_TAG.get(tag) or next((kind for kind in _BY_NAME if kind in kinds), None)


@lru_cache(maxsize=4096)
def _kind_of_name(name: str) -> Kind | None:
    name = re.sub(r"_+|(?<=[a-z])(?=[A-Z])", "-", name).lower()
    if _CONTENT_NAME.fullmatch(name):
        return Kind.CONTENT
    if re.search(r"(?:^|-)(?:has|with|without|no|and)-", name):
        return None
    return next((kind for kind, pattern in _BY_NAME.items() if pattern.fullmatch(name)), None)
