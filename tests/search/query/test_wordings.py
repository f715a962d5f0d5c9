"""`phrase:` finds a noun phrase in any wording."""

import pytest

from phrasedex import Document, Index

MATCHING = [
    "We like information retrieval.",
    "The retrieval of information is hard.",
    "This is a book on information storage and retrieval.",
    "They study the storage and retrieval of legal information.",
    "They study the retrieval and storage of information.",
    "They sell information and image retrieval.",
    "They sell information retrieval systems.",
    "It needs information capture, storage, and retrieval.",
]
APART = [
    "We have information. Retrieval is hard.",
    "The information helped with the retrieval of the boat.",
    "They asked for information and retrieval began.",
    "The retrieval information is on the card.",
    "The retrieval of information desks is hard.",
    "For information, retrieval is best.",
]


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    others = [
        "The efficiency of heat pumps is rising.",
        "The heat lowers the pump's efficiency.",
        "我们研究信息的检索。",
    ]
    documents = [Document(text, text) for text in MATCHING + APART + others]
    return Index.build(
        tmp_path_factory.mktemp("wordings"),
        [*documents, Document("titled", "Words.", "Information retrieval")],
    )


def ids(index, query):
    return {hit.id for hit in index.search(query, 50)}


@pytest.mark.parametrize("phrase", ["information retrieval", "retrieval of information"])
def test_any_wording_matches_and_the_words_apart_do_not(index, phrase):
    assert ids(index, f'phrase:"{phrase}"') == {*MATCHING, "titled"}
    assert ids(index, f'information -phrase:"{phrase}"') == set(APART)


def test_a_longer_phrase_needs_all_its_pairs(index):
    assert ids(index, 'phrase:"heat pump efficiency"') == {"The efficiency of heat pumps is rising."}
    assert ids(index, 'phrase:"信息检索"') == {"我们研究信息的检索。"}


def test_the_wording_is_marked(index):
    (hit,) = index.search('phrase:"information retrieval" +book')
    assert "information storage and retrieval" in [hit.snippet[start:end] for start, end, _ in hit.marks]
