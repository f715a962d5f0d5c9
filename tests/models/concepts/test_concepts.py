import pytest
from corpora import write

from phrasedex.models.concepts.groups import link_phrases
from phrasedex.models.concepts.number import singular
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.tokens import tokenize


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
