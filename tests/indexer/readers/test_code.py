import pytest
from contents import assert_true_lines, read_one

from phrasedex.indexer.readers.code import read_code

SAMPLES = {
    "a.py": "import os\n\n@cache\nasync def one():\n    def inner(): ...\n\nclass Two(Base):\n    pass\n",
    "a.c": "#include <a.h>\n\nint other(void);\nstatic char *\none(int a,\n    int b)\n{\n}\nstruct Two {\n};\n",
    "a.go": "package main\n\nfunc (s *Server) one() {\n}\ntype Two struct {\n}\n",
    "a.rs": "use std::io;\n\npub(crate) async fn one() {}\nimpl<T> Two<T> {}\n",
    "a.ts": "import x from 'y'\n\nexport const one = async (a) => {}\nexport default class Two {}\n",
    "a.sql": "BEGIN;\n\nCREATE TABLE IF NOT EXISTS one (a);\ncreate view Two as select 1;\n",
    "run": "#!/bin/sh\n\none() {\n}\nfunction Two {\n}\n",
    "Makefile": "CC := gcc\n\none: Two\n\ttrue\nTwo:\n",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_text_is_kept_with_a_section_for_each_definition(tmp_path, name):
    document = read_one(read_code, tmp_path / name, SAMPLES[name])
    assert (document.title, document.text) == ("", SAMPLES[name])
    assert [section.heading for section in document.sections] == ["one", "Two"]
    assert_true_lines(document, SAMPLES[name], "one Two")


def test_a_comment_belongs_to_the_definition_below_it(tmp_path):
    document = read_one(read_code, tmp_path / "a.py", "x = 1\n# Why.\n@cache\ndef one(): ...\n")
    assert document.text[document.sections[0].start :].startswith("# Why.")
