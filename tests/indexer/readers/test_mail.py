import base64
import binascii
from email.message import EmailMessage

import pytest
from corpora import write
from documents import compound, docx, encrypted_pdf, paragraphs, pdf, properties, read_file, zipped

from phrasedex.indexer.readers import mail
from phrasedex.indexer.readers.outlook import unpack_rtf

SEPARATOR = "From ann@example.org Mon Jan  1 10:00:00 2024\n"
POLISH = "Zażółć gęślą jaźń"


def multipart(*parts, subtype="mixed"):
    head = f"Subject: Note\nContent-Type: multipart/{subtype}; boundary=b\n\n".encode()
    return head + b"".join(b"--b\n" + part + b"\n" for part in parts) + b"--b--\n"


def message(attachments):
    letter = EmailMessage()
    letter["Subject"], letter["From"] = "Plans", "Ann <ann@example.org>"
    letter["Date"] = "Mon, 1 Jan 2024 23:30:00 -0800"
    letter.set_content("See these.")
    for name, data in attachments.items():
        letter.add_attachment(data, "application", "octet-stream", filename=name)
    return letter


@pytest.mark.parametrize(
    ("plain", "page", "expected"),
    [
        ("View this in HTML.", "<p>Your walrus ships on Monday.", ["Your walrus ships on Monday."]),
        ("heat pump <http://example.org/a/b/c>", "<p>heat <b>pump</b>", ["heat pump"]),
        ("The walrus ships on Monday.", "<img src=a.png>", ["The walrus ships on Monday."]),
        ("Your program shows no HTML.", "<p>walrus", ["walrus", "Your program shows no HTML."]),
    ],
)
def test_no_alternative_is_lost_or_repeated(tmp_path, plain, page, expected):
    parts = f"\n{plain}".encode(), f"Content-Type: text/html\n\n{page}".encode()
    assert paragraphs(*read_file(tmp_path / "a.eml", multipart(*parts, subtype="alternative"))) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "\nAnn wrote:\n> the heat\n> pump\n> > cold\n>> water\nYes.",
            "Ann wrote:/the heat pump/cold water/Yes.",
        ),
        ("Content-Type: text/plain; format=flowed; delsp=yes\n\n> ther \n> mo  \n> stat", "thermo stat"),
        ("\nheat\n-----BEGIN PGP SIGNATURE-----\n\niQEz\n-----END PGP SIGNATURE-----\npump", "heat pump"),
        ("Content-Transfer-Encoding: BASE64 \n\naGVhdA==", "heat"),
        ("Content-Type: multipart/mixed; boundary=absent\n\nheat", "heat"),
        (
            "Content-Type: text/plain; charset=iso-8859-8-i\n"
            "Content-Transfer-Encoding: quoted-printable\n\n=F9=EC=E5=ED",
            "שלום",
        ),
        ("Content-Type: text/plain; charset=utf-7\n\ncaf+AOk-", "café"),
    ],
)
def test_a_body_is_read_as_it_is_shown(tmp_path, content, expected):
    assert "/".join(paragraphs(*read_file(tmp_path / "a.eml", f"Subject: Note\n{content}"))) == expected


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        (b"=?utf-8?q?caf=C3?=\n =?UTF-8?q?=A9_au?= lait", "café au lait"),
        (b"Re: =?utf-8*fr?B?Y2Fmw6k?=", "Re: café"),
        ("café =?iso-8859-1?q?cr=E8me?=".encode(), "café crème"),
        (POLISH.encode("cp1250"), POLISH),
    ],
)
def test_headers_are_decoded(tmp_path, subject, expected):
    content = b"Subject: " + subject + b"\nContent-Type: text/plain; charset=windows-1250\n\nheat"
    assert [each.title for each in read_file(tmp_path / "a.eml", content)] == [expected]


@pytest.mark.parametrize(
    "parameters",
    [
        'filename="=?utf-8?B?Y2Fmw6kudHh0?="',
        "filename*=iso-8859-1''caf%E9.txt",
        "filename*1=.txt; filename*0*=utf-8''caf%C3%A9",
        "filename*0*=utf-8''a; filename*=utf-8''caf%C3%A9.txt",
        'filename="café.txt"',
    ],
)
def test_an_attachments_name_is_decoded(tmp_path, parameters):
    content = multipart(b"\nheat", f"Content-Disposition: attachment; {parameters}\n\nwalrus".encode())
    letter, attachment = read_file(tmp_path / "a.eml", content)
    assert paragraphs(letter) == ["heat", "café.txt"]
    assert (attachment.id, attachment.text) == ("a.eml#café.txt", "walrus")


def test_one_part_never_costs_the_others(tmp_path):
    content = multipart(
        "Content-Type: text/plain; charset=utf-8\n\ncafé".encode(),
        b"Content-Type: text/plain; charset=cp1250; name=a.txt\n\n" + POLISH.encode("cp1250"),
        b"Content-Type: text/plain\n\nwalrus \x81\x8d\xff",
        b"Content-Type: application/pdf; name=locked.pdf\n\n" + encrypted_pdf(),
        b"Content-Type: image/png; name=logo.png\n\n\x89PNG\r\n\x1a\n\0\0\0\0",
    )
    letter, *_, attachment, problem = read_file(tmp_path / "a.eml", content)
    assert {"café", "walrus", "locked.pdf", "logo.png"} <= set(letter.text.split())
    assert attachment.text == POLISH
    assert (problem.path, problem.reason[:24]) == (letter.path, "locked.pdf: an encrypted")


def test_attachments_go_through_the_readers(tmp_path):
    letter = message(
        {"a.pdf": pdf("walrus"), "b.zip": zipped({"c/d.docx": docx("<w:p><w:t>otter</w:t></w:p>")})}
    )
    letter.add_attachment(message({"e.txt": b"seal"}))
    found = read_file(tmp_path / "inbox", SEPARATOR.encode() + letter.as_bytes())
    assert [(each.id, each.member, each.kind, paragraphs(each)[0]) for each in found] == [
        ("inbox#1", "", "mbox", "See these."),
        ("inbox#1#a.pdf", "a.pdf", "pdf", "walrus"),
        ("inbox#1#b.zip#c/d.docx", "b.zip/c/d.docx", "docx", "otter"),
        ("inbox#1#Plans.eml", "Plans.eml", "mbox", "See these."),
        ("inbox#1#Plans.eml#e.txt", "Plans.eml/e.txt", "text", "seal"),
    ]
    assert {(each.path, each.sender) for each in found} == {
        (str(tmp_path / "inbox"), "Ann <ann@example.org>")
    }
    assert [each.date for each in found[:2]] == ["2024-01-01"] * 2


def test_a_word_in_an_attachment_is_found(cli):
    cli("index", write("docs/a.eml", message({"plan.pdf": pdf("The walrus pool")}).as_bytes()).parent)
    assert cli.ids("walrus") == ["a.eml#plan.pdf"]


def test_attachments_in_older_and_wrong_encodings(tmp_path):
    uuencoded = b"\nheat\nbegin 644 a.txt\n" + binascii.b2a_uu(b"walrus") + b"`\nend\npump"
    forwarded = b"Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n"
    content = multipart(uuencoded, forwarded + base64.b64encode(b"Subject: Old\n\notter"))
    found = read_file(tmp_path / "a.eml", content)
    assert [paragraphs(each) for each in found] == [["heat pump", "a.txt"], ["walrus"], ["otter"]]


def test_outlooks_wrapping_is_not_passed_over_in_silence(tmp_path):
    letter, problem = read_file(
        tmp_path / "a.eml", multipart(b"\nheat", b"Content-Type: application/ms-tnef\n\nx")
    )
    assert (letter.text, problem.reason[:11]) == ("heat", "winmail.dat")


def test_an_encrypted_message_is_found_by_its_subject(tmp_path):
    letter, problem = read_file(tmp_path / "a.eml", multipart(b"\nVersion: 1", subtype="encrypted"))
    assert (letter.title, letter.text, problem.reason) == ("Note", "", "an encrypted message")


@pytest.mark.parametrize(
    ("head", "kind"),
    [
        ("Date: 1 Jan 2024 10:00 +0000\nFrom: a@example.org\n", "eml"),
        ("Path: news!not-for-mail\nX-Long: a\n b\nFrom: a@example.org\nNewsgroups: comp.misc\n", "eml"),
        ("X-Spam: no\nReceived: by a\n", "eml"),
        ("Date: Monday\nPlace: the pool\n", "text"),
    ],
)
def test_mail_without_an_extension(tmp_path, head, kind):
    assert [each.kind for each in read_file(tmp_path / "1700000000.M1P2", f"{head}\nheat")] == [kind]


def test_apple_mail_ends_before_its_notes(tmp_path):
    (letter,) = read_file(tmp_path / "1.emlx", "17   \nSubject: A\n\nheat\n<?xml?><plist>flags</plist>")
    assert (letter.title, letter.text) == ("A", "heat")


@pytest.mark.parametrize(
    "separator",
    [
        SEPARATOR,
        "From - Mon Jan 01 10:00:00 2024\n",
        "From 17@xxx Mon Jan 01 10:00:00 +0000 2024\n",
        "From \n",
    ],
)
def test_only_a_separator_starts_a_message(tmp_path, separator):
    body = "From Monday the pool opens at 9:30.\nNote: towels\n\n>From here"
    found = read_file(tmp_path / "a.mbox", f"{separator}Subject: One\n\n{body}\n\n" * 2)
    assert [each.text for each in found] == [body.replace(">", "")] * 2


def test_a_bad_or_deleted_message_costs_no_other_its_place(tmp_path, monkeypatch):
    monkeypatch.setattr(mail, "MAX_PIECE_BYTES", 5000)
    heads = [
        "X-Pad: " + "x" * 5000,
        "X-Mozilla-Status: 0009",
        "Content-Type: message/rfc822\n\n" * 60,
        "X-Mozilla-Status: 0001",
    ]
    large, deep, last = read_file(
        tmp_path / "a.mbox", "".join(f"{SEPARATOR}{head}\n\nheat\n" for head in heads)
    )
    assert ("larger than the limit" in large.reason, large.line) == (True, 1)
    assert ("nested" in deep.reason, deep.line) == (True, 9)
    assert last.id == "a.mbox#4"


# The first example of [MS-OXRTFCP].
PACKED_RTF = bytes.fromhex(
    "2d0000002b0000004c5a4675f1c5c7a703000a007263706731323542320af32068656c090020627705b06c647d0a800fa0"
)


def test_compressed_rtf():
    assert unpack_rtf(PACKED_RTF) == b"{\\rtf1\\ansi\\ansicpg1252\\pard hello world}\r\n"


def test_an_outlook_message(tmp_path):
    old = properties(24, {"0037001E": POLISH.encode("cp1250"), "10090102": PACKED_RTF}, [(3, 0x3FFD, 1250)])
    parts = {
        "__recip_version1.0_#00000000": properties(
            8, {"3001001F": "Bob", "3003001F": "/O=FIRM/CN=B"}, [(3, 0x0C15, 2)]
        ),
        "__attach_version1.0_#00000000": properties(8, {"3707001F": "a.pdf", "37010102": pdf("walrus")}),
        "__attach_version1.0_#00000001": properties(8, {"3701000D": old}),
    }
    texts = {"0037001F": "Café", "1000001F": "heat\r\npump", "0C1A001F": "Ann", "5D01001F": "ann@example.org"}
    sent = (0x40, 0x0039, (1_704_103_200 + 11_644_473_600) * 10**7)
    letter, attachment, enclosed = read_file(
        tmp_path / "a.msg", compound(properties(32, texts, [sent], **parts))
    )
    assert (letter.title, letter.sender, letter.date) == ("Café", "Ann <ann@example.org>", "2024-01-01")
    assert paragraphs(letter) == [
        "heat pump",
        "a.pdf",
        "From: Ann <ann@example.org>",
        "Cc: Bob",
        "Date: 2024-01-01 10:00",
    ]
    assert (attachment.id, paragraphs(attachment)) == ("a.msg#a.pdf", ["walrus"])
    assert (enclosed.title, enclosed.text) == (POLISH, "hello world")
