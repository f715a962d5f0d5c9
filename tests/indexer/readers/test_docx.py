import pytest
from documents import docx, outline, paragraphs, read_file, relationships


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(content, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{content if '<' in content else run(content)}</w:p>"


def styled(text, style):
    return paragraph(text, f'<w:pStyle w:val="{style}"/>')


def field(code, result):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{n}"/></w:r>' for n in ("begin", "separate", "end")
    )
    return f"{begin}<w:r><w:instrText>IF</w:instrText></w:r>{code}{separate}{result}{end}"


BOX = f"<w:txbxContent>{paragraph('boxed')}</w:txbxContent>"
SEEN = {
    "moved": (
        f"{run('red ')}<w:moveFrom>{run('old ')}</w:moveFrom><w:moveTo>{run('barn')}</w:moveTo>",
        "red barn",
    ),
    "deleted": (f"<w:del><w:r><w:t>x</w:t><w:tab/></w:r></w:del><w:ins>{run('new')}</w:ins>", "new"),
    "pronunciation": (
        "".join(
            f"<w:r><w:ruby><w:rt>{run(sound)}</w:rt><w:rubyBase>{run(sign)}</w:rubyBase></w:ruby></w:r>"
            for sound, sign in (("běi", "北"), ("jīng", "京"))
        ),
        "北京",
    ),
    "text box": (
        f"{run('before')}<w:r><mc:AlternateContent><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback>"
        f"</mc:AlternateContent></w:r>{run('after')}",
        "before after/boxed",
    ),
    "only the fallback has text": (
        f"<mc:AlternateContent><mc:Choice><w16se:symEx/></mc:Choice><mc:Fallback>{run('☺')}</mc:Fallback>"
        "</mc:AlternateContent>",
        "☺",
    ),
    "spacing": (
        "<w:r><w:t>a</w:t><w:ptab/><w:t>b</w:t><w:noBreakHyphen/><w:t>c</w:t><w:softHyphen/><w:t>d</w:t>"
        '<w:sym w:char="F0E0"/><w:t>e</w:t></w:r>',
        "a b-cd e",
    ),
    "hidden": (run("secret", "<w:vanish/>") + run("open", '<w:vanish w:val="0"/>'), "open"),
    "fields": (field(field("", run("inner")), run("result")), "result"),
    "pronunciation in a field": (
        '<w:r><w:fldChar w:fldCharType="begin"/><w:instrText>EQ \\* jc2 \\o\\ad(\\s\\up 9(bei),北)</w:instrText>'
        f'<w:fldChar w:fldCharType="end"/></w:r>{run("京")}',
        "北京",
    ),
    "drop-down list": (
        '<w:r><w:fldChar w:fldCharType="begin"><w:ffData><w:ddList><w:result w:val="1"/><w:listEntry w:val="no"/>'
        '<w:listEntry w:val="yes"/></w:ddList></w:ffData></w:fldChar></w:r>',
        "yes",
    ),
    "formula": (
        "<m:f><m:num><m:r><m:t>mass</m:t></m:r></m:num><m:den><m:r><m:t>volume</m:t></m:r></m:den></m:f>",
        "mass volume",
    ),
    "WordArt": ('<w:r><w:pict><v:textpath string="Draft"/></w:pict></w:r>', "Draft"),
}


@pytest.mark.parametrize("case", SEEN)
def test_the_text_is_what_a_reader_sees(tmp_path, case):
    (document,) = read_file(tmp_path / "a.docx", docx(paragraph(SEEN[case][0])))
    assert "/".join(paragraphs(document)) == SEEN[case][1]


def test_paragraphs_that_are_shown_as_one_and_rows_that_are_deleted(tmp_path):
    body = (
        paragraph("O", '<w:framePr w:dropCap="drop"/>')
        + paragraph("nce up", "<w:rPr><w:del/></w:rPr>")
        + paragraph("on")
        + f"<w:tbl><w:tr><w:trPr><w:del/></w:trPr><w:tc>{paragraph('gone')}</w:tc></w:tr>"
        + f"<w:tr><w:tc>{paragraph('cell')}</w:tc></w:tr></w:tbl>"
    )
    assert paragraphs(*read_file(tmp_path / "a.docx", docx(body))) == ["Once upon", "cell"]


def test_headings_by_style_inheritance_and_outline_level(tmp_path):
    styles = {
        "1": '<w:name w:val="heading 1"/>',
        "Mine": '<w:basedOn w:val="1"/>',
        "Contents": '<w:basedOn w:val="1"/><w:pPr><w:outlineLvl w:val="9"/></w:pPr>',
        "Zwei": '<w:name w:val="Überschrift 2"/>',
        "Loop": '<w:basedOn w:val="Loop"/>',
        "Secret": "<w:rPr><w:vanish/></w:rPr>",
    }
    part = "".join(f'<w:style w:styleId="{name}">{style}</w:style>' for name, style in styles.items())
    body = styled("Pumps", "Titel") + "".join(styled(f"in {name}", name) for name in styles)
    body += paragraph("direct", '<w:outlineLvl w:val="2"/>')
    (document,) = read_file(
        tmp_path / "a.docx", docx(body, parts={"word/styles.xml": f"<styles>{part}</styles>"})
    )
    assert document.title == "Pumps"
    assert outline(document) == [(1, "in 1"), (1, "in Mine"), (2, "in Zwei"), (3, "direct")]
    assert all(document.text.startswith(each.heading, each.start) for each in document.sections)
    assert "Secret" not in document.text


def test_text_in_other_parts(tmp_path):
    body = paragraph(run("first") + '<w:r><w:footnoteReference w:id="2"/></w:r>')
    body += (
        paragraph('<w:r><c:chart r:id="chart"/><dgm:relIds r:dm="diagram"/></w:r>')
        + '<w:altChunk r:id="page"/>'
    )
    parts = {
        "word/footnotes.xml": f'<w:footnotes><w:footnote w:id="2">{paragraph("note")}</w:footnote></w:footnotes>',
        "word/header1.xml": f"<w:hdr>{paragraph('head')}{paragraph('7')}</w:hdr>",
        "word/header2.xml": f"<w:hdr>{paragraph('head')}</w:hdr>",
        "word/_rels/document.xml.rels": relationships(chart="c.xml", diagram="/word/d.xml", page="../p.html"),
        "word/c.xml": "<c:chartSpace><c:chart><c:strCache><c:v>label</c:v></c:strCache></c:chart></c:chartSpace>",
        "word/d.xml": "<dgm:dataModel><dgm:t><a:p><a:r><a:t>step</a:t></a:r></a:p></dgm:t></dgm:dataModel>",
        "p.html": "<p>inserted</p>",
    }
    (document,) = read_file(tmp_path / "a.docx", docx(body, parts=parts))
    assert paragraphs(document) == ["first", "note", "label", "step", "inserted", "head"]


@pytest.mark.parametrize(
    ("stated", "saved", "title", "date"),
    [("Pumps", "2021-03-04", "Pumps", "2021-03-04"), ("Untitled", "1601-01-01", "Start", "2019-01-02")],
)
def test_stated_titles_and_dates_count_where_they_can_be_believed(tmp_path, stated, saved, title, date):
    core = f"<c><dc:title>{stated}</dc:title><t:created>2019-01-02</t:created>"
    core += f"<t:modified>{saved}T10:00:00Z</t:modified></c>"
    content = docx(styled("Start", "Heading1") + paragraph("text"), parts={"docProps/core.xml": core})
    (document,) = read_file(tmp_path / "a.docx", content)
    assert (document.title, document.date, outline(document)) == (title, date, [(1, "Start")])


def test_a_long_document_is_read_in_order_across_chunks(tmp_path):
    texts = [f"paragraph {n}" for n in range(9000)]
    body = "".join(map(paragraph, texts[:4500]))
    body += (
        f"<w:tbl>{''.join(f'<w:tr><w:tc>{paragraph(text)}</w:tc></w:tr>' for text in texts[4500:])}</w:tbl>"
    )
    assert paragraphs(*read_file(tmp_path / "a.docx", docx(body))) == texts


def test_deep_nesting_is_refused(tmp_path):
    (problem,) = read_file(tmp_path / "a.docx", docx("<w:x>" * 5000 + "</w:x>" * 5000))
    assert problem.reason == "nested too deeply"
