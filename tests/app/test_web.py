import re
import shutil
import subprocess
import sys

import pytest

from phrasedex import Document, Index, sample_corpus
from phrasedex.web.site import create_site

HOSTILE = Document(
    '"><img src=x onerror=alert(1)>', "😀 <script>alert(1)</script> the zebra crossing", "<b>Zebra</b>"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("web")
    filler = [
        Document(f"n{n}", f"Lantern number {n} hangs by the {'garden gate' if n < 3 else 'door'}.")
        for n in range(25)
    ]
    Index.build(folder, sample_corpus.DOCUMENTS).add([HOSTILE, *filler])
    return folder


@pytest.fixture(scope="module")
def client(folder):
    return create_site(folder).test_client()


def test_the_api_has_the_fields_of_the_command_line(cli, client, folder):
    hits = cli.json("search", "horse race", "-i", folder, "--explain", "--preset", "best", "-k", 4)
    assert client.get("/api/search?q=horse+race&explain=1&preset=best&k=2&page=2").json["hits"] == hits[2:]
    assert [client.get("/api/analyze?q=a+race+horse").json] == cli.json(
        "analyze", "a race horse", "-i", folder
    )
    assert [client.get("/api/concepts?id=glacier.md").json] == cli.json(
        "concepts", "--id", "glacier.md", "-i", folder
    )


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("terminology b", None),
        ("terminology ba", "terminology bank"),
        ("my heat ", "my heat transfer"),
        ("sourd", "sourdough starter"),
    ],
)
def test_completion(client, typed, offered):
    completions = [
        each.lower() for each in client.get("/api/complete", query_string={"q": typed}).json["completions"]
    ]
    assert offered in completions if offered else completions == []


@pytest.mark.parametrize(
    ("request_path", "status", "cause"),
    [
        ("search", 400, "q is missing"),
        ("search?q=x&k=0", 400, "k must be"),
        ("search?q=x&page=101", 400, "page must be a whole number from 1 to 100"),
        ("search?q=x&variant=HM", 400, "unknown variant"),
        ("search?q=x&b=nan", 400, "b must be"),
        ("search?q=x&colour=red", 400, "unknown parameter 'colour'"),
        ("search?q=" + "x" * 2001, 400, "longer than 2,000"),
        ("concepts?word=the", 400, "not one indexed word"),
        ("document?id=../../etc/passwd", 404, "no document"),
        ("../static/../site.py", 404, "not found"),
    ],
)
def test_bad_requests_name_their_cause(client, request_path, status, cause):
    response = client.get(f"/api/{request_path}")
    assert response.status_code == status
    assert cause in response.json["error"]


def test_it_is_read_only_and_checks_the_host(client):
    assert client.post("/api/search?q=x").status_code == 405
    assert client.get("/api/info", headers={"Host": "elsewhere.example"}).status_code == 400
    assert client.get("/api/info", headers={"Host": "127.0.0.1:8000"}).status_code == 200


def test_a_new_commit_is_seen_without_a_restart(tmp_path):
    index = Index.build(tmp_path, [Document("a", "heat pump")])
    client = create_site(tmp_path).test_client()
    assert client.get("/api/concepts").json["keyphrases"] == ["heat pump"]
    index.update([Document("a", "river bank")])
    assert client.get("/api/concepts").json["keyphrases"] == ["river bank"]


@pytest.fixture(scope="module")
def address(folder):
    command = [sys.executable, "-m", "phrasedex", "serve", "-i", folder, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
        finally:
            server.kill()


@pytest.fixture(scope="module")
def browser():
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
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def test_search_by_keyboard_alone(page):
    page.goto("/")
    page.wait_for_selector(".chips a")
    page.keyboard.type("terminology ba")
    page.wait_for_selector("#completions li")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.inner_text(".hit mark.phrase").lower() == "terminology bank"
    assert page.get_attribute("svg.tree", "aria-label") == "[terminology bank]"
    page.focus(".hit summary")
    page.keyboard.press("Enter")
    assert "pair" in page.inner_text(".hit details table")
    page.reload()
    assert "translators" in page.inner_text(".hit h3")


def test_paging_facets_and_the_back_button(page):
    page.goto("/?q=lantern")
    page.click("text=Next")
    page.wait_for_selector("text=Hits 11 to 20")
    page.click("#facets >> text=garden gate")
    page.wait_for_selector("text=Hits 1 to 3")
    page.go_back()
    page.wait_for_selector("text=Hits 11 to 20")
    assert "page=2" in page.url


def test_two_rankings_side_by_side_show_what_moved(page):
    page.goto("/?q=horse+race&versus=WD")
    page.wait_for_selector(".columns")
    assert page.locator(".columns > div").first.locator(".moved").all_inner_texts()[:2] == ["▲ 1", "▼ 1"]


def test_a_documents_text_stays_text(page):
    page.goto("/?q=zebra+crossing")
    assert page.inner_text(".hit mark.phrase") == "zebra crossing"
    page.click("text=<b>Zebra</b>")
    assert page.inner_text("article") == HOSTILE.text
    assert page.locator("#view img, #view script, #view b").count() == 0
    page.click("#keyphrases >> text=zebra crossing")
    page.click("text=Similar documents")
    page.wait_for_url(re.compile("like="))


def test_a_phone_in_dark_mode(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.emulate_media(color_scheme="dark")
    for query in ("?q=heat+pump", "?q=heat+pump&versus=best", "?doc=heat-pump.md"):
        page.goto(f"/{query}")
        page.wait_for_selector("main")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 23, 30)"
