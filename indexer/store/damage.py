"""The error for a file of an index that is not as it was written."""

from __future__ import annotations

import os
import shlex
from pathlib import Path

from phrasedex.base.errors import FileError, describe_os_error


def command_for(name: str, folder: Path) -> str:
    """As a user can paste it."""
    quoted = f'"{folder}"' if os.name == "nt" else shlex.quote(str(folder))
    return f"`phrasedex {name} -i {quoted}`"


def repair_advice(folder: Path) -> str:
    return f"{command_for('repair', folder)} mends the index, and keeps every document that is still whole"


class DamageError(FileError):
    def __init__(self, path: str | os.PathLike[str], reason: str, line: int | None = None) -> None:
        super().__init__(path, f"damaged: {reason.removeprefix('damaged: ')}", line)

    def __str__(self) -> str:
        return f"{super().__str__()}. {repair_advice(Path(self.path).parent)}"


def read_whole(path: Path) -> bytes:
    """A file that the index needs. One that is out of reach for now is not damaged."""
    try:
        return path.read_bytes()
    except FileNotFoundError as error:
        raise DamageError(path, "the file is missing") from error
    except OSError as error:
        raise FileError(path, describe_os_error(error)) from error
