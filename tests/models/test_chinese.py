import itertools
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from corpora import write

from phrasedex import Document, Index, Ranking, analyze
from phrasedex.models.extractors.boundary.learning import train_corrected
from phrasedex.models.extractors.boundary.model import Corrected
from phrasedex.models.extractors.boundary.pairing import Boundaries
from phrasedex.models.extractors.boundary.rules import Marking, Rule
from phrasedex.models.extractors.boundary.text import TaggedText
from phrasedex.models.text.tokens import Spans
from phrasedex.models.treebanks import Sentence, read_sentences
from phrasedex.models.treebanks.maximal import with_maximal_phrases

DOCUMENTS = {
    "system": "这是一个信息检索系统。",
    "traditional": "圖書館的藏書很多。",
    "cat": "邻居家的小猫在晒太阳。",
    "wide": "新款ＧＰＵ３发布了。",
    "mixed": "空气源热泵 is called an air source heat pump in English.",
    "japanese": "東京のデータベースを使います。",
    "korean": "정보검색은 재미있습니다.",
}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return Index.build(tmp_path_factory.mktemp("chinese"), itertools.starmap(Document, DOCUMENTS.items()))


@pytest.mark.parametrize(
    "ranking", [Ranking(), Ranking(variant="WD", model="cosine"), Ranking.preset("best")]
)
@pytest.mark.parametrize(
    ("query", "expected", "marked"),
    [
        *[
            ("检索", "system", "检索"),
            ("檢索系統", "system", "检索系统"),
            ("猫", "cat", "小猫"),
            ("+貓", "cat", "小猫"),
        ],
        *[
            ("图书馆", "traditional", "圖書館"),
            ('"图书馆的藏书"', "traditional", "圖書館的藏書"),
            ("gpu3", "wide", "ＧＰＵ３"),
        ],
        *[
            ("heat pump", "mixed", "heat pump"),
            ("热泵", "mixed", "热泵"),
            ("データ", "japanese", "データ"),
            ("검색", "korean", "검색"),
        ],
    ],
)
def test_search_across_scripts(index, ranking, query, expected, marked):
    hit = index.search(query, ranking=ranking)[0]
    assert hit.id == expected
    assert marked in hit.snippet[hit.marks[0].start : hit.marks[-1].end]


def test_de_and_coordination_give_the_plain_pairs():
    assert analyze("信息的检索").terms["hm"] == analyze("信息檢索").terms["hm"] == ("信息+检索",)
    assert analyze("图像和文本检索").terms["hm"] == ("图像+检索", "文本+检索")
    text = "我們研究了信息的檢索。The heat pump failed."
    phrases = [phrase for phrase in analyze(text).phrases if phrase.pairs]
    assert [text[phrase.start : phrase.end] for phrase in phrases] == ["信息的檢索", "heat pump"]


def test_english_never_loads_the_chinese_libraries():
    program = "import phrasedex, sys; phrasedex.analyze('a café — “heat pump”')\n"
    program += "print({'rjieba', 'opencc'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-X", "utf8", "-c", program], text=True).strip() == "set()"
    )


def text_of(tags):
    return TaggedText.of([Sentence(list(tags), list(tags))])


def found(boundaries, tags):
    return list(zip(*(edges.tolist() for edges in Corrected(boundaries).find(text_of(tags))), strict=True))


def test_the_worked_example_of_section_4_4_8():
    counts = {
        ("$", "t"): [0, 9, 0, 0],
        ("t", "s"): [5, 0, 0, 8],
        ("s", "ng"): [9, 0, 0, 0],
        ("ng", "f"): [5, 0, 8, 0],
    }
    counts |= {("f", "xnull"): [41, 0, 1, 0], ("xnull", "$"): [9, 0, 0, 0]}
    tags = ["t", "s", "ng", "f", "xnull"]
    revised, original = Boundaries(counts), Boundaries(counts, definitions="original")
    assert revised.probabilities(text_of(tags))[1] == pytest.approx([0.3846, 0, 0, 0.6154], abs=1e-4)
    assert original.probabilities(text_of(tags))[1] == pytest.approx(
        [0.1479, 0.6154, 0.6154, 0.3787], abs=1e-4
    )
    assert found(revised, tags) == [(0, 1), (1, 3)]
    assert found(original, tags) == [(0, 1)]


def bracketings(start, length):
    yield []
    for first, end in itertools.combinations(range(start, length + 1), 2):
        yield from ([(first, end), *rest] for rest in bracketings(end, length))


def test_dynamic_programming_equals_trying_every_bracketing():
    rng = random.Random(0)
    for _ in range(20):
        boundaries = Boundaries(
            {pair: [rng.randint(1, 999) for _ in range(4)] for pair in itertools.product("$abc", repeat=2)},
            0.1,
        )
        tags = rng.choices("abc", k=5)
        table = boundaries.candidates(text_of(tags))
        scores = {
            tuple(spans): np.prod(
                [
                    table[gap, any(gap == a for a, _ in spans) + 2 * any(gap == b for _, b in spans)]
                    for gap in range(6)
                ]
            )
            for spans in bracketings(0, 5)
        }
        assert scores[tuple(found(boundaries, tags))] == pytest.approx(max(scores.values()))


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("remove if Te+1=d", [(4, 6)]),
        ("insert if Tb+0=g & Te+0=g", [(0, 3), (4, 6), (6, 7)]),
        ("insert if Tb+0=c & Te+0=d", [(0, 3), (4, 6)]),  # the longer phrase wins
        ("insert if Tb+0=d & Te+1=$", [(0, 3), (3, 7)]),
        ("merge if Wb+0=a", [(0, 6)]),
        ("move-start if Tb+0=d", [(0, 3), (3, 6)]),
        ("move-end if Tb+0=a & Te+0=b", [(0, 2), (4, 6)]),
        ("split-before if Tb+0=b", [(0, 1), (1, 3), (4, 6)]),
        ("split-around if Tb+0=b", [(0, 1), (2, 3), (4, 6)]),
    ],
)
def test_each_action(rule, expected):
    text = text_of("abcdefg")
    every_span = np.array(list(itertools.combinations(range(8), 2))).T + text.starts[0]
    marking = Marking(text, Spans(*np.array([[0, 4], [3, 6]]) + text.starts[0]), Spans(*every_span))
    assert list(zip(*text.in_tokens(marking.after(Rule.parse(rule)).phrases), strict=True)) == expected
    assert str(Rule.parse(rule)) == rule


# Between n and v a phrase ends, unless `de` comes later: no pair of tags can tell.
BRACKETED = "$ [ 他#n ] 看#v [ 书#n ] 。\n" * 30 + "$ [ 他#n 看#v 书#n 的#de 书#n ] 。\n" * 12


@pytest.mark.parametrize("pairing", ["dynamic", "heuristic", "conditional"])
@pytest.mark.parametrize("rules", ["thesis", "extended"])
def test_rules_mend_what_tag_pairs_cannot(tmp_path, pairing, rules):
    sentences = read_sentences(write(tmp_path / "corpus", BRACKETED))
    text = TaggedText.of(sentences)
    gold = np.array(text.in_tokens(text.gold(sentences))).tolist()
    assert np.array(train_corrected(sentences, pairing=pairing, rules="none").find(text)).tolist() != gold
    assert np.array(train_corrected(sentences, pairing=pairing, rules=rules).find(text)).tolist() == gold
    assert train_corrected(sentences, pairing=pairing, rules=rules, stop=40).rules == ()


def test_a_user_can_edit_the_rules(cli):
    cli("train", "boundary", write("corpus", BRACKETED), "-o", "own.model")
    arguments = (
        "chunk",
        write("test", "他 n\n看 v\n书 n\n的 de\n书 n\n。 xnull\n"),
        "--model",
        "own.model",
        "--use-tags",
    )
    assert cli.json(*arguments)[0]["labels"] == ["B-NP", *["I-NP"] * 4, "O"]
    source = Path("own.model").read_text("utf-8")
    write("own.model", source.replace("\nend\n", "\nremove if We+0=书\nend\n"))
    assert set(cli.json(*arguments)[0]["labels"]) == {"O"}
    write("own.model", source.replace("\nend\n", "\ndelete everything\nend\n"))
    assert f"own.model, line {source.count(chr(10))}: expected a rule" in cli.error(*arguments)


def test_nothing_ties_the_extractor_to_chinese(cli):
    cli(
        "train",
        "boundary",
        write("corpus", "[ the#DT heat#NN pump#NN ] failed#VBD .\n" * 9),
        "-o",
        "own.model",
    )
    assert cli.json("analyze", "the water pump failed.", "--model", "own.model")[0]["terms"]["hm"] == [
        "water+pump"
    ]


def test_maximal_phrases_in_sinica_trees_and_dependencies(tmp_path):
    tree = "#1:1.[0] S(theme:NP(property:N‧的(head:NP(Head:Nab:猫)|Head:DE:的)|Head:Nab:碗)|"
    tree += "Head:VH11:空)#。(PERIODCATEGORY)"
    (sentence,) = read_sentences(write(tmp_path / "sinica", tree))
    assert (sentence.tags, sentence.chunks) == (["Na", "DE", "Na", "VH", "PERIOD"], [(0, 3)])
    rows = [
        "在 ADP 4 case",
        "猫 NOUN 4 nmod",
        "的 PART 2 case",
        "碗 NOUN 5 obl",
        "有 VERB 0 root",
        "鱼 NOUN 5 obj",
    ]
    lines = ["{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t_\n".format(n, *row.split()) for n, row in enumerate(rows, 1)]
    assert with_maximal_phrases(read_sentences(write(tmp_path / "ud", "".join(lines)))[0]).chunks == [
        (1, 4),
        (5, 6),
    ]
