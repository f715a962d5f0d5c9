"""Pictures to text, through the Tesseract program."""

from __future__ import annotations

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

from phrasedex.base.errors import FileError, describe_os_error

from .limits import CLOCK

_SECONDS_A_PAGE = 120
_MOST_LANGUAGES = 4  # each one slows it down


def recognized_pages(picture: bytes, path: Path, most_pages: int = 1) -> list[str]:
    """`picture` must be in an image format: Tesseract takes anything else for a list of files to open."""
    program = shutil.which("tesseract")
    if program is None:
        raise _passing(path, "--ocr needs the Tesseract program (`tesseract`), which is not installed")
    seconds = _SECONDS_A_PAGE * most_pages
    CLOCK.allow(seconds)
    try:
        done = subprocess.run(
            [program, "stdin", "stdout", *_language_option(program)],
            input=picture,
            capture_output=True,
            timeout=seconds,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},  # the workers fill the cores already
        )
    except subprocess.TimeoutExpired:
        raise FileError(path, f"Tesseract did not finish within {seconds} seconds") from None
    except OSError as error:
        raise _passing(path, f"cannot run Tesseract: {describe_os_error(error)}") from error
    if done.returncode:
        complaints = done.stderr.decode(errors="replace").strip().splitlines() or ["it gave no reason"]
        if b"Failed loading language" in done.stderr:
            raise _passing(path, "Tesseract has no language data installed")
        raise FileError(path, f"Tesseract could not read it: {complaints[0]}")
    text = done.stdout.decode(errors="replace").replace("\r\n", "\n")
    return [page.strip() for page in text.removesuffix("\f").split("\f")]


def _passing(path: Path, reason: str) -> FileError:
    error = FileError(path, reason)
    error.is_passing = True
    return error


@cache
def _language_option(program: str) -> list[str]:
    """A few installed languages were chosen by their user. Many came as a bundle, and leave it at English."""
    listing = subprocess.run([program, "--list-langs"], capture_output=True, text=True, timeout=30).stdout
    languages = [name for name in listing.splitlines()[1:] if name not in ("osd", "equ", "snum")]
    return ["-l", "+".join(languages)] if 0 < len(languages) <= _MOST_LANGUAGES else []
