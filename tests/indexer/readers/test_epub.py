from documents import epub, outline, paragraphs, read_file


def test_chapters_come_once_in_reading_order_and_a_missing_one_is_named(tmp_path):
    problem, book = read_file(tmp_path / "a.epub", epub("bcab"))
    assert problem.reason == "in/c .xhtml: is missing from the book"
    assert (book.title, book.date, paragraphs(book)) == ("Pumps", "1851-01-01", ["pump", "One", "heat"])
    assert outline(book) == [(1, "Preface"), (1, "One")]


def test_only_encrypted_chapters_lock_a_book(tmp_path):
    def locking(part):
        return epub(
            "a", **{"META-INF/encryption.xml": f'<encryption><CipherReference URI="{part}"/></encryption>'}
        )

    assert "DRM" in read_file(tmp_path / "a.epub", locking("in/a%20.xhtml"))[0].reason
    assert read_file(tmp_path / "a.epub", locking("in/font.otf"))[0].title == "Pumps"
