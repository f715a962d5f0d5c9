import json
import random

import pytest
from contents import read_all

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import code, html, latex, markdown, notebook, plain, rst, subtitles

TAGS = "h1 h2 pre nav main table td select svg a button div p aside title img textarea frameset".split()
MARKUP = [*(f"<{tag}>" for tag in TAGS), *(f"</{tag}>" for tag in TAGS), '<a id="a" href="#a">', "<p hidden>"]
MARKDOWN = [*MARKUP, *"# ## --- === ``` > - | [ ]( ) [^a]: {#a} * title: &#1;".split()]
PIECES = {
    "a.html": (html.read_html, [*MARKUP, "<br>", '<div class="toc">', "&#3;0"]),
    "a.xml": (html.read_html, [*MARKUP, "<![CDATA[", "]]>", "<a/>", "&a;"]),
    "a.md": (markdown.read_markdown, MARKDOWN),
    "a.ipynb": (notebook.read_notebook, MARKDOWN),
    "a.txt": (plain.read_plain, ["===", "---", "."]),
    "a.py": (code.read_code, ["def ", "class ", "#", "@"]),
    "a.rst": (
        rst.read_rst,
        [".. ", "note::", "::", "===", "`", "``", "<a>", "*", "|", "_", " [1]_", ":a:", "\\"],
    ),
    "a.tex": (
        latex.read_latex,
        r"{ } [ ] $ % & \ \' \section \title \def \begin{document} \begin \cite".split(),
    ),
    "a.srt": (subtitles.read_subtitles, ["0:01,0 --> 0:02,0", "9:01,0 --> 9:02,0", "1", "<v a>", "NOTE"]),
}


@pytest.mark.parametrize("name", PIECES)
def test_any_jumble_gives_a_sound_structure(tmp_path, name):
    rng, (reader, pieces), documents = random.Random(name), PIECES[name], []
    for _ in range(150):
        source = "".join(
            rng.choice(rng.choice([pieces, ["\n", "\n", "\n\n", " ", "word"]])) for _ in range(40)
        )
        content = (
            json.dumps({"cells": [{"cell_type": "markdown", "source": source}]}) if "nb" in name else source
        )
        try:
            documents += [(source, each) for each in read_all(reader, tmp_path / name, content)]
        except FileError:
            assert name == "a.srt"  # with no timing line
    assert len(documents) > 25
    for source, document in documents:
        for marks in (document.sections, document.lines):
            starts = [mark.start for mark in marks]
            assert starts == sorted(starts), source
            assert all(0 <= start < len(document.text) for start in starts), source
        assert all(1 <= mark.line <= source.count("\n") + 1 for mark in document.lines), source
