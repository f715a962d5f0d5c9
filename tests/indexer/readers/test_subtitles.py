import pytest
from contents import assert_true_lines, read_one

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers.subtitles import read_subtitles

SAMPLES = {
    "a.srt": (
        "1\n00:00:05,000 --> 00:00:07,000\n{\\an8}<i>Ann: The heat</i>\n\n"
        "2\n00:01:07,000 --> 00:01:09,000\npump & fan.\n\n3\n01:02:03,000 --> 01:02:05,000\n1984\n"
    ),
    "a.vtt": (
        "WEBVTT - Talk\nKind: captions\n\nSTYLE\n::cue {}\n\nintro\n00:05.000 --> 00:07.000 align:start\n"
        "<v Ann>The heat\n\nNOTE unseen\nwords\n\n01:07.000 --> 01:08.000\n<v Ann>pump<01:07.500><c> &amp; fan.</c>\n\n"
        "01:08.000 --> 01:09.000\npump &amp; fan.\n\n01:02:03.000 --> 01:02:05.000\n1984\n"
    ),
    "a.ass": (
        "[Script Info]\nTitle: Talk\n[V4+ Styles]\nFormat: Name, Fontname\nStyle: Default,Arial\n[Events]\n"
        "Format: Layer, Start, End, Style, Text\nDialogue: 0,1:02:03.00,1:02:05.00,Default,1984\n"
        "Dialogue: 0,0:00:05.00,0:00:07.00,Default,{\\i1}Ann:\\NThe heat\nComment: 0,0:00:06.00,0:00:07.00,,no\n"
        "Dialogue: 0,0:00:06.00,0:00:07.00,Default,{\\p1}m 0 0 l 9 9{\\p0}\n"
        "Dialogue: 0,0:01:07.00,0:01:09.00,Default,pump & fan.\n"
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_only_the_words_in_sections_by_time(tmp_path, name):
    document = read_one(read_subtitles, tmp_path / name, SAMPLES[name])
    assert document.text == "Ann: The heat\npump & fan.\n\n1984"
    assert document.title == ("" if name == "a.srt" else "Talk")
    assert [section.heading for section in document.sections] == ["0:00:05", "1:02:03"]
    assert_true_lines(document, SAMPLES[name], "heat pump 1984")


def test_a_file_with_no_timings_is_refused(tmp_path):
    with pytest.raises(FileError, match="--format text"):
        read_one(read_subtitles, tmp_path / "a.srt", "Just words\n")
