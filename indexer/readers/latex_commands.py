"""What LaTeX's common commands print. Any other command prints nothing itself, and its arguments are text."""

from __future__ import annotations

import unicodedata

HEADINGS = "part chapter section subsection subsubsection frametitle paragraph subparagraph".split()
DEFINITIONS = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "def", "gdef", "edef"}
NEW_PARAGRAPH = {"par", "item", "bibitem", "caption", "maketitle", "newpage", "clearpage", "[", "]"}
ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdck",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        strict=True,
    )
)
# How many arguments of a command are settings or keys, and not text.
SILENT_ARGUMENTS = {
    **dict.fromkeys(
        """label ref eqref pageref autoref cref Cref nameref cite citep citet citealp citeauthor citeyear parencite
        textcite autocite footcite nocite bibitem bibliography bibliographystyle addbibresource includegraphics input
        include usepackage RequirePackage documentclass vspace hspace index color textcolor colorbox pagestyle
        thispagestyle pagenumbering hypertarget hyperlink hypersetup geometry graphicspath lstset lstinputlisting cline
        cmidrule parbox raisebox scalebox rotatebox foreignlanguage selectlanguage phantom linespread newcounter
        stepcounter usetheme markright thanksref tikzset captionsetup""".split(),
        1,
    ),
    **dict.fromkeys(
        """setlength addtolength setcounter addtocounter rule multicolumn multirow resizebox fontsize newtheorem
        markboth DeclareMathOperator""".split(),
        2,
    ),
    **dict.fromkeys("definecolor addcontentsline newenvironment renewenvironment".split(), 3),
}
SILENT_ARGUMENTS_OF_ENVIRONMENTS = {
    **dict.fromkeys(
        "tabular longtable array minipage thebibliography multicols subfigure column otherlanguage".split(), 1
    ),
    **dict.fromkeys("tabularx tabulary tabular* wrapfigure".split(), 2),
}
FORMULAS = set("equation align gather multline eqnarray displaymath math split cases".split())
# Their option is a name to print, as in `\begin{theorem}[Fermat]`.
NAMED_ENVIRONMENTS = set("theorem lemma corollary proposition definition example remark proof".split())
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi
    psi omega""".split()
_GREEK_LETTERS = {
    name: unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('mbda', 'mda')}") for name in _GREEK
}
LETTERS = dict(zip("ss o O ae AE oe OE aa AA l L i j".split(), "ßøØæÆœŒåÅłŁij", strict=True))
SYMBOLS = {
    **_GREEK_LETTERS,
    **{name.title(): letter.upper() for name, letter in _GREEK_LETTERS.items()},
    **{mark: mark for mark in "%&$#_{}"},
    **LETTERS,
    **dict(zip("dots ldots textendash textemdash pounds euro copyright".split(), "……–—£€©", strict=True)),
    **dict(zip("textbackslash textless textgreater textbar textasciitilde".split(), "\\<>|~", strict=True)),
    **dict(
        zip("textquotesingle textquotedbl textunderscore textdegree times".split(), "'\"_°×", strict=True)
    ),
    **{name: name for name in ("TeX", "LaTeX", "BibTeX")},
    **dict.fromkeys(
        [*" ,;:\\", *"quad qquad newline linebreak hfill footnote thanks marginpar space".split()], " "
    ),
    "and": ", ",
}
