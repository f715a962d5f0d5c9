from corpora import write

from phrasedex.models.treebanks import Sentence
from phrasedex.models.treebanks.chunk_scores import (
    conll_scores,
    feng_croft_scores,
    linkit_classes,
    reachable_scores,
)
from phrasedex.models.treebanks.columns import read_rows


def test_conllevals_own_sample(data):
    rows = list(read_rows(data / "formats" / "conlleval" / "output.txt"))
    gold, predicted = ([[cells[column] for _, cells in each] for each in rows] for column in (-2, -1))
    assert (
        conll_scores(gold, predicted).report()
        == (data / "formats" / "conlleval" / "result.txt").read_text().rstrip()
    )


def test_linkits_six_classes():
    gold = [(0, 2), (3, 5), (6, 9), (10, 11), (14, 16)]
    predicted = [(0, 2), (7, 9), (10, 12), (15, 17), (20, 21)]
    assert set(linkit_classes([gold], [predicted]).values()) == {1}


def test_feng_and_crofts_three_rules():
    words = "the new operating system and New York City and IBM version of system software".split()
    tags = "DT JJ NN NN CC NNP NNP NNP CC NNP NN IN NN NN".split()
    sentence = Sentence(words, tags, [(0, 4), (5, 8), (9, 14)])
    exact, last_words, of_phrases = feng_croft_scores(
        [sentence], [[(2, 4), (6, 8), (9, 11), (12, 14)]]
    ).values()
    assert exact == (0, 4, 3)
    assert last_words == (2, 4, 3)  # a proper name must be whole
    assert of_phrases == (2, 3, 3)  # the two sides of "of" count as one
    assert feng_croft_scores([sentence], [[(1, 4)]])["exact"] == (1, 1, 3)


def test_chunk_keeps_the_columns_and_scores_against_the_last(cli):
    path = write(
        "gold.txt", "The DT B-NP\r\nheat NN I-NP\r\npump NN I-NP\r\nfailed VBD B-VP\r\n\r\nIt PRP O\r\n"
    )
    assert cli("chunk", path, "--use-tags").stdout.splitlines()[:2] == [
        "The DT B-NP B-NP",
        "heat NN I-NP I-NP",
    ]
    report = cli("chunk", path, "--use-tags", "--score").stdout
    assert "NP: precision:  50.00%; recall: 100.00%; FB1:  66.67  2" in report
    assert "false positive: 1" in report
    assert "line 1" in cli.error("chunk", write("bare.txt", "heat\npump\n"), "--score")


def test_reachable_targets_hold_no_number_and_end_at_possessives():
    words = "Big Blue 's heat pumps cost 5 million dollars".split()
    sentence = Sentence(words, "NNP NNP POS NN NNS VBP CD CD NNS".split(), [(0, 5), (6, 9)])
    assert reachable_scores([sentence], [[(0, 2), (3, 5), (7, 9)]])["exact"] == (2, 2, 2)
