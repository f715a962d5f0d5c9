import re

from playwright.sync_api import expect


def test_search_by_keyboard_alone(page):
    page.goto("/")
    page.wait_for_selector(".chips a")
    page.keyboard.type("terminology ba")
    page.wait_for_selector("#completions button:text-is('terminology bank')")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.wait_for_url(re.compile(r"q=terminology\+bank$"))
    page.wait_for_load_state("networkidle")
    assert page.inner_text(".hit mark.phrase").lower() == "terminology bank"
    assert page.get_attribute("svg.tree", "aria-label") == "[terminology bank]"
    page.focus(".hit summary:has-text('Why')")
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
    assert page.inner_text("article") == "😀 <script>alert(1)</script> the zebra crossing"
    assert page.inner_text("article mark") == "zebra crossing"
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


def test_results_come_as_one_types_and_make_one_step_of_history(page):
    page.goto("/")
    steps = page.evaluate("history.length")
    page.keyboard.type("sourd")
    expect(page.locator(".hit .about").first).to_contain_text("sourdough.md")
    page.keyboard.type("ough ")
    page.wait_for_url(re.compile("q=sourdough$"))
    page.keyboard.type("starter")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile(r"q=sourdough\+starter$"))
    assert page.evaluate("history.length") == steps + 1
    page.go_back()
    expect(page.locator("#q")).to_have_value("")


def test_a_late_answer_is_dropped(page):
    held = []
    page.route("**/api/search?q=glacier*", lambda route: held.append(route))
    page.goto("/")
    with page.expect_request("**/api/search?q=glacier*"):
        page.fill("#q", "glacier")
    page.fill("#q", "volcano")
    expect(page.locator(".hit .about").first).to_contain_text("volcano-ash.md")
    held[0].continue_()
    page.wait_for_timeout(300)
    assert "volcano-ash.md" in page.inner_text(".hit .about")


def test_an_input_method_is_left_to_finish(page):
    page.goto("/")
    page.focus("#q")
    session = page.context.new_cdp_session(page)
    session.send("Input.imeSetComposition", {"text": "rebeng", "selectionStart": 6, "selectionEnd": 6})
    page.wait_for_timeout(400)
    assert "q=" not in page.url
    session.send("Input.insertText", {"text": "热泵"})
    expect(page.locator(".hit .about").first).to_contain_text("zh-heat-pump.md")


def test_arrow_keys_go_through_the_hits(page):
    page.goto("/?q=otter")
    page.wait_for_selector(".hit")
    page.focus("#q")
    titles = page.locator(".hit h3 a")
    for key, focused in [
        ("ArrowDown", titles.nth(0)),
        ("ArrowUp", page.locator("#q")),
        ("ArrowDown", titles.nth(0)),
        ("ArrowDown", titles.nth(1)),
    ]:
        page.keyboard.press(key)
        expect(focused).to_be_focused()
    page.keyboard.press("Enter")
    page.wait_for_selector("mark.current")


def test_a_correction_can_be_refused(page):
    page.goto("/?q=sourdogh")
    expect(page.locator("#status")).to_contain_text("Searched for sourdough")
    page.click(".hit h3 a")
    assert page.inner_text("mark.current").lower() == "sourdough"
    page.go_back()
    page.click("text=Search for “sourdogh” instead")
    expect(page.locator("#status")).to_contain_text("No document has any")


def test_duplicates_are_listed_under_their_hit(page):
    page.goto("/?q=quokka")
    expect(page.locator("#status")).to_contain_text("Hits 1 to 1 of 2 documents")
    page.click("summary:text('1 near-duplicate')")
    page.click("details[open] a")
    assert page.inner_text("mark.current") == "quokka"


def test_filters_and_sorting_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto("/?q=otter")
    page.select_option("#sort", "date")
    expect(page.locator(".hit .about").first).to_contain_text("c.html 2024-01-05")
    page.click("button:text('Filters')")
    expect(page.locator("#kind")).to_be_in_viewport()
    page.click("#kind >> text=Text")
    expect(page.locator("#status")).to_contain_text("of 2 documents")
    assert "b.txt" in page.inner_text(".hit .about")
    page.click("text=Text ✕")
    expect(page.locator("#status")).to_contain_text("of 3 documents")
