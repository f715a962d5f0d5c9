"""Hits, phrase trees and tables, drawn with rich."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from rich.padding import Padding
from rich.style import Style
from rich.text import Text

from phrasedex.models.fields import FIELDS, WORDS
from phrasedex.search.results.evidence import Share
from phrasedex.search.results.hits import Hit

from .terminal import console, printable

if TYPE_CHECKING:
    from phrasedex.models.readable import Analysis, Phrase
    from phrasedex.search.evaluation.experiments.tables import Table

_MAX_SHARES = 15


def _snippet(hit: Hit, in_colour: bool) -> Text:
    """Without colour, a matched word is shown as *word* and a matched phrase as [a phrase]."""
    text, position = Text(), 0
    for start, end, field in hit.marks:
        text.append(printable(hit.snippet[position:start]))
        matched = printable(hit.snippet[start:end])
        if in_colour:
            text.append(matched, "bold" if field == WORDS.name else "bold underline yellow")
        else:
            text.append(f"*{matched}*" if field == WORDS.name else f"[{matched}]")
        position = end
    return text.append(printable(hit.snippet[position:]))


def _kind(share: Share) -> str:
    kind = FIELDS[share.field].label if share.field in FIELDS else share.field
    return kind if share.origin == "query" else f"{share.origin} {kind}"


def _file_of(hit: Hit) -> str:
    """A path that works from the current folder, and as short as it can be."""
    with suppress(ValueError, OSError):
        return str(Path(hit.path).relative_to(Path.cwd()))
    return hit.path


def _where(hit: Hit) -> Text:
    """`path:line` or the page, and the section. The path is a link where the terminal has them."""
    name = f"{_file_of(hit)}:{hit.line}" if hit.line and not hit.member else _file_of(hit)
    details = [hit.member, hit.page and f"page {hit.page}", hit.row and f"row {hit.row}", hit.section]
    rest = [printable(each) for each in details if each]
    if not hit.path:
        return Text(", ".join(rest), "green")
    link = Style(color="green", link=hit.url)
    return Text.assemble((printable(name), link), ("".join(f", {each}" for each in rest), "green"))


def _elsewhere(hit: Hit) -> str:
    names = [
        f"page {place.page}"
        if place.page
        else f"line {place.line}"
        if place.line
        else (place.section or "").rpartition(" > ")[2]
        for place in hit.places
    ]
    return "; ".join(filter(None, dict.fromkeys(names)))


def _explanation(hit: Hit) -> Iterator[str]:
    shares = [(share.score, _kind(share), share.term) for share in hit.explanation]
    if rest := shares[_MAX_SHARES:]:
        shares[_MAX_SHARES:] = [(sum(score for score, _, _ in rest), "", f"{len(rest)} more terms")]
    return (
        f"{score:8.3f} {score / hit.score:4.0%}  {kind:<15} {printable(term)}" for score, kind, term in shares
    )


def show_hits(hits: list[Hit], explain: bool = False) -> None:
    out = console()
    for hit in hits:
        about = [hit.id] * bool(hit.title) + [hit.date] * bool(hit.date) + [f"score {hit.score:.3f}"]
        title = (printable(hit.title or hit.id), "bold cyan")
        out.print(
            Text.assemble(f"{hit.rank:>2}. ", title, (f"  {printable(', '.join(map(str, about)))}", "dim"))
        )
        elsewhere = _elsewhere(hit)  # first, since that makes the best place too
        if where := _where(hit):
            # Unbroken, so that a terminal can follow the path.
            out.print(Text("    ") + where, soft_wrap=True)
        snippet = _snippet(hit, out.is_terminal) or Text("found by its name; its content was not read", "dim")
        out.print(
            Padding(snippet, (0, 0, 0, 4), expand=False) if out.is_terminal else Text("    ") + snippet,
            soft_wrap=not out.is_terminal,
        )
        if elsewhere:
            out.print(f"    also at {printable(elsewhere)}", style="dim")
        if hit.duplicates:
            out.print(
                f"    same text in {printable(', '.join(each.id for each in hit.duplicates))}", style="dim"
            )
        for line in _explanation(hit) if explain else ():
            out.print(f"    {line}", style="dim")
        out.print()


def _branches(phrase: Phrase, head: int, indent: str) -> list[str]:
    modifiers = [word for word, its_head in enumerate(phrase.heads) if its_head == head]
    lines = []
    for word in modifiers:
        branch, below = ("└── ", "    ") if word == modifiers[-1] else ("├── ", "│   ")
        lines += [indent + branch + printable(phrase.words[word]), *_branches(phrase, word, indent + below)]
    return lines


def show_analysis(analysis: Analysis, with_terms: bool = True) -> None:
    """Each phrase's bracketing, then its tree with every head above its modifiers."""
    out = console()
    for phrase in analysis.phrases:
        out.print(printable(phrase.tree), style="bold cyan")
        if phrase.pairs:
            root = phrase.heads.index(None)
            out.print("\n".join([f"  {printable(phrase.words[root])}", *_branches(phrase, root, "  ")]))
    if not analysis.phrases:
        out.print("no noun phrases", style="dim")
    for field, terms in analysis.terms.items() if with_terms else ():
        out.print(Text.assemble((f"{field}: ", "dim"), printable(" ".join(terms))), soft_wrap=True)
    out.print()


def show_table(table: Table) -> None:
    from rich import box
    from rich.table import Table

    out = console()
    drawn = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, heading in enumerate(table.header):
        drawn.add_column(
            printable(heading), style="" if position else "cyan", overflow="fold", no_wrap=not position
        )
    for row in table.rows:
        drawn.add_row(*(Text(printable(cell)) for cell in row))
    out.print(drawn)
    out.print(printable(table.caption), style="dim", end="\n\n")
