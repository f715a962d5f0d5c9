"""Whoosh as an oracle: its own searcher on our index, and its stock codec after `export`."""

import math
import subprocess
import sys

import pytest
from corpora import random_documents, random_queries, ranked

from phrasedex import Index, Ranking
from phrasedex.indexer.backend.export import export_index
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.fields import VARIANTS

from whoosh import index as whoosh_index  # isort: skip
from whoosh import qparser, query, scoring  # isort: skip


@pytest.fixture
def built(tmp_path, small_chunks):
    index = Index.build(tmp_path / "ours", random_documents(120), jobs=2)
    assert index.info()["segments"] > 1
    export_index(Snapshot.open(tmp_path / "ours"), tmp_path / "stock")
    with (
        whoosh_index.open_dir(tmp_path / "ours").searcher() as ours,
        whoosh_index.open_dir(tmp_path / "stock").searcher() as stock,
    ):
        yield index, ours, stock


def statistics(searcher, fields):
    reader = searcher.reader()
    return sorted(
        (text, info.doc_frequency(), info.weight())
        for field in fields
        for text, info in reader.iter_field(field)
    )


def test_term_statistics_equal_the_stock_codecs(built):
    _, ours, stock = built
    for variant, fields in VARIANTS.items():
        assert statistics(ours, [field.name for field in fields]) == statistics(stock, [variant])
    assert len(statistics(ours, ["np"])) > 100


def test_whoosh_ranks_both_indexes_alike(built):
    index, ours, stock = built
    for searcher in (ours, stock):
        searcher.weighting = scoring.TF_IDF()  # BM25F would differ: the stock codec rounds lengths
    for text in random_queries(20):
        terms = [(field, term) for field, terms in index.analyze(text).terms.items() for term in set(terms)]
        on_ours = ours.search(query.Or([query.Term(*term) for term in terms]), limit=None)
        on_stock = stock.search(query.Or([query.Term("WD-HM-NP", term) for _, term in terms]), limit=None)
        assert {hit["id"]: hit.score for hit in on_ours} == pytest.approx(
            {hit["id"]: hit.score for hit in on_stock}
        )


class LuceneIdf(scoring.BM25F):
    def idf(self, searcher, fieldname, text):
        frequency = searcher.doc_frequency(fieldname, text)
        return math.log(1 + (searcher.doc_count() - frequency + 0.5) / (frequency + 0.5))


def test_our_bm25_equals_whooshs(built):
    index = built[0]
    with whoosh_index.open_dir(index.info()["path"]).searcher(weighting=LuceneIdf()) as searcher:
        for text in random_queries(20):
            words = index.analyze(text).terms["wd"]
            parts = [query.Term("wd", word, boost=words.count(word)) for word in set(words)]
            expected = {hit["id"]: hit.score for hit in searcher.search(query.Or(parts), limit=None)}
            assert dict(ranked(index, text, Ranking.preset("plain", variant="WD"))) == pytest.approx(expected)


def test_whooshs_other_queries_work(built):
    index, ours, _ = built
    assert ours.document(id="d7")["text"] == index.document("d7").text
    parser = qparser.QueryParser("wd", ours.schema)
    both = {hit["id"] for hit in ours.search(parser.parse("river AND pump"), limit=None)}
    assert both == dict(ranked(index, "river")).keys() & dict(ranked(index, "pump")).keys()
    rivers = len(ranked(index, "river"))
    assert (
        len(ours.search(query.Prefix("wd", "riv")))
        == len(ours.search(query.FuzzyTerm("wd", "rivor")))
        == rivers
    )
    assert len(ours.search(query.Every())) == 120


def test_plain_whoosh_opens_an_export_without_our_package(cli, sample_folder):
    cli("export", "stock", "-i", sample_folder)
    program = (
        "import sys; sys.modules['phrasedex'] = None; from whoosh import index, query\n"
        "searcher = index.open_dir('stock').searcher()\n"
        "print(searcher.search(query.Term('WD-HM', 'bank+terminolog'))[0]['id'])"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "bank-terminology.md"
    )
    assert "not empty" in cli.error("export", "stock", "-i", sample_folder)
