import gzip
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from datetime import datetime

import pytest
from pdfs import built_pdf, lines

from phrasedex import Document, Index, sample_corpus
from phrasedex.web.site import create_site

BOOK_PAGES, WALRUS_PAGES = 240, (3, 120, 238)


def book():
    """About 200,000 characters, with a walrus on three pages and a chapter on every 60th."""

    def page(number):
        texts = [f"Entry {number}x{row} records that the quay was swept at dawn." for row in range(16)]
        texts[0] = f"Chapter {number // 60 + 1}" if number % 60 == 1 else texts[0]
        if number in WALRUS_PAGES:
            texts[8] = "A walrus colony rests here." if number == 120 else "One walrus swam past."
        return lines(*texts)

    bookmarks = [(f"Chapter {n + 1}", 60 * n) for n in range(4)]
    spare = ["null"] * 2 * BOOK_PAGES  # so that the bookmarks are numbered after the pages
    pages = map(page, range(1, BOOK_PAGES + 1))
    return built_pdf(*pages, info="/Title (Harbour log)", objects=spare, bookmarks=bookmarks)


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("web"), tmp_path_factory.mktemp("files")
    twin = (
        "The quokka census counted every burrow along the northern shore during three wet weeks, and wardens "
    )
    twin += "then checked each figure against older notebooks kept inside the lighthouse."
    for name, (day, content) in {
        "books/log.pdf": ("2021-05-01", book()),
        "books/leaflet.pdf.gz": ("2021-05-01", gzip.compress(built_pdf(lines("A narwhal leaflet.")))),
        "notes/north/a.txt": ("2023-03-05", b"An otter den, and an otter slide by the otter pond."),
        "notes/north/b.txt": ("2023-08-05", b"One otter fished all morning below the old weir."),
        "notes/south/c.html": (
            "2024-01-05",
            b"<p>We saw a young otter at dusk, far off, beside three herons.",
        ),
        "twins/census.txt": ("2020-01-05", twin.encode()),
        "twins/census.html": ("2020-01-05", f"<p>{twin}".encode()),
    }.items():
        (files / name).parent.mkdir(parents=True, exist_ok=True)
        (files / name).write_bytes(content)
        os.utime(files / name, (datetime.fromisoformat(day).timestamp(),) * 2)
    hostile = Document(
        '"><img src=x onerror=alert(1)>', "😀 <script>alert(1)</script> the zebra crossing", "<b>Zebra</b>"
    )
    filler = [
        Document(f"n{n}", f"Lantern number {n} hangs by the {'garden gate' if n < 3 else 'door'}.")
        for n in range(25)
    ]
    samples = shutil.copytree(sample_corpus.DOCUMENTS, files, dirs_exist_ok=True)
    Index.build(folder, samples).add([hostile, *filler])
    return folder


@pytest.fixture(scope="session")
def client(folder):
    return create_site(folder).test_client()


@contextmanager
def serving(folder, *options):
    command = [sys.executable, "-m", "phrasedex", "serve", "-i", folder, "--port", "0", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
        finally:
            server.kill()


@pytest.fixture(scope="session")
def address(folder):
    with serving(folder) as address:
        yield address


@pytest.fixture
def serve():
    return serving


@pytest.fixture(scope="module")
def browser():
    """Playwright holds an event loop while it runs, which would be in other tests' way."""
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if not executable:
        pytest.skip("the browser tests need Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=executable, args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )


@pytest.fixture
def page(browser, address):
    page, faults = browser.new_page(base_url=address), []
    page.set_default_timeout(15_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog))
    page.on(
        "request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url)
    )
    yield page
    page.close()
    assert faults == []
