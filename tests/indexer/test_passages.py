import random
from itertools import pairwise

import pytest
from corpora import long_documents, random_queries, ranked

from phrasedex import Document, Index, Ranking
from phrasedex.indexer.build import partitions
from phrasedex.indexer.document import LineMark, Section
from phrasedex.indexer.passages import LONGEST, passage_lines, passage_starts
from phrasedex.models.text.splitting import split_by_pattern


def passages(text, **details):
    return [
        text[start:end]
        for start, end in pairwise([*passage_starts(Document("a", text, **details)), len(text)])
    ]


def test_an_abstract_stays_whole_and_a_long_text_is_cut_at_sentences():
    sentence = "The heat pump needs a new valve near the river bank. "
    assert len(passages(sentence * 40)) == 1
    cut = passages(sentence * 400)
    assert {each[:8] for each in cut} == {"The heat"}
    assert 100 <= len(sentence.split()) * 400 / len(cut) <= 150


def test_sections_and_pages_always_cut_but_a_bare_heading_leads_into_the_next():
    text = "Guide\n\nPumps\n\nBleed them every spring.\n\nValves\n\nOil them. Twice."
    sections = Section(0, 1, "Guide"), Section(7, 2, "Pumps"), Section(40, 2, "Valves")
    assert passages(text, sections=sections, pages=(0, 58)) == [text[:40], "Valves\n\nOil them. ", "Twice."]


def test_any_text_is_covered_in_bounded_passages_and_no_token_is_cut():
    rng = random.Random(0)
    pieces = [
        "word",
        "Dr",
        "U.S",
        "1,000",
        "x-ray",
        "C++",
        " ",
        " ",
        " ",
        ". ",
        "\n",
        "\n\n",
        ", ",
        "热泵",
        "。",
        "é",
        "/",
    ]
    for _ in range(60):
        text = "".join(rng.choices([*rng.sample(pieces, rng.randint(5, 12)), " "], k=rng.randint(1500, 3000)))
        cut = passages(text)
        assert "".join(cut) == text
        assert len(cut) == 1 or max(len(each.rstrip()) for each in cut) <= LONGEST
        assert [token for each in cut for token in split_by_pattern(each)] == split_by_pattern(text)


def test_lines_follow_their_marks():
    document = Document("a", "a\nb\n\nc\nd", lines=(LineMark(0, 3), LineMark(5, 20)))
    assert passage_lines(document, [0, 2, 5, 7]) == [3, 4, 20, 21]


@pytest.mark.parametrize(
    "ranking",
    [
        Ranking.preset("plain"),
        Ranking.preset("sdm"),
        Ranking(model="cosine"),
        Ranking.preset("plain", lead_weight=1, feedback="rm3"),
    ],
)
def test_the_published_formulas_see_whole_documents(tmp_path, monkeypatch, small_chunks, ranking):
    cut = Index.build(tmp_path / "cut", long_documents(8), jobs=1)
    monkeypatch.setattr(partitions, "passage_starts", lambda document: [0])
    whole = Index.build(tmp_path / "whole", long_documents(8), jobs=1)
    assert cut.info()["passages"] > 3 * whole.info()["passages"]
    for text in random_queries(10):
        assert ranked(cut, text, ranking) == ranked(whole, text, ranking)


def test_documents_come_back_whole_after_a_merge(cli):
    documents = long_documents(4)
    index = Index.build(".phrasedex", documents[:5])
    index.add(documents[5:])
    index.remove("long1")
    cli("compact")
    index = Index.open(".phrasedex")
    kept = [each for each in documents if each.id != "long1"]
    assert [(index.document(each.id), index.document(each.id).sections) for each in kept] == [
        (each, each.sections) for each in kept
    ]
