"""All that analysis needs to know of a token's spelling. facts.py keeps it, so that it is worked out once."""

from __future__ import annotations

from functools import cache
from itertools import groupby
from typing import NamedTuple
from zlib import crc32

from ..languages import BY_SCRIPT, ENGLISH, Language, fold, fold_text, language_of
from ..languages.language import MAX_WORD_LENGTH, elided
from ..languages.letters import bare
from ..languages.wordlists import wordlist

# Bits of the TRAITS column, for the sentence splitter,
LOWER, UPPER, CAPITALISED, CONTENT, ENDER, FULL_STOP, NEWLINE, ABBREVIATION = (1 << bit for bit in range(8))
CLOSER, BULLET, LETTERED, LONE_VOWEL = (1 << bit for bit in range(8, 12))
# for cutting phrases into units,
OF, POSSESSIVE, COORDINATOR, SEPARATOR, NUMBER, ARTICLE = (1 << bit for bit in range(12, 18))
# and for telling languages apart: from SCRIPT_SHIFT up there is a bit for each language of BY_SCRIPT.
ALPHABETIC, SCRIPT_SHIFT = 1 << 18, 19
ANY_SCRIPT = (1 << 32) - (1 << SCRIPT_SHIFT)

# The other columns are hashes for the tagger and the chunker, and the number of indexed words.
COLUMNS = (
    "word",
    "shape",
    "guess",
    "end1",
    "end2",
    "end3",
    "end4",
    "start1",
    "start3",
    "last_part",
    "traits",
    "parts",
)
WORD, SHAPE, GUESS, LAST_PART, TRAITS, PARTS = map(
    COLUMNS.index, ("word", "shape", "guess", "last_part", "traits", "parts")
)

DASHES = "-‐‑–−"  # they part words as a space does, unless one is the sign of a number
SIGN = "−"


def text_hash(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))


class _CharacterClasses(dict[int, str]):
    def __missing__(self, code: int) -> str:
        c = chr(code)
        kind = self[code] = "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c
        return kind


_character_classes = _CharacterClasses()


def shape(form: str) -> str:
    """`Xx-d` for "Covid-19"."""
    if form.isalpha():
        return "x" if form.islower() else "Xx" if form.istitle() else "X" if form.isupper() else "xX"
    return "".join([kind for kind, _ in groupby(form[:24].translate(_character_classes))])[:6]


class Part(NamedTuple):
    """One indexed word of a form."""

    stem: str
    spelling: str
    start: int  # in the form
    size: int  # in characters
    atom: int  # the first of the form's atoms that it covers


class FormRecord(NamedTuple):
    row: tuple[int, ...]  # a number for each of COLUMNS
    parts: list[Part]
    atoms: list[str]  # see atoms.py


def script_trait(language: Language) -> int:
    return 1 << SCRIPT_SHIFT + BY_SCRIPT.index(language) if language.script else 0


def _is_latin(letter: str) -> bool:
    return letter < "\u0250"


@cache
def listed_traits(language: Language) -> dict[str, int]:
    """The traits of words that some list names. CONTENT is set for function words here, and flipped later."""
    joints = language.joints
    lists = [
        (CONTENT, language.function_words),
        (ABBREVIATION, language.abbreviations),
        (0, ["the"]),  # which is indexed in no language, and so must miss the short cut below
        (LETTERED, wordlist("lettered")),
        (
            LONE_VOWEL,
            ["a", "i", *(word for word in language.function_words if len(word) == 1 and _is_latin(word))],
        ),
        (SEPARATOR | OF, joints.of.split()),
        (SEPARATOR | POSSESSIVE, joints.possessives.split()),
        (SEPARATOR | COORDINATOR, [*joints.coordinators.split(), *",/、"]),
        (SEPARATOR, joints.separators.split()),
        (ARTICLE, joints.articles.split()),
        (ENDER, ".!?。！？" + "।॥؟۔։።។။" * (not language.is_format_1)),
        (FULL_STOP, "."),
        (NEWLINE, "\n"),
        (CLOSER, ")]”’»」』）"),
        (BULLET, "-*+•#|>"),
    ]
    traits: dict[str, int] = {}
    for trait, words in lists:
        for word in words:
            traits[word] = traits.get(word, 0) | trait
    return traits


def traits_of(form: str, word: str, language: Language) -> int:
    if not any(map(str.isalnum, form)):
        return listed_traits(language).get(form, 0) | SEPARATOR * (form not in '-&"“”‘·《》「」')
    traits = listed_traits(language).get(word, 0)
    if not form[0].isalnum():
        return traits & ~CONTENT
    if not language.is_tagged and (joined := elided(form)):  # "d'eau" opens a unit, as "de" does
        traits = SEPARATOR | listed_traits(language).get(joined[:-1].lower(), 0) & OF
    is_initials = form[-1].isalpha() and (form[-2:-1] == "." or (len(form) == 1 and form.isupper()))
    return (
        traits ^ CONTENT
        | (UPPER if form.isupper() else LOWER * (form != form.upper()))
        | CAPITALISED * form[0].isupper()
        | ABBREVIATION * is_initials
        | NUMBER * (not any(map(str.isalpha, form)))
        | ALPHABETIC * form[0].isalpha()
        | script_trait(language)
    )


def _atoms_of(piece: str, language: Language) -> list[str]:
    folded = fold_text(piece, language)
    if folded.isalnum() and not language.gram_lengths:
        return [folded]
    if language.gram_lengths or not any(map(str.isalnum, folded)):
        return [character for character in folded if not character.isspace()]
    return [folded]


def parts_and_atoms(form: str, language: Language) -> tuple[list[Part], list[str]]:
    if form.isascii() and form.isdigit():
        return [Part(language.stem(form), form[:MAX_WORD_LENGTH], 0, len(form), 0)], [form]
    if form.isascii() and form.isalpha() and (folded := language.fold(form)).isascii():
        is_indexed = language.is_indexed(folded, form, form)
        return [Part(language.stem(folded), form[:MAX_WORD_LENGTH], 0, len(form), 0)] if is_indexed else [], [
            folded
        ]
    if not any(map(str.isalnum, form)):
        return [], [SIGN] if form in DASHES else _atoms_of(form, language)
    parts: list[Part] = []
    atoms: list[str] = []
    end = 0
    for part in language.parts(form):
        start = form.index(part, end)
        if left_out := form[end:start].strip(DASHES):  # such as the "l'" of "l'école"
            atoms += _atoms_of(left_out, language)
        if (folded := fold(part, language)) and language.is_indexed(folded, part, form):
            parts.append(Part(language.stem(folded), part[:MAX_WORD_LENGTH], start, len(part), len(atoms)))
        atoms += _atoms_of(part, language)
        end = start + len(part)
    return parts, atoms + _atoms_of(form[end:], language) if end < len(form) else atoms


def describe(form: str, main: Language = ENGLISH) -> FormRecord:
    word, form_shape, language = bare(form), shape(form), language_of(form, main)
    parts, atoms = parts_and_atoms(form, language)
    # An unknown word's last letter and shape are the best guess at what tags it can have.
    guess = f"{word[-1]} {form_shape}"
    affixes = word[-1], word[-2:], word[-3:], word[-4:], word[0], word[:3], word.rpartition("-")[2]
    hashes = map(text_hash, (word, form_shape, guess, *affixes))
    return FormRecord((*hashes, traits_of(form, word, language), len(parts)), parts, atoms)
