import pytest
from corpora import write
from fuzz_seeds import FILES, QRELS, QUERIES, RUNS, TOPICS
from fuzzing import fuzz_function, fuzz_reader

from phrasedex.indexer.readers import FORMATS, SourceFile
from phrasedex.indexer.readers.detection import detect
from phrasedex.search.evaluation.formats.qrels import read_qrels
from phrasedex.search.evaluation.formats.runs import read_run
from phrasedex.search.evaluation.formats.topics import read_topics


def test_every_format_has_a_seed(tmp_path):
    seeded = {detect(SourceFile(write(tmp_path / name, data), name)).name for name, data in FILES.items()}
    # Office programs write the seeds of the others.
    assert FORMATS.keys() - seeded == {"doc", "odp", "ppt", "pptx", "xls", "xlsx"}


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_documents_or_a_known_cause(tmp_path, name):
    assert fuzz_reader(tmp_path, name, FILES[name], 40).faults == []


@pytest.mark.parametrize(("reader", "seeds"), [(read_topics, TOPICS), (read_qrels, QRELS), (read_run, RUNS)])
def test_damaged_topics_qrels_and_runs(tmp_path, reader, seeds):
    for name, data in seeds.items():
        assert reader(write(tmp_path / name, data))
        outcome = fuzz_function(lambda content, name=name: reader(write(tmp_path / name, content)), data, 100)
        assert outcome.faults == []
        assert outcome.refused


@pytest.mark.parametrize("query", QUERIES)
def test_damaged_queries(sample, query):
    def search(content):
        sample.search(content.decode("utf-8", "surrogateescape"))  # as Python decodes a command's arguments

    outcome = fuzz_function(search, query.encode(), 150)
    assert outcome.faults == []
    assert outcome.read


def test_the_fuzzer_reports_a_foreign_exception():
    assert fuzz_function(int, b"12345", 20).faults
