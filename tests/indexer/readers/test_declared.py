import pytest
from contents import read_one

from phrasedex.indexer.readers.code import read_code
from phrasedex.indexer.readers.html import read_html
from phrasedex.indexer.readers.latex import read_latex


@pytest.mark.parametrize(
    ("reader", "declaration", "word", "codec"),
    [
        (read_html, '<meta charset="iso-8859-8-i">', "שלום", "iso8859-8"),
        (read_html, '<meta charset="x-mac-roman">', "café", "mac-roman"),
        (read_html, '<meta charset="iso-2022-jp">', "東京", "iso2022-jp"),
        (read_html, '<meta charset="iso-8859-2">', "Łódź", "utf-8"),
        (read_html, '<meta charset="no-such">', "Łódź", "utf-8"),
        (read_code, "#!/bin/env python\n# -*- coding: koi8-r -*-", "да", "koi8-r"),
        (read_latex, r"\usepackage[latin2]{inputenc}", "Łódź", "iso8859-2"),
    ],
)
def test_a_declaration_is_followed_unless_the_text_is_utf8(tmp_path, reader, declaration, word, codec):
    assert read_one(reader, tmp_path / "a", f"{declaration}\n{word}".encode(codec)).text.endswith(word)
