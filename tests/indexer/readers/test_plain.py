import pytest
from contents import assert_true_lines, outline, read_one

from phrasedex.indexer.readers.metadata import believable_date, believable_title
from phrasedex.indexer.readers.plain import read_plain

NOTES = """

Soups
=====


Opening words.

Leek
====
Green.

Washing
-------

Name     Price
----     -----
The end of a sentence.
---
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_lines_and_underlined_headings(tmp_path, line_end):
    document = read_one(read_plain, tmp_path / "a.txt", NOTES.replace("\n", line_end).encode())
    assert (document.title, outline(document)) == ("Soups", [(1, "Leek", ""), (2, "Washing", "")])
    assert all(document.text.startswith(section.heading, section.start) for section in document.sections)
    assert_true_lines(document, NOTES, "Opening Green sentence")


def test_placeholders_are_no_titles():
    junk = ["(anonymous)", "Microsoft Word - Document1", "Untitled-2", "thesis.dvi", "Slide 1", " - "]
    real = ["Microsoft Word for beginners", "Untitled works of 1960", "Node.js", "1984"]
    assert [title for title in junk + real if believable_title(title)] == real


def test_only_believable_dates():
    for stamp in [
        "D:20210304120000Z",
        "2021/3/4",
        "4th March 2021",
        "Thu, 04 Mar 2021 10:00",
        "March 4, 2021",
    ]:
        assert believable_date("", stamp) == "2021-03-04"
    assert believable_date("D:19700101", "2021-02-30", "2999-01-01", "03/04/2021", "D:00000000") == ""
