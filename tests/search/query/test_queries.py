import random
import unicodedata

import pytest
from corpora import write

from phrasedex import Document, Index, PhrasedexError, Ranking

DOCUMENTS = [
    Document("exact", "Heat transfer in the state of the art.", "Radiators", "/notes/physics/heat.pdf"),
    Document("reversed", "Transfer heat from art to state.", "Heat pumps", "/notes/home/pump.txt"),
    Document("split", "It lost heat. Transfer followed.", "Loss", "/notes/home/loss.txt.gz"),
    Document("plural", "Two heat transfers, to be or not to be."),
    Document("cpp", "Templates in C++ are hard."),
    Document("csharp", "Generics in C# are not."),
    Document("c", "Pointers in C are sharp."),
    Document("a", "Carrots supply vitamin A daily."),
    Document("d", "Sunlight supplies vitamin D daily."),
    Document("organ", "Os órgãos do corpo."),
    Document("band", "AC/DC played at a ratio 3:1 over http."),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("queries")
    Index.build(folder, DOCUMENTS)
    return folder


def ids(folder, query, ranking=None):
    return [hit.id for hit in Index.open(folder).search(query, ranking=ranking)]


@pytest.mark.parametrize("preset", ["default", "best"])
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('"heat transfer"', "exact"),
        ("“Heat  Transfer”", "exact"),
        ('"state of the art"', "exact"),
        ('"state of art"', ""),
        ('"to be or not to be"', "plural"),
        ("+heat +art", "exact reversed"),
        ("+heat -art", "plural split"),
        ('+heat -"heat transfer"', "plural reversed split"),
        ("title:heat", "reversed"),
        ('TITLE:"heat pumps" transfer', "reversed"),
        ("+heat -title:pump -title:loss", "exact plural"),
        ("heat ext:PDF", "exact"),
        ("ext:txt", "reversed split"),
        ("heat path:home", "reversed split"),
        ("path:notes/*/p*.txt", "reversed"),
        ("-heat", ""),
    ],
)
def test_syntax(folder, query, expected, preset):
    assert sorted(ids(folder, query, Ranking.preset(preset))) == expected.split()


@pytest.mark.parametrize(
    ("query", "first"),
    [
        *[
            ("C++", "cpp"),
            ("C#", "csharp"),
            ("C", "c"),
            ("vitamin D", "d"),
            ("vitamin A", "a"),
            ("vitamin a", "a"),
        ],
        *[("http:", "band"), ("ratio 3:1", "band"), ("what's AC/DC?", "band"), ("NOT NOT ratio", "band")],
        *[("órgãos", "organ"), (unicodedata.normalize("NFD", "órgãos"), "organ"), ("orgaos", "organ")],
        *[("title: ratio", "band"), ("ratio - 3", "band"), ('"C++"', "cpp")],
    ],
)
def test_what_is_not_syntax_is_text(folder, query, first):
    assert ids(folder, query)[0] == first


def test_an_open_quotation_is_searched_with_a_remark(cli, folder):
    result = cli("search", '"heat transfer', "-i", folder, "--json")
    assert len(result.stdout.splitlines()) == 4
    assert "never closed" in result.stderr


def test_an_exclusion_is_not_taken_for_an_option(cli, folder):
    assert sorted(cli.ids("heat", "-art", "-i", folder, "-k5")) == ["plural", "split"]


def test_any_query_is_answered(folder):
    index, rng = Index.open(folder), random.Random(0)
    pieces = [
        *'"“”+-:*?\\()[]\n\0\x1b',
        " ",
        " ",
        "title:",
        "path:",
        "ext:",
        "heat",
        "the",
        "C++",
        "é",
        "\ud800",
        "猫",
        ".",
    ]
    answered = 0
    for _ in range(600):
        query = "".join(rng.choices(pieces, k=rng.randint(0, 10)))
        hits = index.search(query, ranking=Ranking.preset(rng.choice(["default", "best"])))
        assert all(hit.score > 0 and hit.snippet and hit.explanation for hit in hits), query
        answered += bool(hits)
    assert answered > 30


def test_long_queries(folder):
    assert ids(folder, " ".join(f"word{n} sunlight" for n in range(1000)), Ranking.preset("best"))[0] == "d"
    with pytest.raises(PhrasedexError, match="limit is 100,000"):
        ids(folder, "x" * 100_001)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("heat trasnfer", "heat transfer"),
        ("title:radiatrs", "title:radiators"),
        ("sunnlite", None),
        ("tempplattes", "templates"),
    ],
)
def test_did_you_mean(cli, folder, typed, meant):
    remarks = cli("search", typed, "-i", folder).stderr
    assert (f"did you mean: {meant}" in remarks) if meant else "did you mean" not in remarks


def test_like(cli, sample_folder):
    similar = [hit["id"] for hit in cli.json("search", "--like", "vitamin-a.md", "-i", sample_folder)]
    assert similar[0] == "vitamin-d.md"
    assert "vitamin-a.md" not in similar
    assert "no document with id 'nope'" in cli.error("search", "--like", "nope", "-i", sample_folder)


def test_control_sequences_and_markup_are_printed_as_text(cli):
    hostile = "[bold red]alarm[/] \x1b]0;owned\x07 \x9b2J \u202e :smile: [/x]"
    write("docs/[red]\x1b[2J.md", f"# {hostile}\n\n{hostile}")
    cli("index", "docs")
    for arguments in (
        ["search", hostile, "--explain"],
        ["search", "alarm", "--json"],
        ["analyze", hostile],
        ["search", "--like", hostile],
    ):
        output = cli(*arguments, code=int("--like" in arguments)).output
        assert not set(output) & set("\x1b\x07\x9b\u202e")
    assert "[bold red]alarm[/] \\x1b]0;owned\\x07" in cli("search", "alarm").stdout
