import random

import pytest
import pytrec_eval

from phrasedex import evaluate
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.regular import read_regular
from phrasedex.search.evaluation.formats.runs import read_run

EXPECTED_OUTPUTS = [
    ("out.test", "qrels.test results.test"),
    ("out.test", "qrels.test.with-comments results.test"),
    ("out.comment.test", "qrels.comment.test results.comment.test"),
    ("out.test.a", "-m all_trec qrels.test results.test"),
    ("out.test.aq", "-m all_trec -q qrels.test results.test"),
    ("out.test.aqc", "-m all_trec -q -c qrels.test results.trunc"),
    ("out.test.aqcM", "-m all_trec -q -c -M100 qrels.test results.trunc"),
    ("out.test.aql", "-m all_trec -mrelstring.20 -q -l2 qrels.rel_level results.test"),
    (
        "out.test.meas_params",
        "-q -miprec_at_recall..10,.20,.25,.75,.50 -m P.5,7,3 -m recall.20,2000 -m Rprec_mult.5.0,0.2,0.35 "
        "-mutility.2,-1,0,0 -m 11pt_avg..25,.5,.75 -mndcg.1=3,2=9,4=4.5 -mndcg_cut.10,20,23.4 "
        "-msuccess.2,5,20 qrels.test results.test",
    ),
]


@pytest.mark.parametrize(("expected", "arguments"), EXPECTED_OUTPUTS)
def test_trec_evals_own_outputs_byte_for_byte(cli, data, monkeypatch, expected, arguments):
    monkeypatch.chdir(data / "formats" / "trec_eval")
    assert (
        cli("eval", *arguments.split()).stdout_bytes
        == (data / "formats" / "trec_eval" / expected).read_bytes()
    )


def random_case(rng):
    documents = [f"d{number}" for number in range(40)]
    qrels, run = {}, {}
    for topic in map(str, range(25)):
        grades = rng.choice([[0, 1], [1], [-1, 0, 0, 1, 2, 3], [0]])
        qrels[topic] = {"d0": 0} | {
            name: rng.choice(grades) for name in rng.sample(documents, rng.randint(1, 25))
        }
        run[topic] = {name: float(rng.randrange(12)) for name in rng.sample(documents, rng.randint(1, 40))}
    return qrels, run


# trec_eval 9 rounds a recall level's number of documents up, where 10 rounds it to the nearest.
ROUNDED_DIFFERENTLY = {"iprec_at_recall", "11pt_avg"}
NOT_PER_TOPIC = {"runid", "relstring", "num_q", "gm_map", "gm_bpref"}


@pytest.mark.parametrize("seed", range(12))
def test_every_measure_equals_pytrec_eval(seed):
    qrels, run = random_case(random.Random(seed))
    level, judged_only = 1 + seed % 2, seed % 3 == 0
    names = pytrec_eval.supported_measures - ROUNDED_DIFFERENTLY - NOT_PER_TOPIC
    oracle = pytrec_eval.RelevanceEvaluator(qrels, names, level, judged_docs_only_flag=judged_only).evaluate(
        run
    )
    ours = evaluate(qrels, run, names, level=level, judged_only=judged_only).topics
    assert len(oracle) == 25
    for topic, expected in oracle.items():
        assert ours[topic] == pytest.approx(expected), topic


def test_interpolated_precision_equals_pytrec_eval_where_no_rounding_is_needed():
    rng = random.Random(0)
    qrels = {"1": {f"d{number}": 1 for number in rng.sample(range(60), 20)}}
    run = {"1": {f"d{number}": rng.random() for number in range(50)}}
    expected = pytrec_eval.RelevanceEvaluator(qrels, ROUNDED_DIFFERENTLY).evaluate(run)["1"]
    assert evaluate(qrels, run, ROUNDED_DIFFERENTLY).topics["1"] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_the_quick_reader_equals_the_careful_one(tmp_path, seed):
    rng = random.Random(seed)
    rows = [(rng.randrange(9), f"d#{n}", rng.randrange(-1, 3), rng.random()) for n in range(4000)]
    qrels, run = tmp_path / "qrels", tmp_path / "run"
    qrels.write_text("".join(f"{topic} 0 {name} {grade}\n" for topic, name, grade, _ in rows))
    run.write_text("".join(f"{topic} Q0 {name} 1 {score} x\n" for topic, name, _, score in rows))
    quick = read_regular(qrels, None, 4, 3, int)[0], read_regular(run, None, 6, 4, float)[0]
    for path in (qrels, run):
        path.write_text("# a comment\n" + path.read_text())
    assert read_regular(run, None, 6, 4, float) is None
    assert quick == (read_qrels(qrels), read_run(run).results)


def test_notes_beside_the_grades_are_ignored(tmp_path):
    (tmp_path / "qrels").write_text("query-id\tcorpus-id\tscore\tnote\n1\ta\t2\tchecked\n1\tb\t0\t\n")
    assert read_qrels(tmp_path / "qrels") == {"1": {"a": 2, "b": 0}}


def test_a_header_that_omits_the_iteration_cuts_no_column(tmp_path):
    (tmp_path / "qrels").write_text("topic document score\n1 0 184 2\n")
    assert read_qrels(tmp_path / "qrels") == {"1": {"184": 2}}
