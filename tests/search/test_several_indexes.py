import shutil
from pathlib import Path

import pytest
from corpora import long_documents, random_queries, write

from phrasedex import Document, Index
from phrasedex._latest import LatestSearcher
from phrasedex.web.site import create_site

PARTS = ["-i", "a", "-i", "b", "-i", "c"]


@pytest.fixture
def parts(cli):
    documents = [*long_documents(20), Document("german", "Die Wärmepumpe steht im Garten.", language="de")]
    Index.build("whole", documents)
    for nth, name in enumerate("abc"):
        Index.build(name, [*documents[nth::3], Document(f"gone{nth}", "A heat pump.")]).remove(f"gone{nth}")


@pytest.mark.parametrize(
    "settings", ["--preset plain", "--preset sdm", "--model cosine", "", "--preset best"]
)
def test_word_rankings_equal_those_of_one_index(cli, parts, settings):
    queries = [*random_queries(15), "Wärmepumpen", "gardn"]
    topics = write("topics.tsv", "".join(f"{n}\t{text}\n" for n, text in enumerate(queries)))
    options = [*settings.split(), "--variant", "WD"]
    cli("run", topics, "-i", "whole", "-o", "one.run", *options)
    cli("run", topics, *PARTS, "-o", "several.run", *options)
    assert Path("several.run").read_text() == Path("one.run").read_text() != ""
    assert cli.ids('"a heat" pu*', *PARTS, *options) == cli.ids('"a heat" pu*', "-i", "whole", *options) != []


def test_an_id_that_two_indexes_have_names_both(cli):
    for name in "ab":
        Index.build(name, write(f"{name}-docs/notes.txt", f"A heat pump in building {name}{name}.").parent)
    hits = {
        hit["id"]: Path(hit["path"]).parent.name
        for hit in cli.json("search", "pump", *PARTS[:4], "-i", "./a")
    }
    assert hits == {"notes.txt": "a-docs", "2:notes.txt": "b-docs"}
    assert cli.ids("pump", *PARTS[:4], "--in", "2:notes.txt") == ["2:notes.txt"]
    client = create_site(LatestSearcher(Path("a"), Path("b"))).test_client()
    assert "building bb" in client.get("/api/document?id=2:notes.txt").json["text"]
    assert b"building bb" in client.get("/original?id=2:notes.txt").data
    Index.open("b").add([Document("new", "A third pump.")])
    assert client.get("/api/search?q=pump").json["total"] == 3


def test_an_index_of_format_1_joins_a_current_one(cli):
    shutil.copytree(Path(__file__).parent.parent / "fixtures" / "format-1" / "index", "a")
    Index.build("b", [Document("new", "We fitted a heat pump.")])
    for query in ("heat pumps", '"heat pump"'):
        assert sorted(cli.ids(query, *PARTS[:4])) == sorted([*cli.ids(query, "-i", "a"), "new"])


def test_a_missing_index_is_named(cli):
    Index.build("a", [Document("a", "pump")])
    assert "no index in b" in cli.error("search", "pump", *PARTS[:4])


def test_identifiers_with_one_stem_keep_their_own_parts(cli):
    texts = [
        "Its PostgreSQL runs.",
        "Our PostGreSQL " + "waits here. " * 300 + "So do miRNAs.",
        "One miRNA.",
        "Post.",
    ]
    documents = [Document(str(nth), text, title="Naïve" * (nth % 2)) for nth, text in enumerate(texts)]
    whole = Index.build("whole", documents)
    for nth, name in enumerate("abc"):
        Index.build(name, documents[nth::3])
    for _ in range(2):
        for query, expected in ("post", ["1", "3"]), ("postgre", ["0"]), ("rna", ["2"]), ("rnas", ["1"]):
            assert sorted(cli.ids(query, *PARTS)) == sorted(cli.ids(query, "-i", "whole")) == expected
        whole.update([Document("more", "Nothing much.")])
        cli("compact", "-i", "whole")  # which writes the segment again
