import pytest
from contents import assert_true_lines, outline, read_one, words

from phrasedex.indexer.readers.markdown import read_markdown

PAGE = """---
title: "Soups: a guide"
date: 2021-03-04
layout: post
tags: [winter, "cheap"]
---

Opening words,
continued.

## What's a *leek*?

- first
- second
  wrapped

```python
fenced = 1
```

| head | other |
|---|---|
| cell | more |

<div align="center">
  <p>
    embedded
  </p>
  <p>later</p>
</div>

What's a leek?
--------------

> quoted<br>
> onward

### Peas {#own}

    indented
"""


def test_sections_lines_and_front_matter(tmp_path):
    document = read_one(read_markdown, tmp_path / "a.md", PAGE)
    assert (document.title, document.date) == ("Soups: a guide", "2021-03-04")
    assert outline(document) == [
        *[(2, "What's a leek?", "whats-a-leek"), (2, "What's a leek?", "whats-a-leek-1"), (3, "Peas", "own")]
    ]
    marked = "Opening continued first wrapped fenced head cell embedded later quoted onward indented winter"
    assert_true_lines(document, PAGE, marked)
    assert not {"layout", "post", "tags", "python"} & set(words(document).replace(":", "").split())


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ('<p align="center">caf&eacute;</p>', "café"),
        ('A <span class="x">b</span><span hidden>c</span> <!-- d --> &amp; e', "A b & e"),
        (
            "[a][r] ![b](c.png) ~~d~~ `*e*` \\*f snake_case_name\n\n[r]: http://x 'T'",
            "a b d *e* *f snake_case_name",
        ),
        ("A List<String> of <your name>", "A List<String> of <your name>"),
        ("Soup[^1]\n\n[^1]: Hot", "Soup Hot"),
        ("> [!NOTE]\n> Hot\n\n- [x] done [[page|label]]", "Hot done label"),
        ("<style>\np {}\n</style>\n\n<nav>Home</nav>\n\nSoup", "Soup"),
        ("---\nJust some prose\n\n---\nMore", "Just some prose More"),
        ("```\n# no heading <b>\n```", "# no heading <b>"),
        ("<div>&#" + "1" * 5000 + ";</div>", "\ufffd"),
    ],
    ids=lambda value: value[:20],
)
def test_markup_is_not_text(tmp_path, source, shown):
    assert words(read_one(read_markdown, tmp_path / "a.md", source)) == shown


@pytest.mark.parametrize(
    ("source", "text", "headings"),
    [
        ("# Soup\nHot\n## Leek\nGreen", "Hot Leek Green", ["Leek"]),
        ("# Soup\nHot\n# Bread\nBrown", "Hot Bread Brown", ["Soup", "Bread"]),
        ('<h1 align="center">Soup</h1>\n\nHot', "Hot", []),
        ("Draft\n\n# Soup\nHot", "Draft Soup Hot", ["Soup"]),
        ("+++\ntitle = 'Soup'\n+++\nHot", "Hot", []),
        ("---\ntitle: >\n  Soup\n---\nHot", "Hot", []),
    ],
)
def test_titles(tmp_path, source, text, headings):
    document = read_one(read_markdown, tmp_path / "a.md", source)
    assert (document.title, words(document)) == ("Soup", text)
    assert [section.heading for section in document.sections] == headings
