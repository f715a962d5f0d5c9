"""Small model-written inputs of every kind, for the fuzzer to damage."""

import base64
import gzip
import json
import lzma

from documents import compound, docx, epub, pdf, properties, tarred, zipped
from office_files import REVISED, STOCK
from pdfs import built_pdf, lines

PAGE = """<!doctype html><meta charset="utf-8"><title>Caf&eacute; | Site</title><nav><a href="#a">Up</a></nav>
<main><h1 id="a">Pumps</h1><p>A <b>heat</b> pump &#233; <img alt="coil"><!-- no --></p><pre>x = 1</pre>
<table><tr><td>red<td>12</table><script>if (a < b) {}</script></main>"""
MARKDOWN = """---
title: "Café"
date: 2021-03-04
tags: [a, b]
---
# Pumps {#a}
A **heat** [pump](http://example.org "t") ![coil](a.png) `x` <span>y</span>[^1] [[Note|name]].

> - item
>   ```py
>   x = 1
>   ```

| a | b |
|---|---|
| 1 | 2 |

[^1]: Note &amp; more.
"""
MAIL = f"""From: =?utf-8?b?w4Ru?= <ann@example.org>
To: "B, ob" <bob@example.org>, group: c@example.org;
Date: Mon, 1 Jan 2024 10:00:00 +0100
Subject: =?iso-8859-1?q?Caf=E9?=
Content-Type: multipart/mixed; boundary="b"

--b
Content-Type: text/plain; charset=iso-8859-1; format=flowed
Content-Transfer-Encoding: quoted-printable

heat p=
ump
> quoted
--b
Content-Type: text/html

<p>heat pump</p>
--b
Content-Type: application/pdf
Content-Disposition: attachment; filename*=utf-8''caf%C3%A9.pdf
Content-Transfer-Encoding: base64

{base64.encodebytes(pdf("walrus")).decode()}
--b--
"""
NOTEBOOK = {
    "nbformat": 4,
    "metadata": {"title": "Café"},
    "cells": [
        {"cell_type": "markdown", "source": ["# Pumps\n", "A heat pump."]},
        {"cell_type": "code", "source": "x = 1", "outputs": [{"data": {"text/plain": ["1"]}}, {"text": "a"}]},
    ],
}
MEMBERS = {"in/a.txt": b"heat pump", "b.md": b"# Pumps\nwords", "c.zip": zipped({"d.html": PAGE})}
ATTACHMENT = {"__attach_version1.0_#00000000": properties(8, {"3707001F": "a.txt", "37010102": b"walrus"})}
PARAGRAPHS = (
    '<w:p><w:pStyle w:val="Heading1"/><w:t>Café</w:t></w:p><w:p><w:t>heat</w:t><w:tab/><w:t>pump</w:t></w:p>'
)

_FILES = {
    "a.txt": "Café\n====\n\n1. Scope\n\nA heat pump. 北京很大。\r\nДом\fnext page\n",
    "old.txt": "Поисковая система находит нужные документы по запросу.\n".encode("cp1251"),
    "wide.txt": "Café heat pump\r\n北京\r\n".encode("utf-16"),
    "a.txt.gz": gzip.compress(b"A heat pump.\n" * 9, mtime=0),
    "a.txt.xz": lzma.compress(b"A heat pump.\n" * 9),
    "a.md": MARKDOWN,
    "a.rst": "====\nCafé\n====\n\n.. note:: A *heat* `pump <a>`_ :ref:`x` |y| [1]_\n\n"
    "Use\n---\n\n::\n\n  x = 1\n\n:a: b\n",
    "a.tex": "\\documentclass{a}\\title{Caf\\'e}\\newcommand{\\p}[1]{pump #1}\n\\begin{document}\\section*[a]{Use}\n"
    "A \\emph{heat} \\p{x} $a^2$ % no\n\\cite{b}\\begin{verbatim}x\\end{verbatim}\\verb|y|\\end{document}\n",
    "a.ipynb": json.dumps(NOTEBOOK),
    "a.srt": "1\n00:00:01,000 --> 00:00:02,500\n<i>A heat</i>\npump.\n\n2\n00:01:01,000 --> 00:01:02,000\n{\\an8}Yes\n",
    "a.py": '# coding: utf-8\n@cache\ndef heat_pump(a):\n    """Warms."""\n\nclass HeatPump:\n    x = 1\n',
    "a.png": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(30),
    "a.html": PAGE,
    "a.xml": '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "f">]>'
    "<a><title>Café</title><p>heat <![CDATA[pump]]> &e;</p></a>",
    "a.mht": f"MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n"
    f"--b\nContent-Type: text/html\n\n{PAGE}\n--b--\n",
    "a.pdf": built_pdf(
        lines("Pumps", "A heat pu-", "mp."),
        lines("Use"),
        info="/Title (Cafe)",
        bookmarks=[("Pumps", 0, ("Use", 1))],
    ),
    "a.docx": docx(PARAGRAPHS),
    "a.fodt": REVISED,
    "a.fods": STOCK,
    "a.rtf": r"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0\fcharset204 A;}}{\info{\title Caf\'e9}}"
    r"\pard\outlinelevel0 Pumps\par"
    r"\uc1\u21271? {\f0\'e4}{\v no}{\*\x y}{\footnote note}\bin2 ab heat\cell pump\row}",
    "a.epub": epub("ba"),
    "a.zip": zipped(MEMBERS),
    "a.tar": tarred(MEMBERS),
    "a.msg": compound(
        properties(32, {"0037001F": "Café", "1000001F": "heat pump"}, [(3, 0x3FFD, 1250)], **ATTACHMENT)
    ),
    "a.mbox": f"From a Mon Jan  1 10:00:00 2024\n{MAIL}\n" * 2,
    "a.eml": MAIL,
    "a.csv": 'ID,Title,Text,Date\n7,Café,"heat,\n""pump""",2024-01-01\n8,Use,more,\n',
    "b.csv": "Stock list;;\n;;\nName;Notes;Cost\nAnn;heat, pump;1,5\n;;\nTotal;;1,5\n",
    "a.tsv": '7\t"heat pump\n8\tsaid "no"\n9\t"two ""odd""\nlines"\n',
    "a.json": '{"items": [{"Id": 7, "title": "Caf\\u00e9", "text": ["heat", {"a": "pump"}]}, '
    '{"Id": 8.5, "text": null}]}',
    "a.jsonl": '{"_id": "a", "title": "Café", "text": "heat\\u0000pump"}\n{"_id": 2, "text": "b", "metadata": {}}\n',
    "a.trec": "<DOC>\n<DOCNO> 7 </DOCNO><HEADLINE><P>Café</P></HEADLINE><TEXT>heat &amp; pump</TEXT></DOC>\n"
    "<DOC><DOCNO>8</DOCNO>more</DOC>\n",
    "a.rss": "<rss><channel>"
    + "".join(
        f"<item><guid>{n}</guid><title>Café</title><description>heat pump</description></item>"
        for n in "1234"
    )
    + "</channel></rss>",
    "a.smart": ".I 007\n.T\nCafé\n.W\nheat pump\n.X\n1 2 3\n.I 8\n.W\nmore\n",
}
_TOPICS = {
    "topics.trec": "<top>\n<num> Number: 51\n<title> Topic: heat pumps\n<desc> Description:\nWhich?\n</top>\n",
    "topics.xml": '<topics><topic number="1"><query>heat &amp; pumps</query>'
    "<narrative>All</narrative></topic></topics>",
    "topics.tsv": "id\tquery\n1\theat pumps\n2\tcafé\n",
    "topics.jsonl": '{"_id": "1", "text": "heat pumps"}\n{"_id": 2, "text": "café"}\n',
    "topics.json": '{"1": "heat pumps", "2": {"title": "café"}}',
    "topics.smart": ".I 001\n.W\nheat pumps\n.I 2\n.W\ncafé\n",
}
_QRELS = {
    "qrels.txt": "1 0 a 1\n1 0 b 0\n2 0 c -1\n2 Q0 d 2\n",
    "qrels.tsv": "query-id\tcorpus-id\tscore\n1\ta\t1\n2\tb c\t2\n",
    "qrels.json": '{"1": {"a": 1, "b": 0}}',
}
_RUNS = {
    "run.txt": "1 Q0 a 1 2.5 tag\n1 Q0 b 2 -1e-3 tag\n2 Q0 a 1 7 tag\n",
    "run.csv": "qid,docno,rank,score\n1,a,1,2.5\n1,b,2,1.5\n",
}
QUERIES = [
    '+"heat pump" -garden title:river phrase:"water pump" C++ x-ray pum* 北京',
    "after:2020-01 before:2024-12-31 kind:pdf from:ann lang:en -path:docs/a heat_pump() -40",
]


def _as_bytes(seeds):
    return {name: each if isinstance(each, bytes) else each.encode() for name, each in seeds.items()}


FILES, TOPICS, QRELS, RUNS = map(_as_bytes, (_FILES, _TOPICS, _QRELS, _RUNS))
