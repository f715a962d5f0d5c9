"""Filters by date, kind, sender and language, and sorting by date."""

import os

import pytest
from corpora import write

from phrasedex import Index


def mail(sender, date, body):
    return f"From: {sender}\nDate: {date} 10:00:00 +0000\nSubject: Note\n\n{body}\n"


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("properties")
    write(
        folder / "docs/ann.eml",
        mail("Ann Müller <ann@example.org>", "15 Mar 2021", "The invoice for the pump."),
    )
    write(
        folder / "docs/bob.eml",
        mail("Bob <bob@example.net>", "1 Jan 2023", "Ann has the invoice and the old valve."),
    )
    os.utime(write(folder / "docs/note.md", "An invoice, an invoice, the invoice."), (1593604800, 1593604800))
    os.utime(
        write(folder / "docs/page.html", "<p>发票 invoice 已经寄出了，请查收。"), (1720000000, 1720000000)
    )
    return Index.build(folder / "index", folder / "docs")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("after:2021", "ann bob page"),
        ("after:2021-03-16", "bob page"),
        ("before:2021/3/15", "note"),
        ("after:2021-03 before:2023", "ann"),
        ("kind:mail", "ann bob"),
        ("kind:Emails -from:bob", "ann"),
        ("kind:markdown kind:web", "note page"),
        ("kind:md", "note"),
        ("-kind:eml", "note page"),
        ("from:ann", "ann"),
        ('from:"ann muller"', "ann"),
        ("from:example.net", "bob"),
        ("lang:zh", "page"),
    ],
)
def test_a_filter_narrows_a_search(index, query, expected):
    assert sorted(hit.id.partition(".")[0] for hit in index.search(f"invoice {query}")) == expected.split()


def test_a_filter_alone_lists_what_meets_it(index):
    assert [hit.id for hit in index.search("kind:mail", sort="date")] == ["bob.eml", "ann.eml"]


@pytest.mark.parametrize(
    "query", ["after:yesterday", "before:2021-13", "after:2023-02-30", "after:0000", "kind:nope", "lang:xyz"]
)
def test_a_bad_value_is_ignored_with_a_remark(index, query):
    hits = index.search(f"invoice {query}")
    assert len(hits) == 4
    assert f"{query.partition(':')[2]!r} is not a" in hits.remarks[0]


@pytest.mark.parametrize("options", [[], ["--passages"], ["--preset", "best"]])
def test_sorting_by_date_lists_the_newest_first(cli, index, options):
    hits = cli.json("search", '"invoice"', "--sort", "date", "-k", 3, "-i", index.info()["path"], *options)
    assert [(hit["id"], hit["date"]) for hit in hits] == [
        ("page.html", "2024-07-03"),
        ("bob.eml", "2023-01-01"),
        ("ann.eml", "2021-03-15"),
    ]
    assert all(0 < hit["score"] < 20 for hit in hits)
