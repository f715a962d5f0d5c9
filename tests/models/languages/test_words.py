import random
import unicodedata
from pathlib import Path

import pytest
import Stemmer
from tokenizing import assert_same_descriptions, assert_same_tokens

from phrasedex import PhrasedexError, analyze
from phrasedex.models.languages import LANGUAGES, main_language
from phrasedex.models.languages.english import FORMAT_1_ENGLISH
from phrasedex.models.languages.listing import markdown_table
from phrasedex.models.languages.spaced import Spaced
from phrasedex.models.tagging.tagger import Tagger
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.text.words import stems_of


def stems(code, text):
    return stems_of(text, main_language(code))


def test_every_snowball_stemmer_has_a_language_with_function_words():
    stemmed = [each for each in LANGUAGES.values() if each.snowball]
    assert {each.snowball for each in stemmed} >= set(Stemmer.algorithms()) - {"porter", "dutch_porter"}
    assert [each.code for each in stemmed if len(each.function_words) < 40] == []


def test_a_missing_stemmer_leaves_plain_words():
    assert stems_of("Boeken", Spaced("fy", "Frisian", "frisian")) == ["boeken"]


def test_the_docs_table_is_the_codes():
    assert markdown_table() in (Path(__file__).parents[3] / "docs" / "languages.md").read_text("utf-8")


@pytest.mark.parametrize("code", LANGUAGES)
def test_elision_and_invisible_characters_hold_in_every_language(code):
    assert stems(code, "L'hôpital, l’école") == stems(code, "hôpital, école") != []
    for invisible in "\xad\u200b\u200c\u200d\u200e\u2060\ufeff":
        assert stems(code, f"{invisible}wal{invisible}rus {invisible} otter") == stems(code, "walrus otter")


@pytest.mark.parametrize(
    ("code", "one", "other"),
    [
        ("tr", "İSTANBUL IŞIKLARI", "istanbul ışıkları"),
        ("tr", "Ankara'da", "Ankara"),
        ("el", "ΟΔΟΣ", "οδός"),
        ("de", "Straße", "STRASSE"),
        ("fr", "securite", "sécurités"),
        ("es", "importancia", "importante"),
        ("sv", unicodedata.normalize("NFD", "får"), "får"),
        ("ro", "ţară", "țară"),
        ("ru", "ёлка за́мок", "елка замок"),
        ("ru", "the pumps", "pump"),
        ("ar", "أحمد ٢٠٢٤", "احمد 2024"),
        ("fa", "كتاب", "کتاب"),
        ("ga", "na hÉireann", "Éireann"),
    ],
)
def test_spellings_that_are_one_word(code, one, other):
    assert stems(code, one) == stems(code, other) != []


@pytest.mark.parametrize(
    ("code", "one", "other"),
    [
        ("sv", "kål", "kal"),
        ("es", "año", "ano"),
        ("tr", "kır", "kir"),
        ("de", "schön", "schon"),
        ("de", "MIT", "mit"),
    ],
)
def test_spellings_that_are_two(code, one, other):
    assert stems(code, one) != stems(code, other)


def test_format_1_reads_as_it_did():
    text = "L'hôpital wal\u200drus ภาษาไทย"
    assert stems_of(text, FORMAT_1_ENGLISH) == ["l'hopit", "wal", "rus", "ภาษาไทย"]


@pytest.mark.parametrize("code", ["", "en", "de", "tr", "ru"])
def test_the_quick_paths_change_nothing(code):
    rng, language = random.Random(0), main_language(code)
    pieces = [*"aeIlnrs.,'·\n\u200b\xadй้เก", " ", " ", ". ", "und", "The"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 40))) for _ in range(1000)]
    assert_same_tokens(texts, language)
    assert_same_descriptions(tokenize(texts, language=language).forms, language)


@pytest.mark.parametrize(
    ("code", "text", "pairs"),
    [
        ("fr", "une pompe à chaleur", {("chaleur", "pompe")}),
        ("fr", "la pompe électrique d'appoint", {("électrique", "pompe"), ("appoint", "pompe")}),
        ("es", "el ciclo del agua y la luna", {("agua", "ciclo")}),
        ("de", "aber es ist ein altes Haus", {("altes", "Haus")}),
        ("de", "die Farbe des Himmels", {("Himmels", "Farbe")}),
    ],
)
def test_phrases_need_no_tagger_and_have_their_heads_on_the_right_side(code, text, pairs, monkeypatch):
    monkeypatch.delattr(Tagger, "tag")
    assert {pair for phrase in analyze(text, language=code).phrases for pair in phrase.pairs} == pairs


def test_a_long_phrase_with_its_head_first_is_one_tree():
    (phrase,) = analyze("énergie solaire thermique moderne", language="fr").phrases
    assert phrase.heads[0] is None
    assert all(head < word for word, head in enumerate(phrase.heads) if word)


def test_analysis_detects_a_language_or_is_told(cli):
    assert analyze("Die Häuser sind nicht alt.").language == "de"
    assert cli.json("analyze", "--language", "German", "Häuser")[0]["terms"]["wd"] == ["haus"]
    with pytest.raises(PhrasedexError, match="unknown language 'xx'"):
        analyze("text", language="xx")
