"""Prefixes, corrections and identifiers."""

from pathlib import Path

import pytest
from corpora import write

from phrasedex import Document, Index, Ranking
from phrasedex.search.query import prefixes

DOCUMENTS = [
    Document("pool", "The multiprocessing module starts a subprocess for each worker.", "Pools"),
    Document("cpu", "A multiprocessor has several cores.", "Multiprocessors"),
    Document("settings", "The configuration is kept in a file. We are happy with it."),
    Document("class", "The SecureCookieSession class signs its data."),
    Document("prose", "A secure session is kept in a cookie, as a cookie session is. The session ends."),
    Document("bread", "Knead the bread dough well."),
    Document("broad", "A broad river. A broad street. A broad smile."),
    Document("ru", "Поисковая система находит документы."),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    Index.build(folder := tmp_path_factory.mktemp("forgiving"), DOCUMENTS)
    return folder


def ids(folder, query, ranking=None):
    return [hit.id for hit in Index.open(folder).search(query, ranking=ranking)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("multiproc*", "cpu pool"),
        ("MultiProc*", "cpu pool"),
        ("multiprocessi*", "pool"),
        ("configurat*", "settings"),
        ("happy*", "settings"),
        ("multiproc* -subproc*", "cpu"),
        ("+multiproc* bread", "cpu pool"),
        ("title:multiproc*", "cpu"),
        ("m*", "cpu pool"),
        ("сист*", "ru"),
    ],
)
def test_a_prefix_matches_every_word_that_starts_with_it(folder, query, expected):
    assert sorted(ids(folder, query)) == expected.split()


def test_every_completion_is_marked_and_explained(folder):
    for hit in Index.open(folder).search("multiproc*"):
        assert [hit.snippet[start:end][:9] for start, end, _ in hit.marks] == ["multiproc"]
        assert sum(share.score for share in hit.explanation) == pytest.approx(hit.score)


@pytest.mark.parametrize(
    ("query", "remark"), [("*", "needs letters"), ("zq*", "no word starts"), ("s*", "2 commonest")]
)
def test_an_awkward_prefix_gets_a_remark(folder, monkeypatch, query, remark):
    monkeypatch.setattr(prefixes, "MOST_COMPLETIONS", 2)
    assert remark in " ".join(Index.open(folder).search(query).remarks)


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("subproces", "pool"),
        ("confgiuration", "settings"),
        ("multiprcesing", "pool"),
        ("докмуенты", "ru"),
        ("braad dough", "bread"),
        ("braad river", "broad"),
        ("BreadDough", "bread"),
    ],
)
def test_a_slip_is_corrected_and_searched_with_a_remark(folder, query, first):
    hits = Index.open(folder).search(query)
    assert hits[0].id == first
    assert f"no document has {query.split()[0]!r}" in hits.remarks[0]


def test_a_correction_can_be_refused_and_is_then_only_suggested(cli, folder):
    for arguments in (
        ['"subproces"'],
        ["+subproces"],
        ["subproces", "--corrections", "off"],
        ["subproces", "--preset", "plain"],
        ["subproces", "--model", "cosine"],
    ):
        result = cli("search", *arguments, "-i", folder)
        assert (result.stdout, "did you mean" in result.stderr, "was searched" in result.stderr) == (
            "",
            True,
            False,
        )
    assert ids(folder, "subproces", Ranking(corrections=False)) == []


def test_a_short_word_is_too_near_others_to_be_corrected_unasked(cli, folder):
    result = cli("search", "fole", "-i", folder)
    assert (result.stdout, "did you mean: file" in result.stderr) == ("", True)


def test_an_ordinary_word_is_not_taken_for_a_slip(cli):
    cli("index", write("a.txt", "The house stands by the river."))
    result = cli("search", "horse")
    assert (result.stdout, "did you mean: house" in result.stderr) == ("", True)
    assert cli.ids("hoise") == ["a.txt"]


def test_a_run_is_corrected_under_default_and_best_only(cli, folder):
    for preset, lines in (("default", True), ("best", True), ("plain", False), ("sdm", False)):
        cli("run", write("topics.tsv", "1\tsubproces\n"), "-i", folder, "-o", "run", "--preset", preset)
        assert Path("run").read_text().startswith("1 Q0 pool") == lines


def test_words_find_an_identifier_and_the_identifier_itself_ranks_first(folder):
    prose, named = Index.open(folder).search("cookie session")
    assert (prose.id, [named.snippet[start:end] for start, end, _ in named.marks]) == (
        "prose",
        ["SecureCookieSession"],
    )
    assert ids(folder, "SecureCookieSession")[0] == "class"
    assert ids(folder, "cookie session", Ranking.preset("plain")) == ["prose"]
