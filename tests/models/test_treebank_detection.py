from corpora import write

from phrasedex.models.treebanks import read_sentences


def test_conllu_is_recognised_after_a_long_header(tmp_path):
    header = "".join(f"# meta::{number} = a\n" for number in range(30))
    path = write(tmp_path / "gum", header + "1\tPumps\tpump\tNOUN\tNNS\t_\t0\troot\t_\t_\n\n")
    assert [list(sentence.words) for sentence in read_sentences(path)] == [["Pumps"]]
