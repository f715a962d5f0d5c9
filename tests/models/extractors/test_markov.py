import itertools
from pathlib import Path

import numpy as np
import pytest
from corpora import random_documents, write_jsonl

from phrasedex.models.chunking import chunk
from phrasedex.models.extractors.markov import training
from phrasedex.models.extractors.markov.biases import LONGEST_EXAMPLE, all_paths, fit_biases
from phrasedex.models.extractors.markov.candidates import find_candidates
from phrasedex.models.extractors.markov.dictionary import (
    build_dictionary,
    cluster,
    longest_matches,
    noun_phrases,
    trim,
)
from phrasedex.models.extractors.markov.model import MarkovExtractor, feature_table, word_cluster
from phrasedex.models.modelfile import shipped
from phrasedex.models.recipe import Recipe
from phrasedex.models.tagging.viterbi import Chain, best_paths
from phrasedex.models.text.tagset import tag_number
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.treebanks import read_sentences
from phrasedex.models.treebanks.chunk_scores import MATCHING_RULES, feng_croft_scores, reachable_scores


def found(text, find=find_candidates):
    tokens = tokenize([text], with_offsets=True)
    return [text[tokens.offsets[a, 0] : tokens.offsets[b - 1, 1]] for a, b in zip(*find(tokens), strict=True)]


@pytest.mark.parametrize(
    "name",
    [
        *["World War I", "Pan Am", "American Can", "U.S. Today", "vitamin A", 'Toys "R" Us', "Six Flags"],
        *["Red October", "S & P 500 index", "Windows 3.1", "AT&T shares", "rock 'n' roll"],
    ],
)
def test_delimiters_inside_the_proper_names_of_table_1_are_kept(name):
    assert found(f"They talked about {name} for an hour.") == [name]


def test_the_papers_a_and_w_example():
    text = (
        "It disclosed that its 28.1%-owned A&W Brands Inc. affiliate filed with the Securities and Exchange "
        "Commission for an initial public offering of 3.4 million shares, with 2.3 million to be sold by the "
        "company and the rest by holders, at $13 to $15 a share, through underwriters led by First Boston Corp. "
        "Proceeds will be used to pay bank debt."
    )
    assert found(text) == [
        *["A&W Brands Inc", "affiliate filed", "Exchange Commission"],
        *["initial public offering", "First Boston Corp", "bank debt"],
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("steel prices 25% copper prices", ["steel prices", "copper prices"]),
        ("firms are able to cut labour costs", ["labour costs"]),
        ("Subject: budget meeting", ["budget meeting"]),
        ("unit price | total cost", ["unit price", "total cost"]),
        ("Annual Report\nSales figures", ["Annual Report", "Sales figures"]),
        ("company chairman Mr. John Doe", ["company chairman", "Mr. John Doe"]),
    ],
)
def test_removal_and_boundary_delimiters(text, expected):
    assert found(text) == expected


def phrases(counts):
    return {tuple(text.split()): count for text, count in counts.items()}


def test_clustering_turns_table_2_into_table_3():
    before = {
        "3-d workstation industry matures": 1,
        "workstation industry": 41,
        "3-d workstation": 26,
        "industry matures": 8,
    }
    after = {"workstation industry": 42, "3-d workstation": 27, "industry matures": 9}
    assert cluster(phrases(before), 17.5376) == phrases(after)


def test_the_dictionary_trims_non_nouns_and_cuts_off_rare_entries():
    suffixes = {"ice", "eel", "ing", "ory"}
    assert trim(("steel", "prices", "sharply", "rising"), suffixes) == ("steel", "prices")
    counts = phrases({"steel prices fell": 2, "steel prices": 1, "steel factories": 2})
    assert build_dictionary(counts, suffixes) == {("steel", "prices")}


def test_look_up_gives_the_last_row_of_table_4():
    entries = ["new operating system software", "operating system software", "new operating system"]
    entries += ["ibm version", "new operating", "system software", "operating system"]
    seen = training.look_up(
        phrases({"IBM version of new operating system software": 1}), phrases(dict.fromkeys(entries))
    )
    assert seen.states.tolist() == [7, 7, 3, 1, 0, 0, 7]
    assert seen.forms["operating"] == [0, 2, 2, 0, 0, 0, 1]


def test_the_biases_that_training_fits_meet_the_constraints_over_all_paths():
    """Each feature is as frequent on the paths that the model expects as on the dictionary's, bar the penalty."""
    texts = [each.text for each in random_documents(150)] + [
        "Big Blue makes steel pumps. Acme's X-9 failed."
    ] * 3
    suffixes = MarkovExtractor.load(shipped("markov")).noun_suffixes
    seen = training.observe(training.count_candidates([tokenize(texts)]), suffixes)
    model = training.estimate(seen, suffixes, biases=False)
    log_biases = fit_biases(model, seen.examples)
    table, surplus = feature_table(), np.zeros(10)
    for spellings, own, count in (each for each in seen.examples if len(each.path) <= LONGEST_EXAMPLE):
        words, clusters = range(len(own)), [word_cluster(form, suffixes) for form in spellings]
        emissions, paths = model.form_scores(list(spellings)), all_paths(len(own))
        features = np.array([table[clusters, path].sum(axis=0) for path in paths])
        scores = [
            model.initial[path[0]]
            + model.transitions[path[:-1], path[1:]].sum()
            + emissions[words, path].sum()
            for path in paths
        ]
        odds = np.exp(scores + features @ log_biases)
        surplus += count * (features[paths.index(own)] - odds @ features / odds.sum())
    assert np.abs(log_biases).max() > 0.5
    np.testing.assert_allclose(surplus, log_biases, atol=1e-3)


def test_all_paths_are_those_that_the_model_allows():
    chain = MarkovExtractor.load(shipped("markov")).chain
    for length in range(1, 6):
        assert sorted(all_paths(length)) == [
            path
            for path in itertools.product(range(7), repeat=length)
            if np.isfinite(
                chain.initial[path[0]] + chain.transitions[path[:-1], path[1:]].sum() + chain.final[path[-1]]
            )
        ]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("VBZ JJ NN NNS VBD", [(1, 4)]),
        ("NN VBN", []),
        ("NN IN NN", [(0, 3)]),
        ("NN NN IN JJ NN", [(0, 2), (3, 5)]),
    ],
)
def test_the_dictionary_takes_noun_phrases_by_their_tags(tags, expected):
    assert noun_phrases(bytes(map(tag_number, tags.split()))) == expected


def test_the_dictionary_alone_takes_the_longest_matches():
    dictionary = phrases(dict.fromkeys(["a b", "b c d", "c d", "e f"]))
    assert longest_matches(tuple("abcdef"), dictionary) == [(1, 4), (4, 6)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("IBM version of new operating system software", ["IBM version", "new operating system software"]),
        ("information retrieval technique", ["information retrieval technique"]),
        ("heavy construction industry group", ["heavy construction industry group"]),
        ("They were young Americans.", ["young Americans"]),
        ("They were due Sunday.", []),
        ("organized crime and an armed force", ["organized crime", "armed force"]),
        ("department managers going up the ladder", ["department managers"]),
        ("Its affiliate filed for an initial public offering.", ["initial public offering"]),
    ],
)
def test_the_shipped_model_on_the_papers_examples(text, expected):
    assert found(text, MarkovExtractor.load(shipped("markov")).spans) == expected


def test_the_shipped_model_reaches_its_figures(data):
    test = read_sentences(data / "language" / "conll2000" / "test.txt")
    predicted = chunk(test, Recipe.choose("markov").load())
    whole, reachable = (
        rules(test, predicted)[MATCHING_RULES[-1]] for rules in (feng_croft_scores, reachable_scores)
    )
    assert whole.recall >= 65.8
    assert whole.precision >= 77.9
    assert reachable.recall >= 82.4
    assert reachable.precision >= 83.9


def test_five_bins_leave_frequent_words_unsmoothed():
    visits = np.zeros((40, 7))
    visits[:, [0, 1, 6]] = 1
    visits[0] = [0, 0, 900, 0, 0, 0, 0]  # like "of"
    five_bins, simple = training.smooth(visits), training.smooth(visits, five_bins=False)
    assert five_bins[0, 1] == five_bins[0, 6] == 0 < simple[0, 6]
    assert five_bins[1:].all()
    np.testing.assert_allclose(five_bins.sum(axis=0), 1)


def test_batched_viterbi_equals_trying_every_path():
    rng = np.random.default_rng(0)
    for sequences in (1, 1, 1, 30):
        chain = Chain(rng.normal(size=3), rng.normal(size=(3, 3)), rng.normal(size=3))
        bounds = np.append(0, rng.integers(1, 6, sequences).cumsum())
        scores = rng.normal(size=(bounds[-1], 3))
        expected = []
        for start, end in itertools.pairwise(bounds):
            totals = {
                path: chain.initial[path[0]]
                + chain.final[path[-1]]
                + scores[range(start, end), path].sum()
                + chain.transitions[path[:-1], path[1:]].sum()
                for path in itertools.product(range(3), repeat=end - start)
            }
            expected += max(totals, key=totals.get)
        assert best_paths(scores, bounds, chain).tolist() == expected


def test_the_shipped_model_needs_no_dictionary():
    spans = MarkovExtractor.load(shipped("markov")).spans
    assert found("Maria passed the terminology bank near the zorblat factory.", spans) == [
        "terminology bank",
        "zorblat factory",
    ]


def test_training_on_a_users_corpus(cli):
    cli("train", "markov", write_jsonl("corpus.jsonl", random_documents(300)), "-o", "own.model")
    assert found("the heat pump is near a river", MarkovExtractor.load(Path("own.model")).spans) == [
        "heat pump"
    ]
    assert "too little text" in cli.error(
        "train", "markov", write_jsonl("one.jsonl", random_documents(1)), "-o", "x"
    )
