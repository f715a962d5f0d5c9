import pytest
from documents import outline, paragraphs, read_file


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"caf\'e9 \{a\}\par b\tab c", "café {a}/b c"),
        (r"\ansicpg1251 \'ec\'e8\'f0", "мир"),
        (r"{\fonttbl{\f0\fcharset0 A;}{\f1\fcharset134 B;}}{\f1 \'b1\'b1\'be\'a9}\'e9", "北京é"),
        (r"\u233?t\u233\'e9 {\uc2\u21271\'b1\'b1}{\uc0\u-10179\u-8704 }", "été 北😀"),
        (r"{\upr{??}{\*\ud{\u21271?}}}", "北"),
        (r"a {\v hidden }{\deleted gone }{\*\unknown odd }b\v  no\v0  c", "a b c"),
        (r'{\field{\*\fldinst HYPERLINK "x"}{\fldrslt shown}}', "shown"),
        (r"a{\pict\bin3 }}}00ff} b", "a b"),
        (r"{\header top}a{\footnote note} b\par c", "a b/note/c/top"),
        (r"a{\shp{\*\shpinst{\sp{\sn x}}{\shptxt boxed}}{\shprslt boxed}}b", "a b/boxed"),
        ("ther\r\nmo\\-stat\\cell next\\\nline", "thermostat/next/line"),
    ],
)
def test_the_text_is_what_a_reader_sees(tmp_path, source, expected):
    assert "/".join(paragraphs(*read_file(tmp_path / "a.rtf", rf"{{\rtf1\ansi {source}}}"))) == expected


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_letters_that_were_not_escaped(tmp_path, encoding):
    (document,) = read_file(tmp_path / "a.rtf", r"{\rtf1\ansi café cr\'e8me}".encode(encoding))
    assert document.text == "café crème"


def test_headings_title_and_date_of_a_file_that_is_cut_short(tmp_path):
    source = (
        r"{\rtf1{\stylesheet{Normal;}{\s1 Titre 1;}{\*\cs2 Title;}}{\info{\title Caf\'e9}{\author Ann}"
        r"{\revtim\yr2021\mo3\dy4}}\pard\s1 One\par\pard\outlinelevel1 Two\par\pard {\b text"
    )
    (document,) = read_file(tmp_path / "a.doc", source)
    assert (document.title, document.date, paragraphs(document)) == (
        "Café",
        "2021-03-04",
        ["One", "Two", "text"],
    )
    assert outline(document) == [(1, "One"), (2, "Two")]
