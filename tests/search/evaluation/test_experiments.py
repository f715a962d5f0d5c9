import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import ir_measures
import numpy as np
import pytest
from corpora import write, write_jsonl
from scipy import stats

from phrasedex import Document, PhrasedexWarning, Ranking, evaluate, sample_corpus
from phrasedex.search.evaluation.measures import statistics


@pytest.fixture
def experiment(sample_folder):
    return [
        "experiment",
        "-i",
        sample_folder,
        "--topics",
        sample_corpus.TOPICS,
        "--qrels",
        sample_corpus.QRELS,
    ]


@pytest.mark.parametrize("size", [2, 3, 4, 9, 30, 225])
def test_the_t_test_and_interval_equal_scipys(size):
    differences = np.random.default_rng(size).normal(0.2, 1, size)
    expected = stats.ttest_1samp(differences, 0)
    assert statistics.paired_t_test(differences) == pytest.approx(expected.pvalue)
    assert statistics.confidence_interval(differences) == pytest.approx(expected.confidence_interval())


@pytest.mark.parametrize(("size", "tolerance"), [(9, 1e-9), (60, 0.02)])
def test_the_randomisation_test_equals_scipys(size, tolerance):
    differences = np.random.default_rng(1).normal(0.2, 1, size)
    expected = stats.permutation_test(
        [differences], np.mean, permutation_type="samples", n_resamples=30_000, random_state=0
    )
    assert statistics.randomisation_test(differences) == pytest.approx(expected.pvalue, abs=tolerance)


def test_holm_and_identical_systems():
    assert statistics.holm([0.01, 0.04, 0.03, 0.5]) == pytest.approx([0.04, 0.09, 0.09, 0.5])
    assert statistics.paired_t_test(np.zeros(5)) == statistics.randomisation_test(np.zeros(5)) == 1


def test_systems_from_options_and_from_toml_agree(cli, experiment):
    by_option = cli.json(
        *experiment, "--system", "words: plain WD", "--system", "rm3: feedback=rm3 pair_weight=0.3"
    )
    toml = 'baseline = "words"\n[systems.rm3]\nfeedback = "rm3"\npair_weight = 0.3\n'
    toml += '[systems.words]\npreset = "plain"\nvariant = "WD"'
    assert cli.json(*experiment, "--systems", write("systems.toml", toml)) == by_option[::-1]
    contrast = by_option[1]["measures"]["map"]
    assert contrast["helped"] > contrast["hurt"]
    assert "system 'x': unknown setting 'colour'" in cli.error(*experiment, "--system", "x: colour=red")
    assert "bad.toml: not valid TOML" in cli.error(*experiment, "--systems", write("bad.toml", "[systems"))


def test_a_sweep_never_chooses_on_the_topics_that_it_scores(cli):
    """Each topic wants the setting that is worst for the other, so honest cross-validation gets both wrong."""
    long = "pump pump pump " + " ".join(f"w{n}" for n in range(60))
    cli("index", write_jsonl("corpus.jsonl", [Document("short", "pump"), Document("long", long)]))
    files = (
        "--topics",
        write("topics", "1\tpump\n2\tpump\n"),
        "--qrels",
        write("qrels", "1 0 short 1\n2 0 long 1\n"),
    )
    fixed, swept = cli.json(
        "experiment", *files, "--system", "plain b=0", "--system", "plain b=0,1", "--save", "runs"
    )
    assert (fixed["measures"]["map"]["value"], swept["measures"]["map"]["value"]) == (0.75, 0.5)
    folds = json.loads(next(Path("runs").glob("02-*.json")).read_text())["folds"]
    assert {fold["topics"][0]: fold["ranking"]["b"] for fold in folds} == {"1": 0, "2": 1}


def test_saved_runs_repeat_byte_for_byte_and_compare_gives_the_same_table(cli):
    arguments = [
        "experiment",
        "--corpus",
        sample_corpus.DOCUMENTS,
        "--topics",
        sample_corpus.TOPICS,
        "--qrels",
        sample_corpus.QRELS,
    ]
    arguments += ["--system", "WD", "--system", "best"]
    rows = cli.json(*arguments, "--save", "first")
    subprocess.run(
        [sys.executable, "-m", "phrasedex", *arguments, "--save", "second"], check=True, capture_output=True
    )
    first, second = (
        {path.name: path.read_bytes() for path in Path(name).iterdir()} for name in ("first", "second")
    )
    assert first == second
    record = json.loads(first["02-best.run.json"])
    assert Ranking(**record["ranking"]) == Ranking.preset("best")
    assert record["index"]["models"].keys() >= {"tagger", "extractor", "parser", "counts"}
    compared = cli.json("compare", sample_corpus.QRELS, "first/01-WD.run", "first/02-best.run")
    assert [row["measures"] for row in compared] == [row["measures"] for row in rows]


def test_names_and_queries_stay_text_in_every_format(cli, sample_folder):
    name = "=1+<b>|50%_\\x"
    topics = write("topics.tsv", "1\tterminology bank <script>alert(1)</script>\n2\tbank terminology\n")
    qrels = write("qrels", "1 0 bank-terminology.md 1\n2 0 bank-terminology.md 1\n2 0 absent 1\n")
    arguments = [
        "experiment",
        "-i",
        sample_folder,
        "--topics",
        topics,
        "--qrels",
        qrels,
        "--system",
        "WD",
        "--system",
        f"{name}: pair_weight=3",
    ]
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "--format", "csv").stdout)))
    assert rows[-1]["system"] == f"'{name}"
    assert 0 <= float(rows[-1]["p_t"]) <= 1
    assert (
        r"=1+\textless{}b\textgreater{}\textbar{}50\%\_\textbackslash{}x &"
        in cli(*arguments, "--format", "latex").stdout
    )
    assert r"| =1+\<b\>\|50%\_\\x |" in cli(*arguments, "--format", "markdown").stdout
    result = cli(*arguments, "--report", "report.html")
    assert "1 of 2 relevant documents, such as 'absent'" in result.stderr
    page = Path("report.html").read_text("utf-8")
    assert "<script" not in page
    assert "<b>" not in page
    assert "&lt;script&gt;" in page
    assert page.count("<polyline") == 4


def test_the_report_names_the_phrases_that_helped(cli, experiment):
    cli(*experiment, "--model", "bm25", "--report", "report.html")
    assert '<span class="gain">' in Path("report.html").read_text("utf-8").partition("Phrases that helped")[2]


def test_a_beir_folder_and_dropping_the_querys_own_id(cli):
    write_jsonl("beir/corpus.jsonl", [Document("q1", "heat pump"), Document("answer", "a heat exchanger")])
    write("beir/queries.jsonl", '{"_id": "q1", "text": "heat pump"}\n')
    write("beir/qrels/dev.tsv", "query-id\tcorpus-id\tscore\nq1\tanswer\t1\n")
    arguments = "experiment", "--corpus", "beir", "--split", "dev", "--system", "WD"
    assert [
        cli.json(*arguments, *extra)[0]["measures"]["map"]["value"] for extra in ([], ["--drop-self"])
    ] == [0.5, 1]


def test_ir_measures_reads_our_runs_and_agrees_on_its_names(cli, sample_folder):
    cli("run", sample_corpus.TOPICS, "-i", sample_folder, "-o", "run", "--variant", "WD")
    names = "AP AP@2 nDCG nDCG@10 P@5 P(rel=2)@5 R@2 RR Rprec Bpref Success@1 SetF".split()
    qrels, run = ir_measures.read_trec_qrels(str(sample_corpus.QRELS)), ir_measures.read_trec_run("run")
    expected = ir_measures.calc_aggregate(list(map(ir_measures.parse_measure, names)), list(qrels), list(run))
    assert evaluate(sample_corpus.QRELS, "run", names).summary == pytest.approx(
        {str(k): v for k, v in expected.items()}
    )


def test_a_pyterrier_experiment_without_java(sample_folder, cli):
    import pandas
    import pyterrier

    from phrasedex.pyterrier import Retriever

    topics = pandas.read_csv(sample_corpus.TOPICS, sep="\t", names=["qid", "query"], dtype=str)
    qrels = pandas.read_csv(
        sample_corpus.QRELS, sep=" ", names=["qid", "x", "docno", "label"], dtype={"qid": str}
    )
    table = pyterrier.Experiment(
        [Retriever(sample_folder), Retriever(sample_folder) % 1], topics, qrels, ["map"]
    )
    cli("run", sample_corpus.TOPICS, "-i", sample_folder, "-o", "run")
    assert table["map"][0] == pytest.approx(evaluate(sample_corpus.QRELS, "run")["map"])
    assert table["map"][1] < table["map"][0]
    assert not pyterrier.java.started()
    assert Retriever(sample_folder).search("the").empty


def test_an_ir_datasets_collection(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("IR_DATASETS_HOME", str(tmp_path / "home"))
    import ir_datasets

    files = (
        write("docs.tsv", "a\theat pump\nb\triver bank\n"),
        write("queries.tsv", "1\tpump\n"),
        write("qrels", "1 0 a 1\n"),
    )
    ir_datasets.registry.register(
        "phrasedex-test", ir_datasets.create_dataset(*(str(path.absolute()) for path in files))
    )
    assert cli.json("experiment", "--corpus", "irds:phrasedex-test")[0]["measures"]["map"]["value"] == 1
    assert "no collection 'nope'" in cli.error("index", "irds:nope")


def test_a_missing_extra_names_the_command_that_installs_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "ir_datasets", None)
    assert "pip install 'phrasedex[datasets]'" in cli.error("index", "irds:x")


def test_topics_with_a_prefix_meet_qrels_without_it(cli):
    cli("index", write("a.txt", "heat pump"))
    topics, qrels = write("topics.tsv", "MB051\tpump\n"), write("qrels", "51 0 a.txt 1\n")
    (row,) = cli.json("experiment", "--topics", topics, "--qrels", qrels, "--system", "WD")
    with pytest.warns(PhrasedexWarning, match="MB051"):
        assert row["measures"]["map"]["value"] == evaluate(qrels, {"MB051": {"a.txt": 1}})["map"] == 1
