import random

import numpy as np
import pytest

from phrasedex.models.chunking import chunk
from phrasedex.models.extractors.automaton.evolution import Evolution, cross, mutate
from phrasedex.models.extractors.automaton.examples import (
    Candidates,
    Classification,
    near_misses,
    runs_between,
)
from phrasedex.models.extractors.automaton.inference import FINAL, START, Graph
from phrasedex.models.extractors.automaton.model import AutomatonExtractor, Chains, Structure
from phrasedex.models.extractors.automaton.training import infer, train_automaton
from phrasedex.models.recipe import Recipe
from phrasedex.models.tagging.training import tagged_tokens
from phrasedex.models.text.tagset import tag_number
from phrasedex.models.treebanks import Sentence, read_sentences
from phrasedex.models.treebanks.chunk_scores import exact_match


def tagged(text):
    words, tags = zip(*(item.rsplit("/", 1) for item in text.split()), strict=True)
    return Sentence(list(words), list(tags))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "9.8/CD billion/CD Kent/NNP cigarettes/NNS with/IN the/DT filters/NNS",
            "9.8 billion Kent cigarettes|the filters",
        ),
        ("cigarettes/NNS sold/VBN by/IN the/DT company/NN", "cigarettes|the company"),
        (
            "Boston/NNP 's/POS Dana/NNP Farber/NNP Cancer/NNP Institute/NNP",
            "Boston|Dana Farber Cancer Institute",
        ),
        ("fast/JJ and/CC cheap/JJ machines/NNS", "fast and cheap machines"),
        ("fast/JJ and/CC then/RB cheap/JJ machines/NNS", "cheap machines"),
        ("they/PRP met/VBD Dr./NNP Kim/NNP Smith/NNP", "they|Dr. Kim Smith"),
        (
            "Battle-tested/JJ Japanese/JJ industrial/JJ managers/NNS",
            "Battle-tested Japanese industrial managers",
        ),
    ],
)
def test_linkit_on_the_papers_examples(text, expected):
    sentence = tagged(text)
    (spans,) = chunk([sentence], Recipe.choose("linkit").load(), use_tags=True)
    assert "|".join(" ".join(sentence.words[a:b]) for a, b in spans) == expected


def language(graph, state=START):
    if state == FINAL:
        return {()}
    own = () if state == START else (graph.tags[state],)
    return {
        own + rest for source, target in graph.uses if source == state for rest in language(graph, target)
    }


A, B, C, D = range(4)


@pytest.mark.parametrize(("example", "states"), [((A, B, B), 1), ((A, A, A, B), 1), ((A, B), 0)])
def test_ecgi_mends_a_substitution_an_insertion_and_a_deletion(example, states):
    graph = Graph()
    graph.add((A, A, B))
    assert graph.align(example)[0] == 1
    graph.add(example)
    assert len(graph.tags) == 5 + states
    assert language(graph) == {(A, A, B), example}


def edit_distance(a, b):
    row = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        previous, row = row, [i]
        for j, y in enumerate(b):
            row.append(min(previous[j] + (x != y), previous[j + 1] + 1, row[j] + 1))
    return row[-1]


def test_alignment_finds_the_closest_path_and_the_automaton_stays_acyclic():
    rng, graph = random.Random(0), Graph()
    graph.add((A, B))
    for _ in range(14):
        example = tuple(rng.choices(range(4), k=rng.randint(1, 5)))
        assert graph.align(example)[0] == min(edit_distance(example, each) for each in language(graph))
        graph.add(example)
        assert example in language(graph)


def figure_3(threshold, to_c=0.7):
    """start → A; A → C (to_c) or B; C → C; both end."""
    structure = Structure(
        np.array([-1, -1, A, C, B, C]), np.array([0, 2, 2, 3, 4, 5]), np.array([2, 3, 4, 5, 1, 1])
    )
    return AutomatonExtractor(structure, np.array([1, to_c, 1 - to_c, 1, 1, 1]), threshold)


def accepts(automaton, *tags):
    return automaton.accepts(Chains(np.array(tags), np.array([0, len(tags)])))[0]


def test_flexible_recognition_follows_the_likeliest_transition():
    assert accepts(figure_3(0), A, C, C)
    assert not accepts(figure_3(0), D, C, C)
    assert accepts(figure_3(1), D, C, C)
    assert not accepts(figure_3(1), D, D, C)
    assert accepts(figure_3(0.34), A, D, C)
    assert not accepts(figure_3(0.3), A, D, C)
    assert not accepts(figure_3(1, to_c=0.2), A, D, C)


def test_genetic_operators_keep_each_state_a_distribution():
    rng, states = random.Random(0), np.array([0, 1, 3, 7])
    population = [np.array([1, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25])] * 2
    for step in range(200):
        population = [
            mutate(each, states, 0.7, rng) for each in cross(*population, states, 1 + step % 2, rng)
        ]
        np.testing.assert_allclose(np.add.reduceat(population, states[:-1], axis=1), 1)
        assert np.min(population) >= 0
    assert not np.allclose(*population)


def test_non_phrases_are_near_misses_and_the_runs_between_phrases():
    sentence = tagged("the/DT pump/NN is/VBZ in/IN a/DT shed/NN near/IN the/DT barn/NN ./.")
    sentence = sentence._replace(chunks=[(0, 2), (4, 6), (7, 9)])
    assert list(runs_between(sentence)) == [(2, 4), (6, 7)]
    assert list(near_misses(sentence)) == [(0, 3), (4, 5), (6, 9)]


def test_an_example_that_would_let_non_phrases_in_is_passed_over():
    def labelled(text, chunks, times):
        return [tagged(text)._replace(chunks=chunks)] * times

    phrases = labelled("a/DT b/JJ c/NN", [(0, 3)], 9) + labelled("a/DT b/JJ c/VBG", [(0, 3)], 5)
    phrases += labelled("a/RB b/JJ c/NN", [(0, 3)], 2)
    example = [tag_number(tag) for tag in ("RB", "JJ", "NN")]
    assert accepts(infer(phrases), *example)
    assert not accepts(infer(phrases + labelled("a/RB b/JJ c/VBG", [], 3)), *example)


def test_the_two_fitness_functions():
    assert Classification(0.5, 1).f1 == pytest.approx(2 / 3)
    assert Classification(0.5, 1).f2 == pytest.approx(5 / 6)


def test_evolution_improves_the_automaton_and_repeats_with_its_seed(data):
    sentences = read_sentences(data / "language" / "conll2000" / "train.txt")[:900]
    settings = Evolution(population=20, generations=10, seed=3)
    before, after = train_automaton(sentences, 1, settings)
    assert Candidates.of(sentences).classify(after).f1 > Candidates.of(sentences).classify(before).f1
    assert train_automaton(sentences, 1, settings)[1].to_bytes() == after.to_bytes()


def test_the_shipped_tagger_and_chunker_reach_their_figures(data):
    recipe = Recipe.choose()
    tokens = tagged_tokens(read_sentences(data / "language" / "ewt" / "en_ewt-ud-test.conllu.gz"))
    assert (recipe.part("tagger").tag(tokens) == tokens.tags).mean() >= 0.94
    test = read_sentences(data / "language" / "conll2000" / "test.txt")
    assert exact_match([each.chunks for each in test], chunk(test, recipe.load())).f1 >= 91
