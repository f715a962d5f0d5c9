import pytest

from phrasedex.base.encoding import check_encoding, codec_of


@pytest.mark.parametrize(
    ("label", "text", "written_in"),
    [
        ("ISO-8859-8-I", "שלום", "iso8859-8"),
        ("ks_c_5601-1987", "똠방", "cp949"),
        ("x-gbk", "朱镕基", "gbk"),
        ("gb2312", "朱镕基", "gbk"),
        ("unicode-1-1-utf-7", "café", "utf-7"),
        (' "us-ascii" ', "“café”", "cp1252"),
        ("iso88591", "5 €", "cp1252"),
        ("x-sjis", "①番", "cp932"),
        ("x-euc-jp", "情報", "euc_jp"),
        ("iso-2022-jp", "情報", "iso2022_jp"),
        ("windows-874", "ไทย…", "cp874"),
        ("x-cp1250", "łódź", "cp1250"),
        ("win-1251", "мир", "cp1251"),
        ("x-mac-cyrillic", "мир", "mac-cyrillic"),
        ("ISO_8859-2:1987", "łódź", "iso8859-2"),
        ("utf-8*en", "café", "utf-8"),
    ],
)
def test_a_label_reads_what_programs_write_under_it(label, text, written_in):
    assert text.encode(written_in).decode(codec_of(label)) == text


@pytest.mark.parametrize(
    "label", ["", "unknown-8bit", "x-unknown", "base64", "rot13", "idna", "a\0", "\udc80"]
)
def test_a_label_that_names_no_charset(label):
    assert codec_of(label) is None


def test_the_users_own_choice_is_taken_exactly():
    assert [check_encoding(name) for name in ("latin-1", "windows-874")] == ["iso8859-1", "cp874"]
