import pytest
from corpora import write

from phrasedex import PhrasedexError, PhrasedexWarning
from phrasedex.indexer.sources.corpus import read_corpus


def test_a_named_file_stops_training_only_when_it_gives_nothing(tmp_path):
    heads = ["Content-Type: message/rfc822\n\n" * 60, "Subject: Pumps"]
    mailbox = "".join(f"From a Mon Jan  1 10:00:00 2024\n{head}\n\nheat\n\n" for head in heads)
    with pytest.warns(PhrasedexWarning, match="skipped .*nested"):
        assert [each.title for each in read_corpus([write(tmp_path / "a.mbox", mailbox)])] == ["Pumps"]
    with pytest.raises(PhrasedexError, match=r"a\.pdf"):
        list(read_corpus([write(tmp_path / "a.pdf", b"%PDF-1.4 and no more")]))
