import json

import pytest
from contents import needs, outline, pandoc, read_one, words

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers.notebook import read_notebook


def test_cells_and_their_text_outputs(tmp_path):
    picture = "iVBORw0KGgo" * 50
    outputs = [
        {"output_type": "stream", "text": ["10%\r", "\x1b[32mdone\x1b[0m\n"]},
        {"data": {"image/png": picture, "text/plain": ["<Figure size 640x480 with 1 Axes>"]}},
        {"data": {"text/html": "<b>bold</b>", "text/plain": "<IPython.core.display.HTML object>"}},
        {"ename": "KeyError", "evalue": "'pea'", "traceback": ["frames"]},
    ]
    cells = [
        {
            "cell_type": "markdown",
            "source": ["# Soup data\n", f"A *plot* ![](data:image/png;base64,{picture})"],
        },
        {"cell_type": "code", "source": "# a comment\nplot(leeks)", "outputs": outputs},
        {"cell_type": "code", "source": []},
        {"cell_type": "markdown", "source": "## Results"},
        {"cell_type": "raw", "source": "Good"},
    ]
    document = read_one(read_notebook, tmp_path / "a.ipynb", json.dumps({"cells": cells}))
    assert document.title == "Soup data"
    assert (
        words(document) == "Soup data A plot # a comment plot(leeks) done bold KeyError: 'pea' Results Good"
    )
    assert outline(document) == [
        *[(1, "Soup data", "Soup-data"), (7, "Cell 2", ""), (2, "Results", "Results"), (7, "Cell 5", "")]
    ]


def test_format_3(tmp_path):
    cells = [
        {"cell_type": "heading", "level": 2, "source": "Old"},
        {"input": "x", "outputs": [{"text": "y"}]},
    ]
    document = read_one(read_notebook, tmp_path / "a.ipynb", json.dumps({"worksheets": [{"cells": cells}]}))
    assert (document.title, words(document)) == ("Old", "Old x y")


@pytest.mark.parametrize(("content", "reason"), [('{"cells": [', "not valid JSON"), ("[1]", "no cells")])
def test_other_files_are_refused(tmp_path, content, reason):
    with pytest.raises(FileError, match=reason):
        read_one(read_notebook, tmp_path / "a.ipynb", content)


@needs("pandoc")
def test_a_notebook_that_pandoc_wrote(tmp_path):
    content = pandoc("# Soup\nA café.\n\n```code\nprint(1)\n```\n", "--to", "ipynb")
    assert words(read_one(read_notebook, tmp_path / "a.ipynb", content)) == "Soup A café. print(1)"
