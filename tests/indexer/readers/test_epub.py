from documents import outline, paragraphs, read_file, zipped


def epub(order, **parts):
    items = "".join(f'<item id="{name}" href="{name}%20.xhtml"/>' for name in "abc")
    spine = "".join(f'<itemref idref="{name}"/>' for name in order)
    point = '<navPoint><navLabel><text>Preface</text></navLabel><content src="b%20.xhtml#top"/></navPoint>'
    return zipped(
        {
            "mimetype": "application/epub+zip",
            "META-INF/container.xml": '<container><rootfile full-path="in/book.opf"/></container>',
            "in/book.opf": "<package><metadata><dc:title>Pumps</dc:title><dc:date>1851</dc:date></metadata>"
            f'<manifest>{items}<item id="n" href="toc.ncx"/></manifest><spine toc="n">{spine}</spine></package>',
            "in/toc.ncx": f'<!DOCTYPE ncx SYSTEM "ncx.dtd"><ncx>{point}</ncx>',
            "in/a .xhtml": "<html><head><title/><script src='a'/></head><body><h1>One</h1><p>heat</p></body></html>",
            "in/b .xhtml": "<html><body><p>pump</p></body></html>",
            **parts,
        }
    )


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
