"""Word and PowerPoint files from before 2007, converted by LibreOffice, or for Word by antiword."""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from phrasedex.base.errors import FileError
from phrasedex.base.textfile import read_bytes

from ..document import Document
from .base import Reading, SourceFile
from .compound import open_compound
from .docx import read_docx
from .limits import CLOCK
from .opendocument import read_odp
from .prose import Paragraph, Properties, prose_document

TIME_LIMIT_SECONDS = 120
_ENCRYPTED = "an encrypted Office file; save a copy without the password"
_USUAL_PLACES = (
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)
# The settings of a new profile: run no macros, and fetch nothing that a document links to.
_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution" oor:op="fuse"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks" oor:op="fuse"><value>true</value></prop>
</item></oor:items>"""


def _libreoffice() -> str | None:
    return next(filter(None, map(shutil.which, ("soffice", "libreoffice", *_USUAL_PLACES))), None)


def _run(file: SourceFile, program: str, command: list[str], folder: Path) -> None:
    """Its output goes to a file in the folder. LibreOffice starts further processes, so a whole group is ended."""
    CLOCK.allow(TIME_LIMIT_SECONDS)
    with (folder / "output").open("wb") as output:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"TMPDIR": str(folder)},
            start_new_session=True,
        )
    try:
        process.wait(TIME_LIMIT_SECONDS)
    except subprocess.TimeoutExpired:
        raise FileError(
            file.path, f"{program} did not convert it within {TIME_LIMIT_SECONDS} seconds"
        ) from None
    finally:
        if process.poll() is None:
            with suppress(ProcessLookupError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _through_libreoffice(
    file: SourceFile, program: str, import_filter: str, suffix: str, reader: Callable[[SourceFile], Reading]
) -> Document:
    with tempfile.TemporaryDirectory(prefix="phrasedex-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        # With a profile of its own it neither waits for nor disturbs a LibreOffice that is running.
        (folder / "profile" / "user").mkdir(parents=True)
        (folder / "profile" / "user" / "registrymodifications.xcu").write_text(_SETTINGS, "utf-8")
        (folder / "copy").write_bytes(read_bytes(file.path))
        options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--norestore"]
        conversion = [f"--infilter={import_filter}", "--convert-to", suffix, "--outdir", name]
        _run(file, "LibreOffice", [program, *options, *conversion, str(folder / "copy")], folder)
        if not (converted := folder / f"copy.{suffix}").exists():
            raise FileError(file.path, "LibreOffice could not convert it")
        (document,) = reader(replace(file, path=converted))
    assert isinstance(document, Document)
    return replace(document, path=str(file.path))


def _through_antiword(file: SourceFile, program: str) -> Document:
    with tempfile.TemporaryDirectory(prefix="phrasedex-") as name:
        folder = Path(name)
        (folder / "copy").write_bytes(read_bytes(file.path))
        _run(file, "antiword", [program, "-m", "UTF-8.txt", "-w", "0", str(folder / "copy")], folder)
        text = read_bytes(folder / "output").decode(errors="ignore").replace("[pic]", " ")
    if not text.strip():
        raise FileError(file.path, "antiword could not convert it; LibreOffice reads more")
    lines = (re.sub(r" +", " ", line).strip("|") for line in text.split("\n"))
    return prose_document(file, map(Paragraph, lines), (), Properties())


def _missing(file: SourceFile, what: str, programs: str) -> FileError:
    return FileError(
        file.path, f"an old {what} file, which needs {programs}; install it and index with --rebuild"
    )


def read_doc(file: SourceFile) -> Reading:
    with open_compound(file, "DOC") as compound:
        header = compound.read("WordDocument")[:32]
        if header[11] & 1:  # the flag fEncrypted ([MS-DOC] 2.5.2)
            raise FileError(file.path, _ENCRYPTED)
        date = compound.properties().date
    if program := _libreoffice():
        import_filter = "MS Word 97" if header.startswith(b"\xec\xa5") else "MS Word 95"
        yield replace(_through_libreoffice(file, program, import_filter, "docx", read_docx), date=date)
    elif program := shutil.which("antiword"):
        yield replace(_through_antiword(file, program), date=date)
    else:
        raise _missing(file, "Word", "LibreOffice or antiword")


def read_ppt(file: SourceFile) -> Reading:
    with open_compound(file, "PPT") as compound:
        if "encryptedsummary" in compound.root.kids_dict:
            raise FileError(file.path, _ENCRYPTED)
        date = compound.properties().date
    if not (program := _libreoffice()):
        raise _missing(file, "PowerPoint", "LibreOffice")
    yield replace(_through_libreoffice(file, program, "MS PowerPoint 97", "odp", read_odp), date=date)
