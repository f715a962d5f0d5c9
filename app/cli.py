"""The `phrasedex` command: finds a subcommand, and turns a user's error into one line."""

from __future__ import annotations

import atexit
import gc
import importlib
import io
import os
import sys
from typing import Any

import click

from phrasedex import __version__
from phrasedex.base.errors import PhrasedexError, describe_os_error

from .commands.headings import format_options
from .terminal import note, noting_warnings
from .wildcards import expand_paths_of

_EXPANDS_PATHS = os.name == "nt"

# Each command's module, which is imported only when the command is run.
COMMANDS = {
    "demo": "demo",
    "index": "indexing",
    "search": "searching",
    "show": "showing",
    "analyze": "analyzing",
    "chunk": "chunking",
    "run": "experiments",
    "eval": "evaluating",
    "experiment": "experiments",
    "compare": "evaluating",
    "train": "training",
    "concepts": "concepts",
    "serve": "serving",
    "mcp": "serving",
    "sources": "sources",
    "info": "maintenance",
    "check": "maintenance",
    "repair": "maintenance",
    "remove": "maintenance",
    "compact": "maintenance",
    "upgrade": "maintenance",
    "export": "maintenance",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(
            importlib.import_module(f"phrasedex.commands.{COMMANDS[cmd_name]}"), f"{cmd_name}_command"
        )
        if not isinstance(command, click.Group):
            command.format_options = format_options  # type: ignore[method-assign]
        if _EXPANDS_PATHS:
            expand_paths_of(command)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with noting_warnings():
            try:
                return super().invoke(ctx)
            except PhrasedexError as error:
                note(f"error: {error}")
            except MemoryError:
                note("error: out of memory")
            except KeyboardInterrupt:
                note("interrupted")
                ctx.exit(130)
            except BrokenPipeError:  # the reader, such as `head`, has seen enough
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                ctx.exit(0)
            except OSError as error:
                note(f"error: {f'{error.filename}: ' if error.filename else ''}{describe_os_error(error)}")
        raise click.exceptions.Exit(1)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="phrasedex")
def commands() -> None:
    """Search documents by their words and noun phrases, and run retrieval experiments."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Most objects are modules and models, which live to the end. Collecting among them would be a tenth of a search.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    commands(prog_name="phrasedex", windows_expand_args=False)
