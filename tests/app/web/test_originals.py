import gzip
import os
import select
import shutil
import socket

import pytest
from pdfs import built_pdf, lines

from phrasedex import Document, Index
from phrasedex.web.site import create_site

PDF = built_pdf(lines("A narwhal."))
SCRIPT = "<script>document.title = 'ran'</script>"


def indexed(tmp_path, files):
    for name, content in files.items():
        (path := tmp_path / "files" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    index = Index.build(tmp_path / "index", tmp_path / "files")
    client = create_site(tmp_path / "index").test_client()
    return index, lambda name, **options: client.get(
        "/original", query_string={"id": name}, buffered=True, **options
    )


def test_the_type_goes_by_the_content(tmp_path):
    mail = f"From: a@b.example\nSubject: Hello\nContent-Type: text/html\n\n<p>Hello{SCRIPT}"
    files = {
        "a.pdf": (PDF, "application/pdf"),
        "b.pdf.gz": (gzip.compress(PDF), "application/pdf"),
        "really-pdf.html": (PDF, "application/pdf"),
        "c.html": ("<meta charset=koi8-r><p>Выдра".encode("koi8-r"), "text/html"),
        "d.svg": (f"<svg xmlns='http://www.w3.org/2000/svg'><text>Hi</text>{SCRIPT}</svg>", "text/plain"),
        "e.xml": (f"<note>Hello{SCRIPT}</note>", "text/plain"),
        "f.eml": (mail, "application/octet-stream"),
        "g; ü.txt": (f"Hello {SCRIPT}", "text/plain"),
    }
    _, get = indexed(tmp_path, {name: content for name, (content, _) in files.items()})
    for name, (_, media_type) in files.items():
        response = get(name)
        policy = response.headers["Content-Security-Policy"]
        assert (name, response.status_code, response.mimetype) == (name, 200, media_type)
        assert ("sandbox" in policy, "default-src 'none'" in policy) == (
            media_type != "application/pdf",
            True,
        )
    assert get("b.pdf.gz").data == get("a.pdf").data == PDF
    assert get("a.pdf", headers={"Range": "bytes=1-3"}).data == b"PDF"
    assert "Выдра" in get("c.html").text
    assert get("f.eml").headers["Content-Disposition"].startswith("attachment")
    assert get("g; ü.txt").headers["Content-Disposition"] == "inline; filename*=UTF-8''g%3B%20%C3%BC.txt"


def test_only_files_that_indexing_found_are_served(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    index, get = indexed(tmp_path, {"a.txt": "otter", "b.txt": "heron", ".hidden.txt": "private"})
    paths = [tmp_path / "private.txt", tmp_path / "files/.hidden.txt", tmp_path / "files/../private.txt", ""]
    index.add([Document(f"claim{n}", "text", path=str(path)) for n, path in enumerate(paths)])
    index.remove("b.txt")
    refused = [*(f"claim{n}" for n in range(len(paths))), "b.txt", str(tmp_path / "files/a.txt")]
    assert ({get(name).status_code for name in refused}, get("a.txt").text) == ({404}, "otter")


@pytest.mark.parametrize("swap", ["link", "hard link", "folder link", "pipe", "folder", "nothing"])
def test_a_file_that_was_swapped_is_refused(tmp_path, swap):
    (private := tmp_path / "private/a.txt").parent.mkdir()
    private.write_text("other")
    _, get = indexed(tmp_path, {"notes/a.txt": "otter"})
    (path := tmp_path / "files/notes/a.txt").unlink()
    {
        "link": lambda: path.symlink_to(private),
        "hard link": lambda: path.hardlink_to(private),
        "folder link": lambda: (shutil.rmtree(path.parent), path.parent.symlink_to(private.parent)),
        "pipe": lambda: os.mkfifo(path),
        "folder": path.mkdir,
        "nothing": lambda: None,
    }[swap]()
    assert get("notes/a.txt").status_code == 404


def test_an_edited_file_and_a_link_that_was_indexed_are_served(tmp_path):
    (tmp_path / "files").mkdir()
    (tmp_path / "target.txt").write_text("heron")
    (tmp_path / "files/link.txt").symlink_to(tmp_path / "target.txt")
    _, get = indexed(tmp_path, {"a.txt": "otter"})
    (tmp_path / "files/a.txt").write_text("two otters")
    assert (get("a.txt").text, get("link.txt").text) == ("two otters", "heron")


def test_in_a_browser_nothing_runs_and_nothing_is_fetched(page, serve, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        url = f"http://127.0.0.1:{other.getsockname()[1]}/"
        html = f"""<!doctype html><title>calm</title><meta http-equiv=refresh content="0;url={url}">
            <link rel=preconnect href={url}><link rel=stylesheet href={url}><style>@import "{url}";</style>
            <p>An otter.{SCRIPT}<img src={url} onerror="document.title = 'ran'"><iframe src={url}></iframe>
            <iframe srcdoc="&lt;link rel=preconnect href={url}>"></iframe><video src={url}></video>"""
        svg = f"<svg xmlns='http://www.w3.org/2000/svg'><text>An otter.</text>{SCRIPT}<image href='{url}'/></svg>"
        files = {"a.html": html, "wide.html": html.encode("utf-16"), "b.svg": svg, "c.txt": html}
        indexed(tmp_path, files)
        with serve(tmp_path / "index") as address:
            for name in files:
                page.goto(f"{address}original?id={name}")
                assert "An otter." in page.inner_text("body")
                assert page.title() != "ran"
        assert select.select([other], [], [], 0.3)[0] == []
