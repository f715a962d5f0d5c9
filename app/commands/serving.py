"""`serve` and `mcp`."""

from __future__ import annotations

import logging
from contextlib import ExitStack
from pathlib import Path

import click

from phrasedex.base.errors import PhrasedexError, describe_os_error, import_extra

from ..locating import locate
from ..terminal import note
from .options import index_option, named_index_option

_THREADS = 4
_MAX_REQUEST_BYTES = 64 << 10


@click.command("serve")
@named_index_option
@click.option("--watch", is_flag=True, help="Keep the index current meanwhile, as `index --watch` does.")
@click.option("--host", default="127.0.0.1", metavar="ADDRESS", help="Where to listen. Default: 127.0.0.1.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help="Default: 8000; 0 takes a free one.",
)
@click.option(
    "--allow-host", "names", multiple=True, metavar="NAME", help="Another name that browsers may reach it by."
)
def serve_command(folder: Path | None, watch: bool, host: str, port: int, names: tuple[str, ...]) -> None:
    """Serve a search page and its JSON API. Both are read-only, and neither has a login."""
    import_extra("flask", "web", "serve")
    waitress = import_extra("waitress", "web", "serve")
    from ..web.site import LOCAL_NAMES, create_site

    folder = folder or locate(may_use_default=not watch)
    site = create_site(folder, [host, *names])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # waiting requests are no fault
    try:
        server = waitress.create_server(
            site,
            host=host,
            port=port,
            threads=_THREADS,
            max_request_header_size=_MAX_REQUEST_BYTES,
            max_request_body_size=1024,
        )
    except (OSError, ValueError) as error:
        reason = describe_os_error(error) if isinstance(error, OSError) else "not an address"
        raise PhrasedexError(
            f"cannot listen on {host}, port {port}: {reason}; try another --host or --port"
        ) from error
    if host not in LOCAL_NAMES:
        note("warning: anyone who can reach this address can read every indexed document")
    bound = server.effective_port if hasattr(server, "effective_port") else server.effective_listen[0][1]
    with ExitStack() as stack:
        if watch:
            from .watching import watching_beside

            stack.enter_context(watching_beside(folder))
        note(f"serving {folder} at http://{f'[{host}]' if ':' in host else host}:{bound}/ (Ctrl-C stops it)")
        server.run()


@click.command("mcp")
@index_option
def mcp_command(folder: Path) -> None:
    """Let an assistant search and read the index, by the Model Context Protocol on standard input and output."""
    import_extra("mcp.server.mcpserver", "mcp", "mcp")
    from ..assistant import create_server

    create_server(folder).run("stdio")
