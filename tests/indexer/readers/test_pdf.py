import errno
import io
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from contents import needs, read_one, words
from corpora import write
from pdfs import built_pdf, lines, stream

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import SourceFile, pdf_library
from phrasedex.indexer.readers.pdf import read_pdf
from phrasedex.indexer.readers.running_heads import without_running_heads

BODIES = [f"Of the {name}.\nMore on the {name}." for name in "ant bee cat dog eel fox gnu hen".split()]


@pytest.fixture
def read(tmp_path):
    return lambda *pages, **parts: read_one(read_pdf, tmp_path / "a.pdf", built_pdf(*pages, **parts))


def test_sections_start_where_their_headings_stand(read):
    document = read(
        lines("We come to leek soup later.", "1 Soups", "Hot.", "1.1 Leek soup", "Green."),
        lines("Still green.", "A heading on", "two lines", "Text."),
        lines("Nothing here."),
        bookmarks=[("1 Soups", 0, ("Leek Soup", 0), ("1.2 A heading on two lines", 1)), ("Unprinted", 2)],
    )
    assert [(each.level, document.text[each.start :][:8]) for each in document.sections] == [
        *[(1, "1 Soups\n"), (2, "1.1 Leek"), (2, "A headin"), (1, "Nothing ")]
    ]
    assert [document.text[start:][:5] for start in document.pages] == ["We co", "Still", "Nothi"]


@pytest.mark.parametrize("title", ["", "(anonymous)", "Microsoft Word - Document1"])
def test_the_first_heading_stands_in_for_a_junk_title(read, title):
    page = lines("A journal") + lines("Soups of", "the north", size=20, top=650) + lines("Ab", "Cd", top=500)
    assert read(page, info=f"/Title ({title})").title == "Soups of the north"
    assert read(lines("All in", "one size"), info=f"/Title ({title})").title == ""


def test_metadata(read):
    document = read(
        lines("Text"), info="/Title (Soups) /CreationDate (D:19700101) /ModDate (D:20210304101010Z)"
    )
    assert (document.title, document.date) == ("Soups", "2021-03-04")


def test_accents_join_the_letters_under_them(read):
    page = (
        r"BT /F 12 Tf 72 700 Td [(G) -111 (\250) 444 (odel caf) -111 (\264) 444 (e gar) -80 (\270) 420 (con"
    )
    assert words(read(page + r" it\264s `a` x^n)] TJ ET")) == "Gödel café garçon it´s `a` x^n"


@pytest.mark.parametrize("is_listed", [True, False])
def test_form_values_and_notes(read, is_listed):
    box = "/Type /Annot /Rect [72 500 300 520]"
    drawing = stream(
        "BT /F 12 Tf 2 5 Td (stamped) Tj ET", "/BBox [0 0 228 20] /Resources << /Font << /F 3 0 R >> >>"
    )
    notes = [
        f"<< {box} /Subtype /Widget /FT /Tx /T (a) /V (walrus) >>",
        f"<< {box} /Subtype /Widget /FT /Btn /T (b) /V /Off >>",
        f"<< {box} /Subtype /Widget /FT /Tx /T (c) /V (hidden) /F 2 >>",
        f"<< {box} /Subtype /Widget /FT /Tx /T (d) /V (password) /Ff 8192 >>",
        f"<< {box} /Subtype /Widget /Parent 109 0 R >>",
        f"<< {box} /Subtype /Widget /FT /Ch /Ff 131072 /T (f) /V (NO) /Opt [[(SE) (Sweden)] [(NO) (Norway)]] >>",
        f"<< {box} /Subtype /Text /Contents (remark) >>",
        f"<< {box} /Subtype /Link /Contents (tooltip) >>",
        f"<< {box} /Subtype /Stamp /AP << /N 110 0 R >> >>",
    ]
    references = [f"{100 + n} 0 R" for n in range(len(notes))]
    document = read(
        lines("Pet:"),
        catalog=f"/AcroForm << /Fields [{' '.join(references[:4])} 105 0 R 109 0 R] >>" * is_listed,
        first_page=f"/Annots [{' '.join(references)}]",
        objects=[*notes, "<< /FT /Tx /T (e) /V (inherited) /Kids [104 0 R] >>", drawing],
    )
    # Without the form's list, PDFium knows neither a field's parent nor its labels.
    assert words(document) == f"Pet: walrus {'inherited Norway' if is_listed else 'NO'} remark stamped"


def test_text_beyond_the_page_is_not_seen(read):
    assert words(read(lines("On the page") + lines("Parked outside", top=900))) == "On the page"
    assert words(read(lines("Text that", "overflows", top=2))) == "Text that overflows"


@pytest.mark.parametrize(
    "dress",
    [
        lambda n, body: f"{body}\n{n + 1}",
        lambda n, body: f"Annual report\n{body}\nPage {n + 1} of 8",
        lambda n, body: f"Annual report\nConfidential\n- {n + 41} -\n{body}",
        lambda n, body: f"{n + 11} The Book\n{body}" if n % 2 else f"Chapter 2: Beasts {n + 11}\n{body}",
        lambda n, body: f"{body}\n{'i ii iii iv v vi vii viii'.split()[n]}",
    ],
)
def test_running_heads_and_page_numbers_are_dropped(dress):
    cover = "The book\nHas\nA chapter on beasts\nAnd is an annual report\nThat is confidential"
    assert without_running_heads([cover, *(dress(n, body) for n, body in enumerate(BODIES))]) == [
        cover,
        *BODIES,
    ]


def test_a_head_whose_words_stand_nowhere_else_stays_once():
    pages = without_running_heads(["Cover", *(f"Walrus Ltd\n{body}" for body in BODIES)])
    assert pages == ["Cover", f"Walrus Ltd\n{BODIES[0]}", *BODIES[1:]]


@pytest.mark.parametrize(
    "dress",
    [
        lambda n, body: f"Question {n + 1}\n{body}",
        lambda n, body: f"{n + 1} {body}",
        lambda n, body: f"{body}\n{n * n + 7}",
        lambda n, body: f"{body}\n}}",
        lambda n, body: "The only line",
    ],
)
def test_content_at_a_page_edge_stays(dress):
    pages = [dress(n, body) for n, body in enumerate(BODIES)]
    assert without_running_heads(pages) == pages


def test_an_input_error_is_passing(tmp_path, monkeypatch):
    class FailingDisk(io.FileIO):
        def readinto(self, buffer):
            raise OSError(errno.EIO, "Input/output error")

    class Watched(pdf_library._WatchedFile, FailingDisk):
        pass

    monkeypatch.setattr(pdf_library, "_WatchedFile", Watched)
    large = SourceFile(write(tmp_path / "a.pdf", built_pdf(lines("Text"))), "a.pdf", size=1 << 30)
    for file in (large, SourceFile(tmp_path / "gone.pdf", "gone.pdf")):
        with pytest.raises(FileError) as caught:
            list(read_pdf(file))
        assert caught.value.is_passing
    monkeypatch.undo()
    assert words(next(read_pdf(large))) == "Text"


def test_threads_read_at_once(tmp_path):
    file = SourceFile(write(tmp_path / "a.pdf", built_pdf(*(lines(body) for body in BODIES))), "a.pdf")
    with ThreadPoolExecutor(4) as pool:
        texts = set(pool.map(lambda _: next(read_pdf(file)).text, range(300)))
    assert texts == {next(read_pdf(file)).text}


@needs("soffice")
def test_a_pdf_that_libreoffice_wrote(tmp_path):
    parts = "".join(
        f'<text:h text:outline-level="1">Part {name}</text:h>'
        + "".join(f"<text:p>The {name} eats {n * n} cafés.</text:p>" for n in range(70))
        for name in ("ant", "bee", "cat")
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "text", "style")
    )
    source = write(
        tmp_path / "a.fodt",
        f'<?xml version="1.0"?><office:document {spaces} office:mimetype="application/vnd.oasis.opendocument.text">'
        '<office:automatic-styles><style:page-layout style:name="p"/></office:automatic-styles><office:master-styles>'
        '<style:master-page style:name="Standard" style:page-layout-name="p"><style:header><text:p>Zoo report</text:p>'
        "</style:header><style:footer><text:p>Page <text:page-number/></text:p></style:footer></style:master-page>"
        f"</office:master-styles><office:body><office:text>{parts}</office:text></office:body></office:document>",
    )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--convert-to", "pdf", source], cwd=tmp_path, check=True, timeout=120)
    (document,) = read_pdf(SourceFile(tmp_path / "a.pdf", "a.pdf"))
    assert [document.text[each.start :][:8] for each in document.sections] == [
        "Part ant",
        "Part bee",
        "Part cat",
    ]
    assert [document.text.count(each) for each in ("Zoo report", "Page", "cafés")] == [1, 0, 210]
