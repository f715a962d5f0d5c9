"""On Windows the shell expands nothing, so `*.md` and `~` are expanded here, in paths alone.

Click would expand every argument, the pattern of `--include *.md` and the query `pump*` too.
"""

from __future__ import annotations

import glob
import os
from pathlib import Path
from typing import Any

import click


def expand_paths_of(command: click.Command) -> None:
    for parameter in command.params:
        if isinstance(parameter.type, click.Path):
            _expand_values_of(parameter)
    for subcommand in getattr(command, "commands", {}).values():
        expand_paths_of(subcommand)


def _expand_values_of(parameter: click.Parameter) -> None:
    def cast(context: click.Context, value: Any) -> Any:
        if isinstance(value, (tuple, list)):
            value = [match for each in value for match in _matches(each)]
        elif isinstance(value, str):
            value, *others = _matches(value)
            if others:
                raise click.BadParameter("the pattern matches several files", context, parameter)
        return type(parameter).type_cast_value(parameter, context, value)

    parameter.type_cast_value = cast  # type: ignore[method-assign, assignment]


def _matches(pattern: str | Path) -> list[str]:
    path = os.path.expandvars(os.path.expanduser(pattern))  # noqa: PTH111
    return [path] if os.path.lexists(path) else sorted(glob.glob(path, recursive=True)) or [path]  # noqa: PTH207
