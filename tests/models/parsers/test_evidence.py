"""The default parser's clues, their fitting, and the shipped model."""

import numpy as np
import pytest
from corpora import write

from phrasedex import analyze
from phrasedex.models.parsers.arcs import PLACES, places
from phrasedex.models.parsers.associations import PAIR_ROLES, WORD_ROLES, ScoreTable, over_trees
from phrasedex.models.parsers.clues import Clues
from phrasedex.models.parsers.descent import minimise
from phrasedex.models.parsers.trees import forest
from phrasedex.models.recipe import Recipe
from phrasedex.models.text.keys import combined_key
from phrasedex.models.text.tokens import tokenize


@pytest.mark.parametrize(
    "tree",
    [
        "[[chocolate cake] recipe]",
        "[[car insurance] renewal]",
        "[[write ahead] log]",
        "[[credit card] statement]",
        "[plastic [water bottle]]",
        "[old [train station]]",
    ],
)
def test_everyday_compounds(tree):
    text = tree.replace("[", "").replace("]", "")
    assert [phrase.tree for phrase in analyze(text).phrases] == [tree]


@pytest.mark.parametrize(
    ("text", "clue"),
    [
        ("We sold a heat pump.", "whole phrase"),
        ("We sold a heat-pump lid.", "hyphenated"),
        ("We sold the heat pump lid.", "inner"),
        ("We sold a pump for the heat.", "paraphrase"),
        ("We sold the heat's pump.", "possessive"),
        ("We met at the Heat Pump.", "name"),
        ("They pumped the heat.", "object"),
    ],
)
def test_each_clue_counts_the_modifier_before_its_head(text, clue):
    table = Clues.of(Recipe.choose().load().sketch(tokenize([text]))).pairs[clue]
    keys = np.array([combined_key(["heat", "pump"]), combined_key(["pump", "heat"])], np.uint64)
    assert table.lookup(keys).tolist() == [1, 0]


@pytest.mark.parametrize("length", range(3, 7))
def test_a_tree_scores_the_sum_of_its_arcs(length):
    rng, trees = np.random.default_rng(length), forest(length)
    arcs = list(zip(trees.modifiers, trees.heads, strict=True))
    pairs, words = rng.normal(size=(len(arcs), PAIR_ROLES)), rng.normal(size=(length, WORD_ROLES))

    def score(arc):
        (modifier, head), place = arcs[arc], places(length)[arc]
        passed_over = pairs[arcs.index((head - 1, head)), -1] if head - modifier > 1 else 0
        return pairs[arc, place] + passed_over + words[modifier, place] + words[head, PLACES + place]

    expected = [sum(map(score, tree)) for tree in trees.tree_arcs]
    assert over_trees(pairs[None], words[None])[0] == pytest.approx(expected)


def test_stored_scores_come_back_and_other_keys_score_nothing():
    scores = np.random.default_rng(0).normal(size=(500, 3))
    table = ScoreTable.of(np.arange(1, 501, dtype=np.uint32) * 2, scores)
    found = ScoreTable.from_arrays(table.to_arrays("a"), "a").lookup(
        np.arange(2, 1002, dtype=np.uint64) << 32
    )
    assert found[::2] == pytest.approx(scores, abs=0.03)
    assert not found[1::2].any()


def test_descent_finds_the_least_squares_solution():
    rng = np.random.default_rng(0)
    inputs, targets = rng.normal(size=(60, 8)) * np.logspace(-1, 1, 8), rng.normal(size=60)

    def loss_and_gradient(point):
        errors = inputs @ point - targets
        return errors @ errors / 2, inputs.T @ errors

    best = np.linalg.lstsq(inputs, targets, rcond=None)[0]
    assert minimise(loss_and_gradient, 8, 200) == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize("option", ["--text", "--terms"])
def test_unlabelled_pairs_decide_phrases_that_the_treebank_lacks(cli, option):
    left = [f"(S (NP (NML (NN a{n}) (NN b{n})) (NN c{n})))\n" for n in range(0, 60, 2)]
    right = [f"(S (NP (NN a{n}) (NN b{n}) (NN c{n})))\n" for n in range(1, 60, 2)]
    trees = write("trees", "".join(tree for pair in zip(left, right, strict=True) for tree in pair))
    pairs = write("pairs.txt", "".join(f"b{n} c{n}\n\n" if n % 2 else f"a{n} b{n}\n\n" for n in range(62)))
    cli("train", "evidence", trees, option, pairs, "-o", "own.model")
    for text, tree in {"a60 b60 c60": "[[a60 b60] c60]", "a61 b61 c61": "[a61 [b61 c61]]"}.items():
        assert cli.json("analyze", text, "--phrase", "--model", "own.model")[0]["phrases"][0]["tree"] == tree
