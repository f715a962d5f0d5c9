"""Which of Python's codecs does a charset label of mail or the web mean?"""

from __future__ import annotations

import codecs
import re

# Labels of the WHATWG Encoding Standard and of mail programs that Python does not know.
_LABELS = {
    "utf-8": "unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8 utf8mb3 utf8mb4",
    "utf-7": "unicode-1-1-utf-7 unicode-2-0-utf-7 csunicode11utf7",
    "utf-16": "csunicode iso-10646-ucs-2 ucs-2 unicode unicodefeff",
    "utf-16-be": "unicodefffe",
    "utf-32": "iso-10646-ucs-4 ucs-4",
    "cp874": "dos-874",
    "cp932": "windows-31j cswindows31j x-sjis x-ms-cp932",
    "cp949": "cseuckr csksc56011987 iso-ir-149 ks_c_5601-1989 ksc_5601",
    "cp950": "cn-big5 x-x-big5",
    "cp1252": "ansi user-defined",
    "euc_jp": "cseucpkdfmtjapanese eucjp-ms eucjp-win cp51932",
    "gb18030": "csgb2312 gb_2312 gb_2312-80 cn-gb",
    "iso2022_jp": "cp50220 cp50221 iso-2022-jp-ms",
    "iso8859-6": "csiso88596e csiso88596i iso-8859-6-e iso-8859-6-i",
    "iso8859-7": "sun_eu_greek",
    "iso8859-8": "csiso88598e csiso88598i iso-8859-8-e iso-8859-8-i logical visual",
    "iso8859-15": "csisolatin9 latin-9",
    "koi8-r": "koi koi8",
    "koi8-u": "koi8-ru",
    "mac-cyrillic": "mac-ukrainian",
    "mac-latin2": "mac-ce",
    "mac-roman": "csmacintosh mac",
}
_CODECS = {label: codec for codec, labels in _LABELS.items() for label in labels.split()}
# Programs name the smaller encoding where they write the larger, and browsers read it so.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_jp": "euc_jis_2004",
    "euc_kr": "cp949",
    "iso2022_jp": "iso2022_jp_ext",
}
_NOT_CHARSETS = {"charmap", "idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape"}


def _python_codec(name: str) -> str | None:
    try:
        b" ".decode(name, "ignore")  # refuses codecs such as base64, which give no text
    except (LookupError, ValueError):
        return None
    codec = codecs.lookup(name).name
    return None if codec in _NOT_CHARSETS else codec


def exact_codec(label: str) -> str | None:
    """Python's name for the very encoding that the label names."""
    # RFC 2231 adds `*language`, and the ISO standards' full names add `:year`.
    label = re.split("[*:]", label.strip(" \t\r\n\f\"';").lower())[0]
    for name in (label, label.removeprefix("x-")):
        name = re.sub(r"^(?:windows|win|cp|ibm|dos|ms)[-_ ]?(?=\d+$)", "cp", _CODECS.get(name, name))
        if codec := _python_codec(re.sub(r"^iso[-_ ]?8859[-_ ]?(?=\d)", "iso8859-", name)):
            return codec
    return None


def codec_of(label: str) -> str | None:
    """The codec to read text so labelled with, or None where the label is unknown or says nothing."""
    codec = exact_codec(label)
    return _SUPERSETS.get(codec, codec) if codec else None
