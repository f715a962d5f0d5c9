import json

import pytest
from corpora import write
from sentences import SAMPLES

from phrasedex import Document, Index
from phrasedex.base.textfile import read_lines
from phrasedex.indexer.build import partitions
from phrasedex.indexer.build.language_choice import choose_languages
from phrasedex.models.languages.detection import guess_language

GERMAN, ENGLISH, FRENCH = (SAMPLES[code].text for code in ("de", "en", "fr"))


def languages(*ids):
    index = Index.open(".phrasedex")
    return [index.document(each).language for each in ids]


@pytest.mark.parametrize("code", SAMPLES)
def test_one_sentence_is_enough_in_any_case(code):
    text = SAMPLES[code].text
    assert [guess_language(each).codes[0] for each in (text, text.upper(), f"{text} " * 200)] == [code] * 3


@pytest.mark.parametrize(
    "text",
    [
        "DIE CASTING OF LA ALLOYS IN AN MIT LAB",
        "Gare de La Roche-sur-Yon is a railway station in the Vendée.",
        "for (i = 0; i < n; i++) { y = a * e + o; de = la[i]; }",
        "Let α, β and γ be the angles of a triangle, with α + β + γ = π.",
        "Tokyo (東京) is the capital of Japan and its largest city.",
        "",
    ],
)
def test_english_is_taken_for_nothing_else(text):
    assert guess_language(text).codes[0] == "en"


def test_a_quotation_does_not_change_a_texts_language():
    assert guess_language(f"Wir haben “The Lord of the Rings” gelesen. {GERMAN}").codes == ("de",)


def test_short_files_follow_their_folder_now_and_later(cli):
    write("de/long.txt", GERMAN)
    write("de/short.txt", "Rote Dächer")
    write("de/english.txt", ENGLISH)
    write("de/other.txt", GERMAN + " Oder doch?")
    write("de/script.py", "houses = load()")
    write("en/long.txt", ENGLISH + " Twice.")
    write("en/short.txt", "Red roofs")
    cli("index", ".")
    assert languages("de/short.txt", "de/english.txt", "de/script.py", "en/short.txt") == [
        "de",
        "en",
        "en",
        "en",
    ]
    write("de/later.txt", "Kleine Gärten")
    write("en/later.txt", "Small gardens")
    cli("index")
    assert languages("de/later.txt", "en/later.txt") == ["de", "en"]
    assert cli.ids("Garten") == ["de/later.txt"]


def test_files_that_are_all_short_are_judged_together(cli):
    for nth, text in enumerate(["Der Garten", "Ein Dach", "Tisch und Stuhl", "Nicht vergessen", "Kaffee"]):
        write(f"notes/{nth}.txt", text)
    cli("index", "notes")
    assert languages("4.txt") == ["de"]


def test_a_short_file_in_a_chunk_of_its_own_follows_too(cli, monkeypatch):
    monkeypatch.setattr(partitions, "CHUNK_CHARACTERS", 100)
    write("docs/a.txt", "Rote Dächer")
    write("docs/b.txt", GERMAN)
    for jobs in (1, 2):
        cli("index", "docs", "--rebuild", "--jobs", jobs)
        assert (languages("a.txt"), cli.ids("Dach")) == (["de"], ["a.txt"])
    cli("check")


def test_records_follow_their_collection_unless_it_is_mixed():
    def chosen(texts):
        documents = [Document(str(nth), text, path="/corpus.jsonl") for nth, text in enumerate(texts)]
        return choose_languages(documents, [""] * len(texts))[0]

    assert set(chosen(["Église de la Madeleine", *[ENGLISH] * 150])) == {"en"}
    assert set(chosen(["Kaffee", *[GERMAN] * 150])) == {"de"}
    assert chosen([ENGLISH] * 50 + [GERMAN] * 50 + [FRENCH] * 50) == ["en"] * 50 + ["de"] * 50 + ["fr"] * 50
    assert chosen([FRENCH * 3 + " Il ne les a pas vus, mais elle oui.", *[ENGLISH] * 150])[0] == "fr"


def test_a_language_can_be_forced_and_released(cli):
    write("docs/a.txt", "Rote Dächer")
    for option, code in (
        ([], "en"),
        (["--language", "de"], "de"),
        ([], "de"),
        (["--language", "auto"], "en"),
    ):
        cli("index", "docs", *option)
        assert languages("a.txt") == [code]


def test_a_program_names_a_language_and_an_unknown_one_gets_plain_words(tmp_path):
    documents = [Document("a", "Dächer", language="de-AT"), Document("b", "the ktieb runs", language="mt")]
    index = Index.build(tmp_path, documents)
    found = [[hit.id for hit in index.search(query)] for query in ("Dach", "lang:de", "lang:mt runs", "run")]
    assert found == [["a"], ["a"], ["b"], []]


@pytest.mark.parametrize("name", ["cacm", "npl", "nfcorpus", "cosqa", "nq-pool", "dbpedia-titles"])
def test_the_english_collections_are_all_english(data, name):
    path = next((data / "retrieval" / name).glob("corpus.jsonl*"))
    records = (json.loads(line) for _, line in read_lines(path))
    documents = [Document(each["_id"], each["text"], each.get("title", ""), str(path)) for each in records]
    assert set(choose_languages(documents, [""] * len(documents))[0]) == {"en"}
