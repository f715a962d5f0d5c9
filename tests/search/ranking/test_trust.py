import pytest
from corpora import random_documents

from phrasedex import Document, Index, Ranking

BEST, FULL = Ranking.preset("best"), Ranking.preset("best", adaptive="off")
TOPICS = [
    "Solar panels on a roof cut the yearly bill of a household, though inverters wear out after a decade or so.",
    "Engineers in the desert wash dust from mirrors and solar towers, which drive steam turbines at night as well.",
    "A solar eclipse drew crowds to the coast, where clouds hid most of it from the cameras of waiting astronomers.",
    "The inverters of a household convert the current that roof panels give.",
]


def origins(hits):
    return {each.origin for hit in hits for each in hit.explanation}


def test_a_topic_is_widened(tmp_path):
    index = Index.build(tmp_path, [Document(f"t{n}", text) for n, text in enumerate(TOPICS)])
    assert "t3" not in [hit.id for hit in index.search("solar")]
    assert "t3" in [hit.id for hit in index.search("solar", ranking=BEST)]


@pytest.mark.parametrize("kind", ["names", "long documents"])
def test_a_search_for_one_thing_is_left_as_it_is(tmp_path, kind):
    def text(each):
        return each.title if kind == "names" else f"{each.text}\n\n" * 60

    index = Index.build(tmp_path, [Document(each.id, text(each)) for each in random_documents(120)])
    assert {"feedback", "neighbours"} <= origins(index.search("heat pump", ranking=FULL))
    first = pytest.approx([hit.score for hit in index.search("heat pump")], rel=0.01)
    assert [hit.score for hit in index.search("heat pump", ranking=BEST)] == first
    for insistent in (FULL, Ranking.preset("best", feedback_weight=0.5)):
        assert [hit.score for hit in index.search("heat pump", ranking=insistent)] != first


def test_a_title_gains_by_how_much_of_it_the_query_covers(tmp_path):
    titles = {"whole": "Alien Nation", "half": "Alien Harvest"}
    index = Index.build(
        tmp_path, [*(Document(id, "A film.", title) for id, title in titles.items()), *random_documents(30)]
    )
    whole, half = (
        next(each.score for each in hit.explanation if each[:2] == ("ti", "alien"))
        for hit in index.search("alien nation")
    )
    assert 1.5 < whole / half < 2
