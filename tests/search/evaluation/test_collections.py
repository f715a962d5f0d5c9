"""Topics, qrels and runs as people have them, and whole collections in their original formats."""

import gzip
from pathlib import Path

import pytest
from corpora import write

from phrasedex import PhrasedexError, PhrasedexWarning, evaluate
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.runs import read_run
from phrasedex.search.evaluation.formats.topics import read_topics

QRELS = [["1", "0", "doc#3", "2"], ["1", "0", "b", "0"], ["1.1", "0", "é", "1"]]
RUN = [
    ["1", "Q0", "doc#3", "1", "2.5", "x"],
    ["1", "Q0", "b", "2", "1.5", "x"],
    ["1.1", "Q0", "é", "1", "-1.0", "x"],
]


def joined(rows, separator=" ", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


SAVERS = {
    "plain": lambda rows, header: joined(rows).encode(),
    "windows": lambda rows, header: joined(rows, end="\r\n").encode("utf-8-sig"),
    "code page": lambda rows, header: joined(rows, "\t").encode("cp1252"),
    "unicode text": lambda rows, header: joined([header, *rows, [""] * 4], "\t", "\r\n").encode("utf-16"),
    "csv": lambda rows, header: joined([["Results"], [], header, *rows], ",").encode(),
    "quoted": lambda rows, header: joined(
        [[f'"{cell}"' for cell in row] for row in rows], ";", "\r"
    ).encode(),
    "gzip": lambda rows, header: gzip.compress(f"# note\n{joined(rows)}".encode()),
}


@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_however_they_were_saved(tmp_path, save):
    qrels = write(tmp_path / "qrels", save(QRELS, ["topic", "iteration", "document", "grade"]))
    run = write(tmp_path / "run", save(RUN, ["topic", "Q0", "document", "rank", "score", "tag"]))
    topics = write(
        tmp_path / "topics", save([["1", "café"], ["1.1", "pump"]], ["qid", "query"]).replace(b"1 ", b"1\t")
    )
    assert read_qrels(qrels) == {"1": {"doc#3": 2, "b": 0}, "1.1": {"é": 1}}
    assert read_run(run).results == {"1": {"doc#3": 2.5, "b": 1.5}, "1.1": {"é": -1}}
    if save is not SAVERS["gzip"]:
        assert read_topics(topics) == {"1": "café", "1.1": "pump"}


def test_ties_go_by_id_descending_and_the_rank_is_ignored(tmp_path):
    run = write(tmp_path / "run", "1 Q0 10 1 1.0 x\n1 Q0 9 2 1.0 x\n")
    assert evaluate({"1": {"9": 1}}, run, "recip_rank")["recip_rank"] == 1


def test_a_topic_with_no_results_is_counted_and_reported():
    qrels, run = {1: {"a": 1}, 2: {"b": 1}}, {1: {"a": 1}}
    with pytest.warns(PhrasedexWarning, match="1 of 2 judged topics"):
        assert [evaluate(qrels, run, "map", complete=complete)["map"] for complete in (False, True)] == [
            1,
            0.5,
        ]


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (
            "1 Q0 a 1 2 x\n1 Q0 b 2 1 x\n1 Q0 a 3 0 x\n",
            "line 3: document a is listed for topic 1 on line 1 too",
        ),
        ("1 Q0 a 1 2 x\n1 Q0 b 2 1\n", "line 2: has 5 columns"),
        ("1 Q0 a 1 nan x\n", "line 1: the score 'nan'"),
        ("01 Q0 a 1 2 x\n", "share no topic id"),
        ("", "holds no results"),
    ],
)
def test_a_faulty_run_is_refused(cli, run, message):
    assert message in cli.error("eval", write("qrels", "1 0 a 1\n"), write("run", run))


def test_an_unknown_measure_is_refused():
    for name in ("nope", "P.x", "P.0", "map.5", "nDCG@0"):
        with pytest.raises(PhrasedexError, match=name):
            evaluate({"1": {"a": 1}}, {"1": {"a": 1}}, name)


@pytest.mark.parametrize("judgment", ["1\tmy file.txt\t1", "1 0 my file.txt 1", "1 0 my%20file.txt 1"])
def test_an_id_with_a_space_gives_a_valid_run_that_matches_its_qrels(cli, judgment):
    cli("index", write("docs/my file.txt", "A heat pump.").parent)
    cli("run", write("topics.tsv", '1\t-heat "pump\n2\tthe of\n'), "-o", "run")
    assert len(Path("run").read_text().split()) == 6
    assert cli.json("eval", write("qrels", judgment), "run")[0]["summary"]["map"] == 1


@pytest.mark.parametrize("closed", [False, True])
def test_trec_topics_with_or_without_closing_tags(tmp_path, closed):
    parts = {
        "num": " Number: 051",
        "title": " Topic: Airbus\n Subsidies &amp; Aid",
        "desc": " Description:\nWho pays?",
    }
    body = "".join(f"<{name}>{text}{f'</{name}>' * closed}\n" for name, text in parts.items())
    path = write(tmp_path / "topics", f"<top>\n{body}{'</top>' * closed}")
    assert read_topics(path) == {"51": "Airbus Subsidies & Aid"}
    assert read_topics(path, fields=["title", "description"]) == {"51": "Airbus Subsidies & Aid . Who pays?"}
    with pytest.raises(PhrasedexError, match="no narrative"):
        read_topics(path, fields=["narrative"])


def test_xml_topics(tmp_path):
    text = '<topics><topic number="7" type="x"><query>heat pump</query><question>Which?</question></topic></topics>'
    assert read_topics(write(tmp_path / "topics", text)) == {"7": "heat pump"}


def test_nists_topics(data):
    for name, first, title in [
        ("51-100", 51, "Airbus Subsidies"),
        ("301-350", 301, "International Organized Crime"),
    ]:
        path = data / "formats" / "trec-topics" / f"topics.adhoc.{name}.txt"
        assert list(read_topics(path)) == [str(first + n) for n in range(50)]
        assert read_topics(path)[str(first)] == title
        assert not any(
            "<" in text or "Narrative:" in text for text in read_topics(path, fields=["narrative"]).values()
        )


@pytest.mark.parametrize(
    ("folder", "files", "options", "low"),
    [
        (
            "cranfield",
            ["cran.all.1400", "cran.qry", "cranqrel"],
            ["--renumber-topics", "--invert-grades"],
            0.30,
        ),
        (
            "cranfield",
            ["cran.all.1400.xml", "cran.qry.xml", "cranqrel.trec.txt"],
            ["--renumber-topics"],
            0.30,
        ),
        ("cacm", ["cacm.all", "query.text", "qrels.text"], [], 0.34),
        ("npl", ["doc-text.trec.gz", "query-text.trec", "qrels"], [], 0.28),
    ],
)
def test_original_files_to_a_table_in_one_command(cli, data, folder, files, options, low):
    corpus, topics, qrels = (data / "formats" / folder / name for name in files)
    (row,) = cli.json(
        "experiment", "--corpus", corpus, "--topics", topics, "--qrels", qrels, "--system", "plain", *options
    )
    assert low < row["measures"]["map"]["value"] < low + 0.08


def test_cranfields_quirks_are_named_with_the_options_that_mend_them(cli, data):
    folder = data / "formats" / "cranfield"
    cli("index", folder / "cran.all.1400")
    cli("run", folder / "cran.qry", "-o", "run", "-k", 100)
    result = cli("eval", folder / "cranqrel", "run", code=1)
    assert not result.stdout
    assert "--renumber-topics" in result.stderr
    assert "--invert-grades" in result.stderr
    assert cli.json("eval", folder / "cranqrel", "run", "--renumber-topics")[0]["summary"]["map"] > 0.3
    assert read_qrels(folder / "cranqrel", invert_grades=True) == read_qrels(data / "retrieval" / "cranfield")
