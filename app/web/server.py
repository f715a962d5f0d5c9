"""The HTTP server. One Python process uses one core, so several may answer on the same sockets."""

from __future__ import annotations

import gc
import logging
import multiprocessing
import socket
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import waitress  # type: ignore[import-untyped]

from phrasedex.base.errors import PhrasedexError, describe_os_error
from phrasedex.indexer.build.pools import follow_parent

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment

_SETTINGS = {"threads": 4, "max_request_header_size": 64 << 10, "max_request_body_size": 1024}
_TURN_SECONDS = 0.1


def taking_turns(site: WSGIApplication) -> WSGIApplication:
    """Threads that all compute slow each other down by half. A slow request holds the others up only briefly."""
    turn = threading.Lock()

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        has_turn = turn.acquire(timeout=_TURN_SECONDS)
        try:
            return site(environ, start_response)
        finally:
            if has_turn:
                turn.release()

    return answer


class Server:
    def __init__(self, site: WSGIApplication, host: str, port: int) -> None:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # waiting requests are no fault
        self._site, channels = site, dict[int, Any]()
        try:
            self._server = waitress.create_server(site, map=channels, host=host, port=port, **_SETTINGS)
        except (OSError, ValueError) as error:
            reason = describe_os_error(error) if isinstance(error, OSError) else "not an address"
            raise PhrasedexError(
                f"cannot listen on {host}, port {port}: {reason}; try another --host or --port"
            ) from error
        self._sockets: list[socket.socket] = [each.socket for each in channels.values() if each.accepting]
        self.port: int = self._sockets[0].getsockname()[1]

    @contextmanager
    def with_helpers(self, count: int) -> Iterator[None]:
        """Forked copies of this process, which end with it."""
        helpers = [multiprocessing.get_context("fork").Process(target=self._help) for _ in range(count)]
        gc.freeze()  # all that exists by now stays, so collections need not look at it, nor copy its pages
        with warnings.catch_warnings():
            # Python warns of forking beside threads, which here are all idle.
            warnings.simplefilter("ignore", DeprecationWarning)
            for helper in helpers:
                helper.start()
        try:
            yield
        finally:
            for helper in helpers:
                helper.kill()
                helper.join()

    def _help(self) -> None:
        follow_parent()
        waitress.create_server(self._site, sockets=self._sockets, **_SETTINGS).run()

    def run(self) -> None:
        self._server.run()
