"""Whether a title marks a name as a person's. LinkIT was told so by its tagger; ours knows no titles."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ..languages.letters import bare
from ..languages.wordlists import wordlist
from .words import is_common, is_ordinary


def names_person(modifiers: Sequence[str], head: str) -> bool:
    """The less sure the title, the less may the head be an everyday word: "Mr. Hill", but not "General Motors"."""
    if not head[0].isupper() or bare(head) in wordlist("named_things") | wordlist("designators"):
        return False
    for word, following in reversed(list(pairwise([*modifiers, head]))):
        title = bare(word) if word.istitle() else ""
        if title in wordlist("ranks"):
            if not (following.isupper() or is_ordinary(following) or is_ordinary(head)):
                return True
        elif title in wordlist("titles") or (title in wordlist("posts") and not is_common(head)):
            return True
        elif word.islower() and word not in wordlist("name_particles"):
            break  # a title further back is another's
    return False
