import pytest
from documents import outline, paragraphs, read_file, relationships, zipped

from phrasedex.indexer.readers import sheets
from phrasedex.indexer.readers.cell_formats import shown


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (42.0, "General", "42"),
        (0.1 + 0.2, "", "0.3"),
        (4006381333931.0, "", "4006381333931"),
        (2.675, "0.00", "2.68"),
        (2.5, "0.0#", "2.5"),
        (0.155, "0.0%", "15.5%"),
        (501, "00000", "00501"),
        (5550101, "000\\-0000", "555-0101"),
        (-1234.5, '"$"#,##0.00', "-$1,234.50"),
        (-1234.5, "#,##0.00_);[Red]\\(#,##0.00\\)", "(1,234.50)"),
        (1234.5, "#,##0.00\\ [$€-407]", "1,234.50 €"),
        (1234567, '0.0,," m"', "1.2 m"),
        (12, '0" days"', "12 days"),
        (1.5, "# ?/?", "1.5"),
        (1500, "0.00E+00", "1500"),
        (45356, "dd/mm/yyyy", "05/03/2024"),
        (45356, "[$-409]dddd, MMMM d, yy;@", "Tuesday, March 5, 24"),
        (45356.5625, "d mmm h:mm AM/PM", "5 Mar 1:30 PM"),
        (0.001, "mm:ss", "01:26"),
        (1.5, "[h]:mm", "36:00"),
        (1, "yyyy-mm-dd", "1900-01-01"),
        (1e300, "yyyy", "1e+300"),
    ],
)
def test_numbers_are_shown_by_their_format(value, code, expected):
    assert shown(value, code) == expected


def xlsx(rows, strings="", settings="", **parts):
    listed = '<sheet name="Stock" r:id="sheet"/><sheet name="Code" state="veryHidden" r:id="sheet"/>'
    return zipped(
        {
            "xl/workbook.xml": f"<workbook>{settings}<sheets>{listed}</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": relationships(sheet="s.xml", sharedStrings="t.xml", styles="y.xml"),
            "xl/s.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
            "xl/t.xml": f"<sst>{strings}</sst>",
            "xl/y.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
            **parts,
        }
    )


def test_each_kind_of_cell(tmp_path):
    rows = (
        '<row><c t="s"><v>0</v></c><c/><c t="inlineStr"><is><t>heat_x000D_pump</t></is></c><c t="b"><v>1</v></c></row>'
        '<row r="1048576"><c t="e"><v>#N/A</v></c><c><f>SUM(A1)</f><v>3</v></c>'
        '<c r="XFD1048576" s="1"><v>0</v></c></row>'
    )
    strings = "<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si>"
    (document,) = read_file(tmp_path / "a.xlsx", xlsx(rows, strings, '<workbookPr date1904="1"/>'))
    assert paragraphs(document) == ["東京 | heat pump | TRUE", "3 | 1904-01-01"]
    assert outline(document) == [(1, "Stock")]


def test_a_shared_string_cannot_multiply_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_PIECE_BYTES", 50_000)
    content = xlsx("<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>", f"<si><t>{'x' * 1000}</t></si>")
    (problem,) = read_file(tmp_path / "a.xlsx", content)
    assert "larger than the limit" in problem.reason


def test_repeated_cells_and_rows_are_not_unrolled(tmp_path):
    row = '<table-row t:number-rows-repeated="1000000">'
    row += '<table-cell t:number-columns-repeated="{}">{}</table-cell></table-row>'
    table = f'<table t:name="A">{row.format(2, "<p>x</p>")}{row.format(16000, "")}</table>'
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": f"<body>{table}</body>",
    }
    assert paragraphs(*read_file(tmp_path / "a.ods", zipped(parts))) == ["x | x"]


def test_a_web_page_named_as_a_workbook_is_read_as_what_it_is(tmp_path):
    (document,) = read_file(tmp_path / "export.xls", "<html><table><tr><td>walrus</table>")
    assert (document.kind, document.text) == ("html", "walrus")
