"""Opening a hit's file at its place: a text file at its line, a PDF at its page, a web page at its anchor."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import webbrowser
from pathlib import Path

import click

from phrasedex.base.compression import COMPRESSED_SUFFIXES
from phrasedex.base.errors import PhrasedexError, describe_os_error
from phrasedex.search.results.hits import Hit

# How editors are told a line. Most of those that run in a terminal take `+LINE`.
_LINE_AFTER_PATH = {
    "code": ["--goto"],
    "codium": ["--goto"],
    "cursor": ["--goto"],
    "subl": [],
    "zed": [],
    "hx": [],
}
_PDF_VIEWERS = {
    "evince": "--page-index={page}",
    "papers": "--page-index={page}",
    "atril": "--page-index={page}",
    "xreader": "--page-index={page}",
    "okular": "--page={page}",
    "zathura": "--page={page}",
}
# The system would run these rather than show them.
_PROGRAMS = set(
    ".bat .cmd .com .command .desktop .exe .hta .jar .js .lnk .msi .pl .ps1 .py .pyw .rb .scr .sh .vbs .wsf".split()
)


def _editor_command(path: str, line: int) -> list[str] | None:
    try:
        editor = shlex.split(
            os.environ.get("VISUAL") or os.environ.get("EDITOR") or "", posix=os.name == "posix"
        )
    except ValueError as error:
        raise PhrasedexError(f"$VISUAL or $EDITOR is not a command: {error}") from None
    if not editor:
        return None
    if (flags := _LINE_AFTER_PATH.get(Path(editor[0]).stem.lower())) is not None:
        return [*editor, *flags, f"{path}:{line}"]
    return [*editor, f"+{line}", path]


def _run(command: list[str], wait: bool) -> None:
    try:
        if wait:
            subprocess.run(command, check=False)
        else:
            subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
            )
    except OSError as error:
        raise PhrasedexError(f"cannot run {command[0]}: {describe_os_error(error)}") from error


def open_hit(hit: Hit) -> None:
    instead = f"`phrasedex show {shlex.quote(hit.id)}` prints its text"
    if hit.url is None:
        raise PhrasedexError(f"{hit.id} came from no file; {instead}")
    path = Path(hit.path)
    if not path.exists():
        raise PhrasedexError(f"{path} is no longer there; {instead}")
    is_editable = not hit.member and path.suffix.lower() not in COMPRESSED_SUFFIXES
    viewer = next(filter(shutil.which, _PDF_VIEWERS), None) if "#page=" in hit.url else None
    if hit.line and is_editable and (command := _editor_command(hit.path, hit.line)):
        _run(command, wait=True)
    elif viewer and "BROWSER" not in os.environ:
        _run([viewer, _PDF_VIEWERS[viewer].format(page=hit.page), hit.path], wait=False)
    elif path.suffix.lower() in _PROGRAMS and "BROWSER" not in os.environ:
        raise PhrasedexError(f"{path} is a program, which opening might run; set $EDITOR, or {instead}")
    elif not webbrowser.open(hit.url) and click.launch(hit.url):
        raise PhrasedexError(f"found no program that opens {hit.url}; set $BROWSER or $EDITOR, or {instead}")
