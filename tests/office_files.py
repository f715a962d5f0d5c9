"""Model-written documents, as pandoc and LibreOffice save them."""

import subprocess

from corpora import write

MANUAL = """---
title: Pump manual
date: 2021-03-04
---
# Installing

The café has a heat pump[^1] from 北京, see [the site](http://example.org/address).

## Wiring

| part     | cost |
|----------|------|
| red wire | 12   |

# Servicing

- Clean the filter.

[^1]: A walrus footnote.
"""
TALK = """---
title: Pump talk
---
# Installing

- The café has a heat pump

::: notes
Mention the walrus.
:::

# Servicing

| part     | cost |
|----------|------|
| red wire | 12   |
"""
NAMESPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        "number": "datastyle",
        "fo": "xsl-fo-compatible",
        **{n: n for n in ("office", "table", "text", "style")},
    }.items()
)


def flat(kind, styles, body):
    return (
        f'<?xml version="1.0"?><office:document xmlns:dc="http://purl.org/dc/elements/1.1/" '
        f'{NAMESPACES} office:version="1.2" '
        f'office:mimetype="application/vnd.oasis.opendocument.{kind}"><office:automatic-styles>{styles}'
        f"</office:automatic-styles><office:body><office:{kind}>{body}</office:{kind}></office:body></office:document>"
    )


STOCK = flat(
    "spreadsheet",
    '<number:percentage-style style:name="N1"><number:number number:decimal-places="0" number:min-integer-digits="1"/>'
    "<number:text>%</number:text></number:percentage-style>"
    '<number:date-style style:name="N2"><number:day/><number:text> </number:text>'
    '<number:month number:textual="true" number:style="long"/><number:text> </number:text>'
    '<number:year number:style="long"/></number:date-style>'
    '<style:style style:name="c1" style:family="table-cell" style:data-style-name="N1"/>'
    '<style:style style:name="c2" style:family="table-cell" style:data-style-name="N2"/>',
    '<table:table table:name="Stock"><table:table-row><table:table-cell><text:p>café pump</text:p></table:table-cell>'
    '<table:table-cell office:value-type="float" office:value="12"/></table:table-row></table:table>'
    '<table:table table:name="Empty"><table:table-row><table:table-cell/></table:table-row></table:table>'
    '<table:table table:name="Sales"><table:table-row><table:table-cell/></table:table-row><table:table-row>'
    '<table:table-cell/><table:table-cell table:style-name="c1" office:value-type="percentage" office:value="0.15"/>'
    '<table:table-cell table:style-name="c2" office:value-type="date" office:date-value="2024-03-05"/>'
    "</table:table-row><table:table-row><table:table-cell><office:annotation><text:p>walrus</text:p>"
    "</office:annotation></table:table-cell></table:table-row></table:table>",
)
REVISED = flat(
    "text",
    '<style:style style:name="T1" style:family="text"><style:text-properties text:display="none"/></style:style>',
    '<text:tracked-changes><text:changed-region text:id="c"><text:deletion>'
    "<office:change-info><dc:creator>Ann</dc:creator>"
    "<dc:date>2024-01-01T10:00:00</dc:date></office:change-info><text:p>deleted</text:p>"
    '</text:deletion></text:changed-region></text:tracked-changes><text:p>red <text:change text:change-id="c"/>'
    '<text:span text:style-name="T1">hidden </text:span>barn<text:s/><text:ruby><text:ruby-base>北</text:ruby-base>'
    "<text:ruby-text>bei</text:ruby-text></text:ruby>京"
    "<office:annotation><text:p>remark</text:p></office:annotation></text:p>",
)


def write_with_pandoc(folder):
    for name in ("manual.docx", "manual.odt", "manual.rtf", "manual.epub", "talk.pptx"):
        source = MANUAL if name.startswith("manual") else TALK
        subprocess.run(["pandoc", "-s", "-o", folder / name], input=source.encode(), check=True)
    return folder


def write_with_libreoffice(folder, by_pandoc):
    manual, talk = by_pandoc / "manual.docx", by_pandoc / "talk.pptx"
    stock, revised = write(folder / "stock.fods", STOCK), write(folder / "revised.fodt", REVISED)
    sources = {
        **dict.fromkeys(("doc", "docx", "odt", "rtf"), (manual, revised)),
        **dict.fromkeys(("xls", "xlsx", "ods"), (stock,)),
        **dict.fromkeys(("ppt", "odp"), (talk,)),
    }
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for suffix, paths in sources.items():
        command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder
