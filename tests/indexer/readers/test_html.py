import pytest
from contents import needs, outline, pandoc, read_one, words

from phrasedex.indexer.readers.html import html_body, html_text, read_html

LINKS = "".join(f'<li><a href="/{name}">{name} page</a></li>' for name in "one two three four five".split())
PROSE = "Wash the leeks and slice them thinly. " * 20


def text(source):
    return " ".join(html_text(source)[1].split())


@pytest.mark.parametrize(
    "furniture",
    [
        "<nav>Privacy policy</nav>",
        "<footer>All rights reserved</footer>",
        "<aside>Popular this week</aside>",
        '<header><h1><a href="/">The Soup Site</a></h1>Soups for all</header>',
        '<div role="navigation"><h4>Next topic</h4></div>',
        '<div class="sphinxsidebar"><h3>This Page</h3>Show Source</div>',
        '<div id="siteFooter">Made with love</div>',
        '<div class="cookie-banner">We use cookies</div>',
        f'<ul class="top menu">{LINKS}</ul>',
        '<div class="header">Next: <a rel="next" href="b">B</a>, and some more words</div>',
        '<div class="toc"><a href="#a">A heading of this very page</a></div>',
        "<div hidden>A secret that is longer than the page</div>",
        '<span style="color: red; DISPLAY : none">secret</span>',
        '<i aria-hidden="true">arrow_forward</i>',
        '<span class="sr-only">Skip ahead</span>',
        "<noscript>Please enable JavaScript</noscript>",
        "<template><p>later</p></template><dialog>Sign up</dialog><iframe>No frames</iframe>",
        "<button>Copy</button><select><option>Albania<option>Belgium</select>",
        '<input type="hidden" value="token"><input type="password" value="secret">',
        "<svg><title>An icon</title><style>a{}</style></svg>",
    ],
)
def test_furniture_and_unseen_text_are_dropped(furniture):
    assert text(f"{furniture}<p>Leek soup</p>{furniture}") == "Leek soup"
    assert text(f"{furniture}<main>Leek soup</main>{furniture}") == "Leek soup"


@pytest.mark.parametrize(
    "content",
    [
        "<article><header><h1>walrus</h1></header>Text</article>",
        '<article><header><h2><a href="/post">The long walrus post</a></h2></header>Text</article>',
        "<header><h1>Title</h1><p>By walrus</p></header><h1>First part</h1>",
        "<article>Text<footer>walrus wrote this</footer><aside>More</aside></article>",
        '<aside class="footnote">walrus</aside>',
        '<footer><ol class="footnotes"><li>walrus</ol></footer>',
        '<aside epub:type="footnote">walrus</aside>',
        f"<p>{PROSE}</p><aside>walrus {PROSE[:400]}</aside>",
        f'<div id="app" style="display:none"><h1>walrus</h1>{PROSE}</div>',
        '<aside class="admonition">walrus</aside>',
        '<div class="section"><div class="sidebar">walrus</div></div>',
        '<form id="aspnetForm"><p>walrus</p></form>',
        '<div class="page has-sidebar"><p>walrus</p></div>',
        '<div class="content-sidebar-wrap"><p>walrus</p></div>',
        '<div class="sidebar"><main>walrus</main></div>',
        f'<div class="nav">{LINKS}<p>walrus {PROSE}',
        '<section id="navigation"><h2>Ways at sea</h2>walrus</section>',
        '<div id="footer"><h2>Footer</h2>walrus</div>',
        '<div class="menu"><p>Starters: walrus salad</p></div>',
        f'<ul>{LINKS}<li><a href="w">walrus</a></ul>',
        f'<ul class="toc">{LINKS}<li><a href="w">walrus</a></ul>',
        '<div role="tabpanel" hidden>walrus</div>',
        "<details><summary>More</summary>walrus</details>",
        "<h3><button>Why walrus?</button></h3>",
        '<input value="walrus">',
        "<select><option>otter<option selected>walrus</select>",
        '<img src="a.png" alt="A walrus">',
        "<svg><text>walrus</text><text>otter</text></svg>",
        "<p>wal&shy;r<b>us</b></p>",
    ],
)
def test_content_stays_whatever_it_is_called(content):
    assert "walrus" in text(f"<p>Leek soup</p>{content}").replace("?", "").split()


def test_a_page_of_nothing_but_navigation_keeps_it():
    assert "three page" in text(f"<h1>Site map</h1><nav><ul>{LINKS}</ul></nav>")


def test_unnamed_links_around_the_main_part_are_dropped():
    assert text(f"<div><ul>{LINKS}</ul><main>Soup</main></div><p>A remark</p>") == "Soup A remark"


def test_headings_open_sections_with_their_anchors():
    title, body = html_body(
        '<h1 id="own">Soups<a class="headerlink" href="#own">¶</a></h1><p id="not-this">Text</p>'
        '<h2><a name="inside"></a>Leek</h2><p>Text <a name="before"></a>\n<h2>Pea</h2><p>Text</p>'
        '<section id="around"><div><h3>Split<br>peas</h3></div><p>Text</p></section><h4>None</h4>Text'
    )
    assert title == "Soups"
    assert outline(body) == [
        *[(1, "Soups", "own"), (2, "Leek", "inside"), (2, "Pea", "before")],
        *[(3, "Split peas", "around"), (4, "None", "")],
    ]
    assert all(body.text.startswith(section.heading, section.start) for section in body.sections)


def test_blocks_lines_and_preformatted_text():
    page = "<p>a\n b<br>c</p><pre>if x:\n    <b>y</b>\n\nz</pre><table><td>d<td>e</table><ruby>北<rt>bei</rt></ruby>京"
    assert html_text(page)[1] == "a b\nc\n\nif x:\n    y\n\nz\n\nd\n\ne\n\n北京"


@pytest.mark.parametrize(
    ("given", "title", "name"),
    [
        ("Soup — Cook 3.2 documentation", "Soup", "Cook 3.2 documentation/a.html"),
        ("Leeks | Eats", "Leeks", "Eats/a.html"),
        ("Soup - a winter dish", "Soup - a winter dish", "a.html"),
        ("Leeks - Cook 3.2", "Leeks - Cook 3.2", "a.html"),
    ],
)
def test_a_sites_name_moves_from_the_title_to_the_name(tmp_path, given, title, name):
    page = f'<title>{given}</title><meta property="og:site_name" content="Eats"><h2>4.1 Soup</h2>Hot'
    document = read_one(read_html, tmp_path / "a.html", page)
    assert (document.title, document.name) == (title, name)


def test_a_redirect_keeps_only_its_title():
    page = (
        '<title>Soup</title><meta http-equiv="Refresh" content="{}; url=b.html"><p>Moved to <a href="b">b</a>'
    )
    assert html_text(page.format(0)) == ("Soup", "")
    assert html_text(page.format(30)) == ("Soup", "Moved to b")


def test_title_and_date(tmp_path):
    page = (
        '<title>Untitled Document</title><meta name="DC.date" content="2021-03-04T10:00"><h2>Soup</h2>Leeks'
    )
    document = read_one(read_html, tmp_path / "a.html", page)
    assert (document.title, document.date) == ("Soup", "2021-03-04")


@pytest.mark.parametrize(
    "page",
    [
        "<p>&#" + "1" * 5000 + "; walrus",
        "<div>" * 100_000 + "walrus",
        "<na</b>" * 50_000 + "<main>walrus",
        "".join(f"<p><font size={n}>x" for n in range(20_000)) + " walrus",
        '<html xmlns="http://www.w3.org/1999/xhtml"><head><title/><script src="a"/></head><p>walrus</p>',
        "<frameset><noframes><p>walrus</p></noframes></frameset>",
        "<p>&#1;&#3;0&#1; walrus<h1>x</h1>",
    ],
    ids=["long reference", "deep", "deep and damaged", "unclosed", "xhtml", "frames", "control characters"],
)
def test_odd_pages_are_read(page):
    assert "walrus" in text(page).split()


def test_xml_keeps_all_its_text(tmp_path):
    source = (
        '<?xml version="1.0"?><!DOCTYPE r [<!ENTITY co "Walrus Ltd">]><r><title>Stock</title><nav>north</nav>'
        '<style hidden="">baroque</style><a>1</a><b>2</b><!-- no --><script><![CDATA[x < y]]></script>'
        "<para><em>The</em> <term>heat</term> pump of &co;, caf&#233; &#" + "1" * 5000 + ";</para>"
        "<description>&lt;p&gt;Escaped&lt;/p&gt;</description></r>"
    )
    document = read_one(read_html, tmp_path / "a.xml", source)
    assert document.title == "Stock"
    assert words(document) == "Stock north baroque 1 2 x < y The heat pump of Walrus Ltd, café \ufffd Escaped"


@needs("pandoc")
def test_a_page_that_pandoc_wrote(tmp_path):
    source = (
        "---\ntitle: Soups\nauthor: Ann\ndate: 2020-05-06\n---\n# Leek soup\nSlice.[^1]\n\n[^1]: Thinly.\n"
    )
    document = read_one(read_html, tmp_path / "a.html", pandoc(source, "--to", "html5", "--toc"))
    assert words(document) == "Soups Ann 2020-05-06 Leek soup Slice.1 Thinly."
    assert (document.date, outline(document)[-1]) == ("2020-05-06", (1, "Leek soup", "leek-soup"))
