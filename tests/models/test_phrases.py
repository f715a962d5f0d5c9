"""What the default analysis makes of awkward text, and what every extractor must do."""

import subprocess
import sys
from pathlib import Path

import pytest
from corpora import random_documents, write, write_jsonl

from phrasedex import analyze
from phrasedex.models.catalog import EXTRACTORS
from phrasedex.models.modelfile import shipped
from phrasedex.models.readable import analyze_texts
from phrasedex.models.recipe import Recipe


def phrases(text, **options):
    return [phrase.text for phrase in analyze(text, **options).phrases]


def pairs(text, **options):
    return {pair for phrase in analyze(text, **options).phrases for pair in phrase.pairs}


def test_a_verbless_fragment():
    assert phrases("cheap rooms and friendly staff") == ["cheap rooms", "friendly staff"]


def test_verbs_stay_out_of_pairs():
    assert pairs("Maria passed the gate") == set()
    assert phrases("go away") == []
    assert analyze("go away").terms["wd"] == ("go", "away")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("We study new heat pumps for cold climates", ["new heat pumps", "cold climates"]),
        ("Git stores snapshots", ["Git", "snapshots"]),
        ("Git stores snapshots of your files.", ["Git", "snapshots of your files"]),
        ("The museum hosts concerts in summer.", ["museum", "concerts", "summer"]),
        ("Hardware stores in Boston", ["Hardware stores", "Boston"]),
        ("the air slows", ["air"]),
    ],
)
def test_context_tells_a_noun_from_a_verb(text, expected):
    assert phrases(text) == expected


def test_the_keyphrases_of_a_text_whose_nouns_could_be_verbs(cli):
    text = "Armed forces use heat pumps. We study new heat pumps for the armed forces in cold climates."
    (result,) = cli.json("concepts", write("a.txt", text), "-k", 3)
    assert result["keyphrases"] == ["heat pumps", "Armed forces", "cold climates"]
    assert {group["head"]: group["count"] for group in result["groups"][:2]} == {"forces": 2, "pumps": 2}


@pytest.mark.parametrize(
    "query", ["write ahead log", "drop down menus", "kids birthday parties", "wine making"]
)
def test_a_short_verbless_query_is_one_phrase(query):
    assert phrases(query) == [query]
    analyzer = Recipe.choose().load()
    texts = ["We left.", query, "", query]
    assert analyze_texts(analyzer, texts) == [analyze_texts(analyzer, [text])[0] for text in texts]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("buy cheap flights", ["cheap flights"]),
        ("cats versus dogs", ["cats", "dogs"]),
        ("Apples\nOranges", ["Apples", "Oranges"]),
        ("apples, oranges", ["apples", "oranges"]),
    ],
)
def test_other_short_queries_keep_their_parts(query, expected):
    assert phrases(query) == expected


def test_phrases_keep_the_texts_own_wording():
    assert pairs("The armed forces withdrew.") == {("armed", "forces")}


def test_capitalised_lines_without_full_stops_give_bounded_phrases():
    for separator in ("\n", " "):
        analysis = analyze(separator.join(f"Acme Steel Works Division{n}" for n in range(500)))
        assert 0 < max(len(phrase.words) for phrase in analysis.phrases) <= 6
        assert len(analysis.terms["wd"]) == 2000
    assert max(len(phrase.words) for phrase in analyze("the king of " * 400).phrases) <= 6


@pytest.mark.parametrize(
    ("variant", "plain"),
    [
        ("retrieval of information", ["information retrieval"]),
        ("the retrieval of the information", ["information retrieval"]),
        ("Boston's hospital", ["Boston hospital"]),
        ("fast and cheap machines", ["fast machines", "cheap machines"]),
        ("boundary-layer flow", ["boundary layer", "layer flow"]),
        ("the roof of Boston's hospital", ["Boston hospital", "hospital roof"]),
    ],
)
@pytest.mark.parametrize("as_phrase", [False, True])
def test_variants_give_the_same_pairs(variant, plain, as_phrase):
    expected = [term for text in plain for term in analyze(text, phrase=True).terms["hm"]]
    assert sorted(analyze(variant, phrase=as_phrase).terms["hm"]) == sorted(expected)
    assert len(expected) == len(plain)


@pytest.mark.parametrize("text", ["breast cancer stem cells", "solar wind speed in the upper atmosphere"])
def test_case_and_punctuation_do_not_change_the_terms(text):
    expected = analyze(text).terms
    assert expected["hm"]
    for spelling in (text.upper(), text.title(), text.capitalize() + "."):
        assert analyze(spelling).terms == expected


def test_the_default_parser_brackets_both_ways():
    assert analyze("stem cell research", phrase=True).phrases[0].tree == "[[stem cell] research]"
    assert analyze("new operating system", phrase=True).phrases[0].tree == "[new [operating system]]"


@pytest.mark.parametrize("extractor", EXTRACTORS)
def test_a_batch_is_analysed_as_its_texts_are_alone(extractor):
    analyzer = Recipe.choose(extractor).load()
    texts = [text for document in random_documents(200) for text in (document.title, document.text)]
    texts += ["the king", "of Spain", "Boston", "'s hospital", "", "fast and", "cheap machines", "3", "?"]
    assert analyze_texts(analyzer, texts) == [analyze_texts(analyzer, [text])[0] for text in texts]


@pytest.mark.parametrize("extractor", ["chunker", "markov", "linkit", "automaton"])
def test_every_extractor_works_in_index_analyze_and_chunk(cli, extractor):
    cli("index", write_jsonl("corpus.jsonl", random_documents(20)), "--extractor", extractor)
    assert cli.json("info")[0]["extractor"] == extractor
    for options in (["--extractor", extractor], ["-i", ".phrasedex"]):
        assert cli.json("analyze", "We repaired the water pump.", *options)[0]["terms"]["hm"] == [
            "water+pump"
        ]
    output = cli(
        "chunk", write("words.txt", "We\nrepaired\nthe\nwater\npump\n.\n"), "--extractor", extractor
    ).stdout
    assert output.endswith("pump I-NP\n. O\n\n")


def test_another_extractor_needs_a_rebuild(cli):
    cli("index", write_jsonl("corpus.jsonl", random_documents(5)))
    assert "--rebuild" in cli.error("index", "corpus.jsonl", "--extractor", "linkit")
    cli("index", "--extractor", "linkit", "--rebuild")
    cli("index", "--rebuild")
    assert cli.json("info")[0]["extractor"] == "linkit"


def test_shipped_models_are_small_and_load_lazily():
    assert sum(path.stat().st_size for path in shipped("tagger").parent.iterdir()) < 20_000_000
    program = (
        "import sys; opened = []\n"
        "sys.addaudithook(lambda event, args: event == 'open' and opened.append(str(args[0])))\n"
        "import phrasedex; phrasedex.analyze('a heat pump', extractor='markov', parser='zhai')\n"
        "print(*{path for path in opened if path.endswith('.model')}, sep='\\n')"
    )
    opened = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    assert sorted(Path(path).stem for path in opened) == ["boundary", "markov", "zhai"]
