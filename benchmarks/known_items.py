"""A real folder, made of Debian's documentation packages, and known-item queries drawn from it by script.

The files are read here without Phrasedex's readers, so that the queries owe nothing to them. Manuals come in
several formats, so every file that has the very title, name or sentence is a right answer.
"""

import gzip
import random
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pypdfium2
from selectolax.lexbor import LexborHTMLParser

PACKAGES = ["octave-doc", "maxima-doc", "sqlite3-doc", "python-django-doc", "maint-guide"]
PACKAGES += [f"maint-guide-{code}" for code in ("de", "es", "fr", "ja", "ru", "zh-cn")]
_MOST_ANSWERS = 3  # with more, the query names no one item


class KnownItem(NamedTuple):
    query: str
    answers: set[str]  # paths within the folder


class Content(NamedTuple):
    title: str
    headings: list[str]
    text: str


def build_folder(folder):
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(
            ["apt-get", "download", "-qq", *PACKAGES], cwd=scratch, check=True, capture_output=True
        )
        for package in sorted(Path(scratch).glob("*.deb")):
            subprocess.run(["dpkg-deb", "-x", package, Path(scratch) / "root"], check=True)
        subprocess.run(["cp", "-a", Path(scratch) / "root/usr/share/doc", folder], check=True)
    for link in [path for path in folder.rglob("*") if path.is_symlink()]:  # engines differ in following them
        link.unlink()


def words_of(text):
    return " ".join(re.findall(r"[^\W_]+", text))


def _without_number(heading):
    return words_of(re.sub(r"^\s*(?:(?:Chapter|Appendix)\s+\w+\.?|[A-Z]?[\d.]+)\s+", "", heading))


def _read_page(path):
    page = LexborHTMLParser(path.read_text("utf-8", "replace"))
    if page.css_first('meta[http-equiv="Refresh" i]'):  # it only leads to another page
        return Content("", [], "")
    for buttons in page.css("div.header"):  # Texinfo's Next, Previous and Up
        buttons.decompose()
    title = page.css_first("title")
    # What a person remembers of a title is its own part, without the site's name.
    title = re.split(r" [—|(]", title.text())[0] if title else ""
    headings = [node.text() for node in page.css("h1, h2, h3, h4")]
    return Content(title, headings, "\n\n".join(" ".join(node.text().split()) for node in page.css("p")))


def _read_pdf(path):
    pdf = pypdfium2.PdfDocument(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path)
    text = " ".join(" ".join(page.get_textpage().get_text_range().split()) for page in pdf)
    return Content("", [entry.get_title() for entry in pdf.get_toc()], text)


def _read(path):
    if path.suffix == ".html":
        return _read_page(path)
    if ".pdf" in path.suffixes[-2:]:
        return _read_pdf(path)
    if ".txt" in path.suffixes[-2:]:
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        return Content("", [], " ".join(data.decode(errors="replace").split()))
    return Content("", [], "")


def _draw(holders, rng, count, fits):
    """`holders` maps each candidate query to the files that it names."""
    items = [
        KnownItem(query, files) for query, files in sorted(holders.items()) if len(files) <= _MOST_ANSWERS
    ]
    items = [item for item in items if fits(item)]
    return rng.sample(items, min(count, len(items)))


def _has_words(fewest, most):
    return lambda item: fewest <= len(item.query.split()) <= most


def _mistyped(word, rng):
    at = rng.randrange(1, len(word) - 1)
    slips = ["", word[at] * 2, rng.choice("aeinorst".replace(word[at], ""))]
    swapped = word[:at] + word[at + 1] + word[at] + word[at + 2 :]
    return rng.choice(
        [each for each in [swapped, *(word[:at] + slip + word[at + 1 :] for slip in slips)] if each != word]
    )


def _with_longest_word(items, change):
    """The items whose longest word has eight letters or more, with that word changed."""
    changed = []
    for query, answers in items:
        if (word := max(query.split(), key=len)).isalpha() and word.isascii() and len(word) >= 8:
            changed.append(KnownItem(query.replace(word, change(word), 1), answers))
    return changed


def _identifiers(contents, rng, count):
    """The words of a camel-case name that some heading has. Any file that holds the name is right."""
    pattern = re.compile(r"\b(?:[A-Z][a-z]{2,}){3,}\b")
    names = sorted(
        {name for each in contents.values() for heading in each.headings for name in pattern.findall(heading)}
    )
    holders = defaultdict(set)
    for path, content in contents.items():
        for name in pattern.findall(" ".join([content.title, *content.headings, content.text])):
            holders[name].add(path)
    chosen = rng.sample(names, min(count, len(names)))
    return [KnownItem(" ".join(re.findall("[A-Z][a-z]+", name)).lower(), holders[name]) for name in chosen]


def draw_queries(folder, seed, count=200):
    """By kind of query."""
    rng, paths = random.Random(seed), sorted(path for path in folder.rglob("*") if path.is_file())
    contents = {path.relative_to(folder).as_posix(): _read(path) for path in paths}
    headings, titles, names, sentences = (defaultdict(set) for _ in range(4))
    in_pdfs = set()
    for path, content in contents.items():
        own = {_without_number(heading).lower() for heading in content.headings}
        in_pdfs |= own if ".pdf" in path else set()
        for heading in own:
            headings[heading].add(path)
        titles[_without_number(content.title).lower()].add(path)
        # Texinfo writes the punctuation of a page's name as _002d and the like, which nobody would type.
        if content.text and not re.search(r"_00[0-9a-f]{2}", path):
            names[words_of(Path(path).name.partition(".")[0]).lower()].add(path)
        for sentence in re.split(r"(?<=[.?!])\s+|\n\n", content.text):
            sentences[words_of(sentence).lower()].add(path)
    short = _has_words(2, 10)
    queries = {
        "section titles of PDFs": _draw({each: headings[each] for each in in_pdfs}, rng, count, short),
        "section titles of pages": _draw(
            {each: headings[each] for each in headings.keys() - in_pdfs}, rng, count, short
        ),
        "page titles": _draw(titles, rng, count, _has_words(1, 10)),
        "file names": _draw(names, rng, count, lambda item: re.search(r"[^\W\d]{3}", item.query)),
        "sentences": _draw(sentences, rng, count, _has_words(8, 25)),
    }
    titled = _draw(titles, rng, 4 * count, short)
    queries["typos"] = _with_longest_word(titled[::2], lambda word: _mistyped(word, rng))[:count]
    queries["prefixes"] = _with_longest_word(titled[1::2], lambda word: f"{word[:-3]}*")[:count]
    return queries | {"identifiers": _identifiers(contents, rng, count)}
