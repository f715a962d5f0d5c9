"""People, appositions, dates and keyphrases, as `concepts` reports them. The texts are model-written."""

import pytest

from phrasedex import Document
from phrasedex._concepts import document_concepts


def concepts(text, k=100):
    return document_concepts(Document("a", text), k)


def phrases(text):
    return [phrase for group in concepts(text)["groups"] for phrase in group["phrases"]]


@pytest.mark.parametrize(
    "name",
    ["Mr. Hill", "Dr. Ana Silva", "General Patton", "President Bush", "Queen Elizabeth", "Professor Okafor"],
)
def test_a_title_marks_a_person(name):
    assert [each["text"] for each in phrases(f"We wrote to {name} about it.") if each["is_person"]] == [name]


@pytest.mark.parametrize(
    "name",
    [
        *["General Motors", "General Electric", "the General Assembly", "King Street", "MS Word", "Gen Z"],
        *[
            "Queen Elizabeth Hospital",
            "Sir John Soane Museum",
            "Major League Baseball",
            "Bishop Auckland Ltd",
        ],
    ],
)
def test_a_title_in_another_name_marks_none(name):
    assert {each["is_person"] for each in phrases(f"We wrote to {name} about it.")} == {False}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("They thanked their coach, Alireza Mehraban.", [("their coach", "Alireza Mehraban")]),
        ("Ana Silva, the head of sales, has left.", [("Ana Silva", "the head")]),
        ("They removed the asbestos, a mineral, from the roof.", [("the asbestos", "a mineral")]),
        ("We bought apples, pears, plums and figs.", []),
        ("We visited Sudan, Iran, Libya, and Yemen.", []),
        ("We met Ana, the plumber, the roofer and a neighbour.", []),
        ("She packed a tent, a stove, and a map.", []),
        ("In Paris, the mayor, who was new, spoke first.", []),
    ],
)
def test_a_list_is_no_apposition(text, expected):
    links = concepts(text)["links"]
    assert [(each["first"], each["second"]) for each in links if each["kind"] == "apposition"] == expected


@pytest.mark.parametrize(
    "date",
    [
        *[
            "Friday, July 21, 2017",
            "3 March 2020",
            "5th of May",
            "Sept. 4",
            "March 2020",
            "Tuesday",
            "2020-03-05",
        ],
        *["3/5/2020", "Mon, 2 Jan 2006", "October", "1998"],
    ],
)
def test_a_date_is_one_unit_and_heads_no_group(date):
    text = f"Notes\n\nThe boiler has leaked since {date}, sadly."
    start = text.index(date)
    assert concepts(text)["dates"] == [
        {"text": date, "start": start, "end": start + len(date), "sentence": 2, "paragraph": 2}
    ]
    assert [each["text"] for each in phrases(text) if each["paragraph"] == 2] == ["The boiler"]
    assert not any(word in phrase for phrase in concepts(text)["keyphrases"] for word in date.split())


def test_a_date_parts_from_the_phrase_beside_it_unless_it_modifies():
    assert [each["text"] for each in phrases("We met the plumber Tuesday.")] == ["the plumber"]
    assert [each["text"] for each in phrases("It ended the March 2020 lockdown.")] == [
        "the March 2020 lockdown"
    ]


def test_names_and_amounts_are_no_dates():
    text = "May we march? Theresa May wrote to April Smith in the Sunday Times about 2000 pumps and 3/4 of a tank."
    assert concepts(text)["dates"] == []


PROSE = "The gas boiler failed in the cold spell. A heating engineer replaced the pressure valve and the flue pipe."


@pytest.mark.parametrize(
    "table",
    [
        "Part Number | Unit Price\nA1 | 12\n",
        "Part Number\tUnit Price\tStock\nA1\t12\t3\n",
        "Part Number    Unit Price    Stock\nA1    12    3\n",
        "Part Number\n\nUnit Price\n\nA1\n\n12\n",
    ],
)
def test_table_headings_rank_below_the_running_text(table):
    found = concepts("Boiler repair\n\n" + f"{table}\n" * 4 + PROSE, 6)["keyphrases"]
    assert set(found) == {
        "Boiler repair",
        "gas boiler",
        "cold spell",
        "heating engineer",
        "pressure valve",
        "flue pipe",
    }


def test_a_text_that_is_only_a_list_still_has_keyphrases():
    assert "olive oil" in concepts("Shopping\n\n- olive oil\n- brown rice\n")["keyphrases"]


def test_vague_phrases_rank_last_and_vague_modifiers_go():
    text = f"Here are the full details and some good things. {PROSE} We got an amazing smart thermostat in New York."
    found = concepts(text, 7)["keyphrases"]
    assert set(found) == {
        *["gas boiler", "cold spell", "heating engineer", "pressure valve", "flue pipe"],
        *["smart thermostat", "New York"],
    }


def test_keyphrases_are_whole_words_and_name_a_person_once():
    text = "The all-girl team met biologist Nick Bos. Nick Bos set max_heap_size in config.yaml. Nick smiled."
    assert sorted(concepts(text)["keyphrases"]) == ["all-girl team", "biologist Nick Bos"]


@pytest.mark.parametrize("text", ["", "\n\n", "Tuesday", "| |", "我们研究热泵。"])
def test_texts_with_little_in_them(text):
    assert concepts(text)["links"] == []
