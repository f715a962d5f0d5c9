import pypdfium2
import pytest
from contents import needs, read_all, read_one, words
from pdfs import built_pdf, lines

from phrasedex.base.errors import FileError
from phrasedex.indexer.readers import ocr
from phrasedex.indexer.readers.image import read_image
from phrasedex.indexer.readers.pdf import read_pdf

SENTENCE = "The walrus sleeps on the ice"


@pytest.fixture(scope="module")
def dots():
    """The sentence, 612 by 100 dots in shades of grey."""
    with pypdfium2.PdfDocument(built_pdf(lines(SENTENCE, size=30, top=730))) as pdf:
        return bytes(pdf[0].render(grayscale=True).buffer)[: 612 * 100]


@pytest.fixture
def scan(dots):
    return f"q 306 0 0 50 72 600 cm BI /W 612 /H 100 /BPC 8 /CS /G /F /AHx ID {dots.hex()}> EI Q"


@needs("tesseract")
def test_scanned_pages_are_read_beside_printed_ones(tmp_path, scan):
    document = read_one(read_pdf, tmp_path / "a.pdf", built_pdf(lines("Printed"), scan), ocr=True)
    assert words(document) == f"Printed {SENTENCE}"
    assert document.text[document.pages[1] :].strip() == SENTENCE


@needs("tesseract")
def test_images(tmp_path, dots):
    header = b"P5\n612 100\n255\n"
    assert words(read_one(read_image, tmp_path / "a.pgm", header + dots, ocr=True)) == SENTENCE
    for content, reason in [
        (header + b"\xff" * len(dots), "no words"),
        (b"\x89PNG\r\n\x1a\n" + bytes(40), "could not read"),
        (str(tmp_path / "a.pgm"), "does not read"),
    ]:
        with pytest.raises(FileError, match=reason):
            read_one(read_image, tmp_path / "b.png", content, ocr=True)


def test_without_the_option_the_message_names_it(tmp_path, scan):
    for reader, content in [(read_pdf, built_pdf(scan)), (read_image, b"GIF89a" + bytes(20))]:
        with pytest.raises(FileError, match="--ocr"):
            read_one(reader, tmp_path / "a", content)
    document, remark = read_all(read_pdf, tmp_path / "a.pdf", built_pdf(lines("Cover"), scan, scan))
    assert words(document) == "Cover"
    assert remark.reason == "2 of its 3 pages are probably scans; --ocr reads them"


def test_a_missing_tesseract_is_named_and_tried_again(tmp_path, scan, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(FileError, match=r"Tesseract.*not installed") as caught:
        read_one(read_pdf, tmp_path / "a.pdf", built_pdf(scan), ocr=True)
    assert caught.value.is_passing


@needs("tesseract")
def test_the_time_limit(tmp_path, scan, monkeypatch):
    monkeypatch.setattr(ocr, "_SECONDS_A_PAGE", 0.001)
    with pytest.raises(FileError, match="did not finish"):
        read_one(read_pdf, tmp_path / "a.pdf", built_pdf(scan), ocr=True)
