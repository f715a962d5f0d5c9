"""Help that lists a command's everyday options first, and the others under headings."""

from __future__ import annotations

from typing import Any

import click


class HeadedOption(click.Option):
    def __init__(self, *arguments: Any, heading: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.heading = heading


def format_options(ctx: click.Context, formatter: click.HelpFormatter) -> None:
    sections: dict[str, list[tuple[str, str]]] = {"Options": []}
    for each in ctx.command.get_params(ctx):
        if isinstance(each, click.Option) and (record := each.get_help_record(ctx)):
            sections.setdefault(each.heading if isinstance(each, HeadedOption) else "Options", []).append(
                record
            )
    for heading, records in sections.items():
        with formatter.section(heading):
            formatter.write_dl(records)
