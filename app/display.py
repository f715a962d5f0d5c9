"""Hits, phrase trees and tables, drawn with rich."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.padding import Padding
from rich.text import Text

from phrasedex.models.fields import FIELDS, WORDS
from phrasedex.models.readable import Analysis, Phrase
from phrasedex.search.results.hits import Hit, Share

from .terminal import console, printable

if TYPE_CHECKING:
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


def show_hits(hits: list[Hit], explain: bool = False) -> None:
    out = console()
    for hit in hits:
        place = (
            [hit.id] * bool(hit.title) + [f"page {hit.page}"] * bool(hit.page) + [f"score {hit.score:.3f}"]
        )
        title = printable(hit.title or hit.id)
        out.print(
            Text.assemble(
                f"{hit.rank:>2}. ", (title, "bold cyan"), (f"  {printable(', '.join(place))}", "dim")
            )
        )
        snippet = _snippet(hit, out.is_terminal)
        out.print(
            Padding(snippet, (0, 0, 0, 4), expand=False) if out.is_terminal else Text("    ") + snippet,
            soft_wrap=not out.is_terminal,
        )
        if explain:
            shares = [(share.score, _kind(share), share.term) for share in hit.explanation]
            if rest := shares[_MAX_SHARES:]:
                shares[_MAX_SHARES:] = [(sum(share[0] for share in rest), "", f"{len(rest)} more terms")]
            for score, kind, term in shares:
                out.print(
                    f"    {score:8.3f} {score / hit.score:4.0%}  {kind:<15} {printable(term)}", style="dim"
                )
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
