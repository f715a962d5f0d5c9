"""A stand-in for the library that reads old Excel files, which fails as a library of C code can."""

import os

from corpora import write
from documents import compound

SOURCE = """
import ctypes, os, pathlib, re

fault = pathlib.Path(__file__).with_name("fault").read_text()
if fault == "crash":
    ctypes.string_at(0)
elif fault == "hang":
    re.match("(a+)+b", "a" * 99)
elif fault == "memory":
    hoard = [b"x" * (1 << 26) for _ in range(12)]
elif fault == "killed":
    os.kill(os.getpid(), 9)
raise KeyError("odd")
"""


def install_faulty_library(docs, monkeypatch, fault):
    """For new processes, with a workbook in `docs` that meets it. Returns the file that names the fault."""
    folder = write(docs.parent / "library" / "python_calamine.py", SOURCE).parent
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    write(docs / "stock.xls", compound({"Workbook": b"cells"}))
    return write(folder / "fault", fault)
