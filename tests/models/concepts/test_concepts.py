from collections import Counter

import numpy as np
import pytest
from corpora import random_documents, write

from phrasedex import Document, Index
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.concepts.groups import link_phrases
from phrasedex.models.concepts.number import singular
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.tokens import tokenize
from phrasedex.search.results import facets as concepts


def concepts_of(text):
    find_spans = Recipe.choose("linkit").load().find_spans
    return link_phrases(text, find_spans(tokenize([text], with_offsets=True))[0], find_spans)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Kim Smith, the first-prize winner, congratulated her competitors.",
            [("apposition", "Kim Smith", "the first-prize winner")],
        ),
        (
            "She works at Boston's Dana Farber Cancer Institute.",
            [("possessive", "Boston", "Dana Farber Cancer Institute")],
        ),
        ("They found a kind of asbestos fiber.", [("of", "a kind", "asbestos fiber")]),
        ("They found the roof of the mill, a ruin.", []),
    ],
)
def test_the_papers_links(text, expected):
    assert [tuple(link.values()) for link in concepts_of(text).as_dict()["links"]] == expected


def test_groups_ignore_case_and_number_and_rank_by_frequency():
    found = concepts_of(
        "A cat slept. The white mice ran.\n\nMice eat cheese. Dr. Lee bought a mouse trap and a field mouse."
    )
    mice = found.groups()[0]
    assert [(each.text, each.sentence, each.paragraph) for each in mice] == [
        ("The white mice", 2, 1),
        ("Mice", 3, 2),
        ("a field mouse", 4, 2),
    ]
    assert [[each.text for each in phrases] for phrases in found.uses("MICE")] == [
        [each.text for each in mice],
        ["a mouse trap"],
    ]
    assert [each.text for each in found.phrases if each.is_person] == ["Dr. Lee"]


def test_singulars():
    pairs = "boxes box, cities city, ties tie, classes class, analyses analysis, "
    pairs += "PCs pc, chairmen chairman, houses house"
    for plural, expected in map(str.split, pairs.split(", ")):
        assert singular[plural] == singular[expected] == expected
    assert singular["specimen"] == "specimen"


def test_concepts_of_a_file(cli):
    text = "Armed forces use heat pumps. The new heat pumps are for the armed forces in cold climates."
    (result,) = cli.json("concepts", write("a.txt", text), "-k", 3)
    assert result["keyphrases"] == ["heat pumps", "Armed forces", "cold climates"]
    assert [(group["head"], group["count"]) for group in result["groups"][:2]] == [
        ("forces", 2),
        ("pumps", 2),
    ]
    assert "new heat pumps" in cli("concepts", "a.txt", "--word", "heat").stdout
    assert "no such file" in cli.error("concepts", "absent.txt")


def test_concepts_of_an_index_keep_the_texts_wording(cli):
    texts = [
        "We like retrieval systems and information retrieval.",
        "The retrieval of information is hard.",
        "We like image retrieval.",
    ]
    Index.build(".phrasedex", [Document(str(n), text) for n, text in enumerate(texts)])
    (result,) = cli.json("concepts", "--word", "retrieval")
    assert [(each["text"], each["documents"]) for each in result["modifiers"]] == [
        ("information", 2),
        ("image", 1),
    ]
    assert [each["text"] for each in result["heads"]] == ["systems"]
    assert cli.json("concepts", "--query", "image")[0]["keyphrases"] == ["image retrieval"]
    assert cli.json("concepts", "--id", "0")[0]["keyphrases"] == [
        "retrieval systems",
        "information retrieval",
    ]
    assert "image retrieval (1)" in cli("concepts").stdout


def test_phrase_counts_equal_a_plain_count(tmp_path, small_chunks, monkeypatch):
    monkeypatch.setattr(concepts, "_BATCH_WORDS", 300)
    documents = random_documents(90)
    index = Index.build(tmp_path, documents, jobs=1)
    bags = [
        Counter(index.analyze(each.title).terms["np"] + index.analyze(each.text).terms["np"])
        for each in documents
    ]
    found = concepts.common_phrases(Snapshot.open(tmp_path), np.arange(90), 15)
    assert [each.documents for each in found] == [
        n for _, n in Counter(term for bag in bags for term in bag).most_common(15)
    ]
    for text, holders, occurrences in found:
        term = "_".join(index.analyze(text).terms["wd"])
        assert (holders, occurrences) == (sum(term in bag for bag in bags), sum(bag[term] for bag in bags))
