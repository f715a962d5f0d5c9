"""The many layouts of topics, qrels and runs. An unknown one gets a line that says what was seen."""

import random
from contextlib import suppress
from pathlib import Path

import pytest
from corpora import write

from phrasedex import PhrasedexError, PhrasedexWarning
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.runs import read_run
from phrasedex.search.evaluation.formats.topics import read_topics

QRELS = {
    "cisi": "     1     28\t0\t0.000000\n     2      5\t0\t0.000000\n",
    "spaces and tabs": "1 0\t28\t1\n2 0\t5\t1\n",
    "grade first": "score\tcorpus-id\tquery-id\n1\t28\t1\n1\t5\t2\n",
    "document first": "Judged in May\ndocno qid label\n28 1 1\n5 2 1\n",
    "data frame": ",query,query_id,doc_id,relevance,iteration\n0,a b,1,28,1,0\n1,,2,5,1,0\n",
    "no grades": "qid,docid\n1,28\n2,5\n",
    "levels": "1 28 L1\n2 5 L1\n",
    "nested json": '{\n "1": {"28": 1},\n "2": {"5": 1}\n}',
    "json lines": '{"query-id": 1, "corpus-id": 28, "score": 1}\n{"query-id": 2, "corpus-id": 5, "score": 1}\n',
}
TOPICS = {
    "documents": "<DOC>\n<DOCNO> 1 </DOCNO>\nheat pump\n</DOC>\n<DOC><DOCNO>2</DOCNO>fan</DOC>",
    "queries": "<queries><query><qid>1</qid><content>heat pump</content></query>"
    "<query><qid>2</qid><content>fan</content></query></queries>",
    "bare queries": '<query id="1">heat pump</query><query id="2">fan</query>',
    "any element": "<all><need><id>1</id><query>heat pump</query></need>"
    "<need><id>2</id><query>fan</query></need></all>",
    "microblog": "".join(
        f"<top><num> Number: MB00{n} </num><query>{text}</query><querytime>noon</querytime></top>"
        for n, text in [(1, "heat pump"), (2, "fan")]
    ),
    "answers in json": '{"question": "heat pump", "answer": ["x"]}\n{"question": "fan", "answer": ["y"]}\n',
    "answers under a header": "question\tanswers\nheat pump\tx\nfan\ty\n",
    "indented json": '{\n "id": 1,\n "text": "heat pump"\n}\n{\n "id": 2,\n "text": "fan"\n}\n',
    "json by id": '{"1": "heat pump", "2": "fan"}',
    "json in an object": '{"topics": [{"id": 1, "title": "heat pump"}, {"id": 2, "title": "fan"}]}',
    "spaces": "1 heat pump\n2 fan\n",
    "colons": "1:heat pump\n2:fan\n",
}


@pytest.mark.parametrize("layout", QRELS)
def test_qrels(tmp_path, layout):
    assert read_qrels(write(tmp_path / "qrels", QRELS[layout])) == {"1": {"28": 1}, "2": {"5": 1}}


@pytest.mark.parametrize("layout", TOPICS)
def test_topics(tmp_path, layout):
    assert read_topics(write(tmp_path / "topics", TOPICS[layout])) == {"1": "heat pump", "2": "fan"}


def test_questions_beside_their_answers_are_numbered(tmp_path):
    path = write(tmp_path / "topics", "How tall is it?\t['20 ft']\nwho wrote it\t['Ann', 'Bo']\n")
    assert read_topics(path) == {"1": "How tall is it?", "2": "who wrote it"}


@pytest.mark.parametrize(
    "content",
    [
        "docno,qid,score,rank\na,1,2.5,0\nb,1,1.5,1\n",
        "qid docno rank score tag\n1 Q0 a 1 2.5 x\n1 Q0 b 2 1.5 x\n",
    ],
)
def test_a_run_with_a_header(tmp_path, content):
    assert read_run(write(tmp_path / "run", content)).results == {"1": {"a": 2.5, "b": 1.5}}


@pytest.mark.parametrize(
    ("read", "content", "seen"),
    [
        (read_topics, "<needs><a>heat</a></needs>", "<needs>, <a>"),
        (read_topics, '{"id": 1, "words": "heat"}', "`id`, `words`"),
        (read_topics, "What, if anything, is heat?\nhow pumps work\n", "'how pumps work'"),
        (read_qrels, "1 28\n2 5\n", "has 2 columns, '1 28'"),
        (read_qrels, "1 0 a 1 0.25\n", "has 5 columns, '1 0 a 1 0.25'"),
        (read_qrels, "1\twhat is a pump\tyes\n", "does not end in a grade"),
        (read_qrels, "qid,docid,score\n1,,1\n", "'1,,1' lacks a column"),
        (read_run, "1\ta\t1\n", "has 3 columns"),
    ],
)
def test_an_unknown_layout_says_what_was_seen(tmp_path, read, content, seen):
    with pytest.raises(PhrasedexError) as caught:
        read(write(tmp_path / "file", content))
    assert seen in str(caught.value)


@pytest.mark.filterwarnings("ignore::phrasedex.PhrasedexWarning")
def test_damaged_files_are_read_or_refused(tmp_path):
    rng, read_count = random.Random(4), 0
    for content in [*QRELS.values(), *TOPICS.values()] * 15:
        start, other = (
            rng.randrange(len(content)),
            rng.choice(["", "\n", "\t", '"', "<", "{", "[", ",", content[:9]]),
        )
        path = write(tmp_path / "file", content[:start] + other + content[start + rng.randint(0, 9) :])
        for read in (read_qrels, read_topics, read_run):
            with suppress(PhrasedexError):
                read_count += bool(read(path))
    assert read_count > 50


@pytest.mark.parametrize(
    "topics",
    [
        "1\tpump\n2\t\n",
        "2\t\n1\tpump\n3\tx\n",
        "id,query\n1,pump\n2,\n",
        '{"id": 1, "text": "pump"}\n{"id": 2}',
    ],
)
def test_an_empty_topic_is_a_warning(tmp_path, topics):
    with pytest.warns(PhrasedexWarning, match="no text in topic 2$"):
        found = read_topics(write(tmp_path / "topics", topics))
    assert (found["1"], found["2"]) == ("pump", "")


def test_a_batch_goes_on_past_an_empty_topic(cli):
    cli("index", write("docs/a.txt", "A heat pump.").parent)
    assert (
        "no text in topic 2" in cli("run", write("topics.tsv", "1\tpump\n2\t\n3\theat\n"), "-o", "run").stderr
    )
    assert list(read_run(Path("run")).results) == ["1", "3"]


@pytest.mark.parametrize(("judged", "ranked"), [("51", "MB051"), ("MB226", "226")])
def test_a_prefix_on_one_side_does_not_part_a_run_from_its_qrels(cli, judged, ranked):
    files = write("qrels", f"{judged} 0 a 1\n"), write("run", f"{ranked} Q0 a 1 1 x\n")
    assert cli.json("eval", *files)[0]["summary"]["map"] == 1


@pytest.mark.parametrize(
    ("name", "count", "topic", "query"),
    [
        ("cacm", 64, "3", "Intermediate languages"),
        ("www1.english", 100, "0001", "ascii code"),
        ("microblog2012", 60, "51", "British Government cuts"),
        ("dpr.curated.test", 694, "1", "How tall is Mount McKinley?"),
    ],
)
def test_published_topics(data, name, count, topic, query):
    topics = read_topics(data / "formats" / "trec-topics" / f"topics.{name}.txt")
    assert len(topics) == count
    assert topics[topic].startswith(query)


def test_microblog_topics_have_their_qrels_ids(data):
    folder = data / "formats" / "trec-topics"
    qrels = read_qrels(folder / "qrels.microblog2012.txt.gz")
    assert qrels.keys() <= read_topics(folder / "topics.microblog2012.txt").keys()
