"""`serve` and `mcp`."""

from __future__ import annotations

import sys
from contextlib import ExitStack
from pathlib import Path

import click

from phrasedex.base.errors import import_extra

from .._latest import LatestSearcher
from .._searchers import cluster_at
from ..locating import locate
from ..terminal import note
from .options import POSITIVE, index_option, indexes_option, scheduler_option

_MOST_JOBS = 4


@click.command("serve")
@indexes_option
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
@click.option(
    "--jobs",
    type=POSITIVE,
    metavar="N",
    help=f"Processes that answer, on Linux. Default: one a core, up to {_MOST_JOBS}.",
)
@scheduler_option
def serve_command(
    folders: tuple[Path, ...],
    watch: bool,
    host: str,
    port: int,
    names: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Serve a search page and its JSON API. Both are read-only, and neither has a login."""
    for module in ("flask", "waitress"):
        import_extra(module, "web", "serve")
    from phrasedex.indexer.build.pools import default_jobs

    from ..web.server import Server, taking_turns
    from ..web.site import LOCAL_NAMES, create_site

    folders = folders or (locate(may_use_default=not watch),)
    with ExitStack() as stack:
        cluster = stack.enter_context(cluster_at(scheduler))
        site = create_site(LatestSearcher(*folders, cluster=cluster), [host, *names])
        # With a cluster, threads mostly wait, and need no turns.
        server = Server(site if cluster else taking_turns(site), host, port)
        if host not in LOCAL_NAMES:
            note("warning: anyone who can reach this address can read every indexed document")
        # A cluster's client has threads, and so cannot be forked.
        if cluster is None and sys.platform == "linux":
            stack.enter_context(server.with_helpers((jobs or min(default_jobs(), _MOST_JOBS)) - 1))
        for folder in dict.fromkeys(folders) if watch else ():
            from .watching import watching_beside

            stack.enter_context(watching_beside(folder))
        address = f"http://{f'[{host}]' if ':' in host else host}:{server.port}/"
        note(f"serving {', '.join(map(str, folders))} at {address} (Ctrl-C stops it)")
        server.run()


@click.command("mcp")
@index_option
def mcp_command(folder: Path) -> None:
    """Let an assistant search and read the index, by the Model Context Protocol on standard input and output."""
    import_extra("mcp.server.mcpserver", "mcp", "mcp")
    from ..assistant import create_server

    create_server(folder).run("stdio")
