import pytest
from contents import assert_true_lines, needs, outline, pandoc, read_one, words

from phrasedex.indexer.readers.latex import read_latex

PAPER = r"""\documentclass[a4paper]{article}
\usepackage{amsmath}\unknownsetting{preamble}
\newcommand{\sys}{Souper\xspace}
\title{On \emph{Leek}\\ Soup\thanks{Funded.}}
\author{Ann \and Bob}\date{4 March 2021}
\begin{document}
\maketitle
\section[Short]{The \sys method}\label{sec:a}
Opening words % a remark
% another
continued~\cite[p.~3]{key}.

\subsection*{Steps}
\begin{itemize}[noitemsep]
\item first
\end{itemize}
\begin{verbatim}
100% {literal
\end{verbatim}
\end{document}
Leftovers
"""


def test_a_paper(tmp_path):
    document = read_one(read_latex, tmp_path / "a.tex", PAPER)
    assert (document.title, document.date) == ("On Leek Soup", "2021-03-04")
    assert outline(document) == [(1, "The Souper method", ""), (2, "Steps", "")]
    assert words(document) == (
        "Funded. Ann , Bob 4 March 2021 The Souper method Opening words continued . Steps first 100% {literal"
    )
    assert_true_lines(document, PAPER, "Opening continued Steps first literal")


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (r"G\"odel caf\'{e} gar\c con na\"{\i}ve Stra\ss e {\O}re", "Gödel café garçon naïve Straße Øre"),
        (r"5\% \& 3--4 ``so'' \verb|\x%| \url{a.org/~b%20}", r"5% & 3–4 “so” \x% a.org/~b%20"),
        (r"\href{http://a/%20}{a link}\footnote{A note} \textcolor{red}{hot}", "a link A note hot"),
        (r"$\alpha\leq\frac{a}{b}$ in $[0, 1)$", "α a b in [0, 1)"),
        (r"\begin{tabular}{l|r}a&b\\[2pt]c\end{tabular}\includegraphics[width=1cm]{x.png}", "a b c"),
        (r"\def\pair#1#2{(#1)}\pair{one}{two} {never closed", "one two never closed"),
        (r"\begin{frame}{Slide}\begin{theorem}[Fermat]So\end{theorem}\end{frame}", "Slide [Fermat]So"),
    ],
)
def test_commands_print_their_text(tmp_path, source, shown):
    assert words(read_one(read_latex, tmp_path / "a.tex", source)) == shown


@needs("pandoc")
def test_a_file_that_pandoc_wrote(tmp_path):
    source = (
        "% Soups\n\n# Leek *soup*\nA **café**, 5% [off](http://x).\n\n- a_b\n\n| x | y |\n|-|-|\n| 1 | 2 |\n"
    )
    document = read_one(read_latex, tmp_path / "a.tex", pandoc(source, "--to", "latex"))
    assert (document.title, outline(document)) == ("Soups", [(1, "Leek soup", "")])
    assert words(document) == "Leek soup A café, 5% off. a_b x y 1 2"
