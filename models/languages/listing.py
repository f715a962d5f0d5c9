"""The table of docs/languages.md. `python -m phrasedex.models.languages.listing` prints it."""

from __future__ import annotations

from . import LANGUAGES, Language, has_concepts

_HEADER = ("code", "language", "words", "function words", "letters kept apart", "phrases", "compounds")
_MOST_LETTERS = 20


def _row(language: Language) -> tuple[str, ...]:
    if language.gram_lengths:
        words = f"runs of {' and '.join(map(str, language.gram_lengths))} characters"
    else:
        words = f"Snowball `{language.snowball}`" if language.snowball else "plain"
    if has_concepts(language.code):
        phrases = "tagged"
    else:
        phrases = (
            "" if language.script else "runs, head first" if language.is_head_first else "runs, head last"
        )
    letters = language.own_letters if len(language.own_letters) <= _MOST_LETTERS else "all"
    function_words, compounds = (
        "yes" if each else "" for each in (language.function_words, language.compound_links)
    )
    return f"`{language.code}`", language.name, words, function_words, letters, phrases, compounds


def markdown_table() -> str:
    rows = map(_row, sorted(LANGUAGES.values(), key=lambda each: each.name))
    return "\n".join(f"| {' | '.join(row)} |" for row in [_HEADER, ["---"] * len(_HEADER), *rows])


if __name__ == "__main__":
    print(markdown_table())
