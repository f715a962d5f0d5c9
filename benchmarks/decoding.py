"""How often is a text in a legacy encoding read rightly, refused or garbled?

python benchmarks/decoding.py [--guides FOLDER] [--catalogs /usr/share/locale]

FOLDER holds Debian's maint-guide packages, unpacked. The catalogs are gettext's, on which the detector was tuned.
"""

import argparse
import gettext
import random
import re
import tarfile
from collections import Counter
from pathlib import Path

from common import DATA, corpus, json_lines, print_table

from phrasedex.base.encoding import codec_of, decode, tidy
from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_text

CODE_PAGES = {
    "ar": "cp1256 iso8859-6",
    "bg": "cp1251",
    "cs": "cp1250 iso8859-2",
    "da": "cp1252",
    "de": "cp1252 mac-roman cp850",
    "el": "cp1253 iso8859-7",
    "en": "cp1252",
    "es": "cp1252 mac-roman cp850",
    "fr": "cp1252 mac-roman cp850",
    "he": "cp1255",
    "hr": "cp1250",
    "hu": "cp1250",
    "it": "cp1252",
    "ja": "cp932 euc_jp iso2022_jp",
    "ko": "euc_kr",
    "lt": "cp1257",
    "pl": "cp1250 iso8859-2",
    "pt": "cp1252",
    "ru": "cp1251 koi8-r cp866 iso8859-5 mac-cyrillic",
    "sv": "cp1252",
    "th": "cp874",
    "tr": "cp1254 cp857",
    "uk": "cp1251 koi8-u",
    "zh-cn": "gbk",
    "zh-tw": "big5",
}
LENGTHS = (30, 100, 300, 1000, 5000)
EXCERPTS = 20  # for each language, code page and length
OUTCOMES = ("right", "refused", "garbled")


def outcome(data, text):
    """Right means every word: two code pages may differ in a dash or a quotation mark alone."""
    try:
        found = decode(data, Path("text"))
    except FileError:
        return "refused"
    return "right" if re.findall(r"\w+", found) == re.findall(r"\w+", tidy(text)) else "garbled"


def chardets_texts():
    with tarfile.open(DATA / "formats" / "encodings.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            label = re.sub(r"-[a-z]{5,}$", "", Path(member.name).parent.name)
            data = archive.extractfile(member).read()
            yield data, data.decode(codec_of(label), "replace")


def xquad():
    for language in ("ar", "de", "es", "ru", "th", "tr"):
        yield language, "\n".join(record["text"] for record in json_lines(corpus(f"xquad-{language}")))


def guides(folder):
    for path in sorted(folder.rglob("maint-guide.*.txt.gz")):
        yield path.name.split(".")[1], re.sub(r"[ \xa0]+", " ", read_text(path))


def catalogs(folder):
    for language in CODE_PAGES:
        locale = re.sub("-.*", lambda region: region[0].upper().replace("-", "_"), language)
        messages = []
        for name in ("coreutils", "gtk30", "glib20", "apt", "gtk20"):
            catalog = gettext.translation(name, folder, [locale], fallback=True)
            messages += [text for key, text in getattr(catalog, "_catalog", {}).items() if key]
        if messages:
            yield language, re.sub(" +", " ", "\n".join(messages))


def excerpts(texts, length):
    """Seeded ones that are not plain ASCII, without the characters that their code page lacks."""
    for language, text in texts:
        for codec in CODE_PAGES[language].split():
            rng = random.Random(f"{language} {codec} {length}")
            starts = [rng.randrange(max(len(text) - length, 1)) for _ in range(EXCERPTS * 20)]
            encoded = (text[start : start + length].encode(codec, "ignore") for start in starts)
            telling = [data for data in encoded if not data.decode(codec).isascii()]
            yield from ((data, data.decode(codec)) for data in telling[:EXCERPTS])


def row(name, length, cases):
    counts = Counter(outcome(data, text) for data, text in cases)
    return [name, length, counts.total(), *(f"{counts[each] / counts.total():.1%}" for each in OUTCOMES)]


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--guides", type=Path)
    parser.add_argument("--catalogs", type=Path)
    arguments = parser.parse_args()
    sources = {"XQuAD": list(xquad())}
    if arguments.guides:
        sources["maint-guide"] = list(guides(arguments.guides))
    if arguments.catalogs:
        sources["catalogs"] = list(catalogs(arguments.catalogs))
    rows = [row("chardet's test texts", "whole", chardets_texts())]
    rows += [
        row(name, length, excerpts(texts, length)) for name, texts in sources.items() for length in LENGTHS
    ]
    print_table("Encodings", ["texts", "characters", "count", *OUTCOMES], rows)


if __name__ == "__main__":
    main()
