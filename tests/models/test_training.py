import random
from pathlib import Path

import pytest
from corpora import random_documents, write, write_jsonl

from phrasedex.models.modelfile import shipped
from phrasedex.models.tagging.tagger import Tagger
from phrasedex.models.text.tagset import TAGS
from phrasedex.models.text.tokens import tokenize
from phrasedex.models.treebanks import read_sentences

TREE = "( (S (NP-SBJ (NP (NNP Ann) (POS 's)) (NML (NN heat) (NN pump)) (NN lid))"
TREE += " (VP (VBD fell) (NP (-NONE- *))) (. .)) )\n"
CONLLU = """# text = Old heat pumps cost $ 5 million
1	Old	old	ADJ	JJ	_	3	amod	_	_
2	heat	heat	NOUN	NN	_	3	compound	_	_
3	pumps	pump	NOUN	NNS	_	4	nsubj	_	_
4	cost	cost	VERB	VBP	_	0	root	_	_
5	$	$	SYM	$	_	4	obj	_	_
6	5	5	NUM	CD	_	7	compound	_	_
7	million	million	NUM	CD	_	5	nummod	_	_
"""


def test_each_treebank_format_is_recognised_by_content(tmp_path):
    (tree,) = read_sentences(write(tmp_path / "a", TREE))
    assert (tree.words[-2:], tree.chunks, tree.heads[2:5]) == (["fell", "."], [(0, 1), (1, 5)], [3, 4, -1])
    assert read_sentences(write(tmp_path / "b", CONLLU, "utf-16"))[0].chunks == [(0, 3), (4, 7)]
    assert read_sentences(write(tmp_path / "c", "a_DT snake_case_NN\n"))[0][:2] == (
        ["a", "snake_case"],
        ["DT", "NN"],
    )
    assert read_sentences(write(tmp_path / "d", "a DT B-NP\npump NN I-NP\n"))[0].chunks == [(0, 2)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "May PROPN NNP 2 nmod:unmarked|3 NUM CD 0 root|, PUNCT , 4 punct|1990 NUM CD 2 nmod:unmarked",
            [(0, 4)],
        ),
        ("only ADV RB 3 advmod|the DET DT 3 det|first ADJ JJ 0 root", [(0, 3)]),
        ("at ADP IN 2 case|least ADJ JJS 3 obl|try VERB VB 0 root", []),
        ("captain NOUN NN 0 root|Ann PROPN NNP 1 flat|Lee PROPN NNP 2 flat", [(0, 3)]),
    ],
)
def test_dependencies_give_the_penn_treebanks_phrases(tmp_path, rows, expected):
    line = "{0}\t{1}\t_\t{2}\t{3}\t_\t{4}\t{5}\t_\t_\n"
    text = "".join(line.format(number, *row.split()) for number, row in enumerate(rows.split("|"), 1))
    assert read_sentences(write(tmp_path / "a", text))[0].chunks == expected


def test_the_tagger_learns_unlabelled_words_from_plain_text(cli):
    """Alone on a line, a word has no context, so only its use in the plain text can tell its tag."""
    rng = random.Random(0)
    words = ["".join(rng.choices("aeioubdklmn", k=6)) for _ in range(80)]
    nouns, verbs = words[:40], words[40:]
    lines = [f"the_DT {word}_NN\n{word}_NN\n" for word in nouns[10:]]
    lines += [f"we_PRP {word}_VBP\n{word}_VBP\n" for word in verbs[10:]]
    uses = [f"the {word}" for word in nouns] + [f"we {word}" for word in verbs]
    text = write("text.txt", "\n\n".join(uses * 24))
    cli("train", "tagger", write("tagged.txt", "".join(lines * 6)), "--text", text, "-o", "own.model")
    tags = Tagger.load(Path("own.model")).tag(tokenize(nouns[:10] + verbs[:10]))
    assert [TAGS[tag] for tag in tags] == ["NN"] * 10 + ["VBP"] * 10


def odd_columns():
    """A convention that no shipped model has: determiners stand outside the phrase, and `zorb` is a verb."""
    rng = random.Random(0)
    nouns = ["pump", "river", "bank", "school"]
    lines = (
        f"the DT O\n{rng.choice(nouns)} NN B-NP\n{rng.choice(nouns)} NN I-NP\nzorb VBP O\n\n"
        for _ in range(60)
    )
    return write("odd.txt", "".join(lines))


@pytest.mark.parametrize("arguments", [["chunker"], ["automaton", "--generations", "2", "--population", "4"]])
def test_a_retrained_extractor_learns_the_users_convention(cli, arguments):
    cli("train", *arguments, odd_columns(), "-o", "own.model")
    assert cli.json("chunk", "odd.txt", "--model", "own.model", "--use-tags", "--score")[0]["f1"] == 100
    assert cli.json("chunk", "odd.txt", "--extractor", arguments[0], "--use-tags", "--score")[0]["f1"] == 0


def test_an_index_keeps_its_own_copy_of_a_retrained_tagger(cli):
    cli("train", "tagger", odd_columns(), "-o", "tagger.model")
    corpus = write_jsonl("corpus.jsonl", random_documents(5))
    cli("index", corpus, "--model", "tagger.model", "--extractor", "linkit")
    assert "--rebuild" in cli.error("index", corpus, "--model", shipped("tagger"))
    Path("tagger.model").unlink()
    assert (
        cli.json("analyze", "the river pump zorb", "-i", ".phrasedex")[0]["phrases"][0]["text"]
        == "river pump"
    )


@pytest.mark.parametrize(
    ("bracketed", "tree"), [("(NML (NN b) (NN c))", "[[b c] d]"), ("(NN b) (NN c)", "[b [c d]]")]
)
def test_a_retrained_parser_learns_the_users_brackets(cli, bracketed, tree):
    cli("train", "evidence", write("trees", f"(S (NP {bracketed} (NN d)))\n" * 12), "-o", "own.model")
    assert cli.json("analyze", "b c d", "--phrase", "--model", "own.model")[0]["phrases"][0]["tree"] == tree


@pytest.mark.parametrize("kind", ["zhai", "conditional"])
def test_em_parsers_train_on_plain_text(cli, kind):
    cli(
        "train",
        kind,
        write("text.txt", "We saw the zorb valve. We saw the tank valve. " * 9),
        "-o",
        "own.model",
    )
    (analysis,) = cli.json("analyze", "zorb tank valve", "--phrase", "--model", "own.model")
    assert analysis["phrases"][0]["tree"] == "[zorb [tank valve]]"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a DT B-NP\npump NN\n", "bad, line 2: has 2 columns"),
        ("a DT B-NP\npump NN NP\n", "bad, line 2: 'NP' is not a chunk label"),
        (TREE + "(S (NP (NN a)\n", "bad, line 2: a tree that starts here is never closed"),
        (CONLLU + "8\tx\n", "bad, line 9: has 2 tab-separated columns"),
        (CONLLU.replace("_\t4\tnsubj", "_\t1\tnsubj"), "bad, line 2: the heads of this sentence"),
        ("a_DT pump_NN\n", "bad: marks no noun phrases"),
        ("a det B-NP\npump noun I-NP\n", "bad: its tags, such as 'det', are not Penn"),
        ("", "bad: holds no sentences"),
    ],
)
def test_a_malformed_training_file_is_refused_by_name_and_line(cli, content, message):
    assert message in cli.error("train", "chunker", write("bad", content), "-o", "own.model")
    assert not Path("own.model").exists()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-10], "truncated"),
        (lambda data: data[:5000] + b"?" + data[5001:], "checksum"),
        (lambda data: b"\x80\x04pickle", "not a Phrasedex model"),
    ],
)
def test_a_damaged_model_is_refused_by_name(cli, damage, message):
    error = cli.error(
        "analyze", "a pump", "--model", write("broken.model", damage(shipped("chunker").read_bytes()))
    )
    assert "broken.model" in error
    assert message in error


def test_a_model_of_the_wrong_kind_is_refused(cli):
    assert "holds a markov model" in cli.error(
        "analyze", "x", "--extractor", "chunker", "--model", shipped("markov")
    )
