"""The first release's models read text as they did, and the models that it would misread say so."""

from pathlib import Path

import pytest

from phrasedex.base.arrayfile import read_arrays
from phrasedex.models.modelfile import shipped
from phrasedex.models.readable import analyze_texts
from phrasedex.models.recipe import Recipe

KINDS = ("tagger", "chunker", "evidence")
FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"
# What the release itself makes of these texts with those models, faults included.
TREES = {
    "write ahead log": ["[[write ahead] log]"],
    "kids birthday parties": ["[[kids birthday] parties]"],
    "chocolate cake recipe": ["[[chocolate cake] recipe]"],
    "We study new heat pumps for cold climates.": ["[[[study new] heat] pumps]", "cold"],
    "The well-known IT firm sells Boston water pump parts.": [
        "[[well known] IT]",
        "sells",
        "[[[Boston water] pump] parts]",
    ],
}


def test_models_of_format_1_give_the_trees_that_they_gave():
    analyzer = Recipe.choose(models=[FORMAT_1 / f"{kind}.model" for kind in KINDS]).load()
    analyses = analyze_texts(analyzer, list(TREES))
    assert {each.text: [phrase.tree for phrase in each.phrases] for each in analyses} == TREES


@pytest.mark.parametrize("kind", KINDS)
def test_revised_models_carry_a_higher_format(kind):
    assert read_arrays(shipped(kind)).settings["format"] == 2
