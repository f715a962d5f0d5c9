"""Near-duplicates are folded, and one table's rows do not fill the top ten."""

import random
from pathlib import Path

import numpy as np
from corpora import write

from phrasedex import Index
from phrasedex.indexer.store.fingerprints import fingerprints

TEXT = """A heat pump moves warmth from cold outdoor air into the house. Its compressor runs on electricity,
and the coils need cleaning every spring.
Frost on the outer unit is normal during winter mornings and melts within an hour."""


def test_a_page_and_its_source_are_one_hit_but_two_lines_of_a_run(cli):
    write("docs/pumps.md", f"# Heat pumps\n\n{TEXT}\n")
    write("docs/pumps.html", f"<title>Heat pumps</title><p>{TEXT}<p>Last changed in spring.")
    write(
        "docs/other.txt",
        f"{TEXT[:62]} Gas boilers burn fuel instead, which costs more and warms the planet too.",
    )
    cli("index", "docs")
    hits = cli.json("search", "heat pump")
    assert sorted(sorted([hit["id"], *(each["id"] for each in hit["duplicates"])]) for hit in hits) == [
        ["other.txt"],
        ["pumps.html", "pumps.md"],
    ]
    assert [hit["rank"] for hit in hits] == [1, 2]
    assert "same text in pumps." in cli("search", "heat pump").stdout
    assert len(cli.ids("heat pump", "--fold", "off")) == len(cli.ids("heat pump", "--preset", "plain")) == 3
    cli("run", write("topics.tsv", "1\theat pump\n"), "-o", "run")
    assert len(Path("run").read_text().splitlines()) == 3


def test_many_copies_leave_room_for_other_hits(cli):
    for number in range(45):
        write(f"docs/copy{number}.txt", TEXT)
    write("docs/other.txt", "The pump of the old well, the bucket and the rope " * 9)
    cli("index", "docs")
    assert [len(hit["duplicates"]) for hit in cli.json("search", "heat pump", "-k", 2)] == [44, 0]


def test_a_fingerprint_does_not_depend_on_the_documents_around_it():
    rng = random.Random(0)
    texts = [
        np.array([rng.getrandbits(64) for _ in range(rng.choice([0, 1, 2, 30]))], np.uint64)
        for _ in range(40)
    ]
    together = fingerprints(np.concatenate(texts), np.cumsum([0, *map(len, texts)]))
    assert together.tolist() == [fingerprints(each, np.array([0, len(each)]))[0].tolist() for each in texts]
    assert [row.any() for row in together] == [len(each) > 1 for each in texts]


def test_one_tables_rows_do_not_fill_the_top_ten(cli):
    write("docs/stock.csv", "Name,Count\n" + "".join(f"pump,{number}\n" for number in range(40)))
    for number in range(8):
        write(f"docs/note{number}.txt", f"Note {number} is about many things, and a pump is one of them.")
    index = Index.build("index", "docs")
    hits = index.search("pump", 100)
    assert [hit.row is not None for hit in hits[:12]] == [True] * 3 + [False] * 7 + [True] * 2
    assert len({hit.id for hit in hits}) == 48
    assert [hit.id for hit in index.search("pump", 5)] == [hit.id for hit in hits[:5]]
    assert len(index.search("pump ext:csv")) == 10
