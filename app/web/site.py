"""The Flask application: its guards, its static page, and an index that follows new commits."""

from __future__ import annotations

import ipaddress
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import BadRequest, HTTPException

from phrasedex.base.errors import FileError, PhrasedexError
from phrasedex.indexer.store.commit import latest_generation
from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.search.searcher import Searcher

from .api import create_api

LOCAL_NAMES = ("127.0.0.1", "localhost", "::1")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class LatestSearcher:
    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._version, self._searcher = self._current_version(), Searcher(Snapshot.open(folder))

    def _current_version(self) -> object:
        """An index that was deleted and built again starts its generations afresh, so the time counts too."""
        with suppress(OSError):
            generation = latest_generation(self._folder)
            return generation, (self._folder / f"_MAIN_{generation}.toc").stat().st_mtime_ns
        return None

    def __call__(self) -> Searcher:
        with self._lock:
            if (version := self._current_version()) != self._version:
                with suppress(PhrasedexError):  # the commit that is open still answers
                    self._version, self._searcher = version, Searcher(Snapshot.open(self._folder))
            return self._searcher


def _is_allowed(host: str, names: set[str]) -> bool:
    """A page elsewhere can point its own name at this machine, but it cannot be an address."""
    name = (host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]).lower()
    if names & {"0.0.0.0", "::"}:
        with suppress(ValueError):
            return bool(ipaddress.ip_address(name))
    return name in names


def create_site(folder: Path, host_names: Iterable[str] = ()) -> Flask:
    site = Flask(__name__, static_folder=Path(__file__).parent / "static")
    names = {*LOCAL_NAMES, *map(str.lower, host_names)}
    site.register_blueprint(create_api(LatestSearcher(folder)), url_prefix="/api")

    @site.before_request
    def check_host() -> None:
        if not _is_allowed(request.headers.get("Host", ""), names):
            raise BadRequest("the Host header names another site; start the server with --allow-host NAME")

    @site.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @site.get("/")
    def page() -> Response:
        return site.send_static_file("index.html")

    @site.errorhandler(PhrasedexError)
    def refuse(error: PhrasedexError) -> tuple[Response, int]:
        return (
            (jsonify(error=f"the index is {error.reason}"), 500)
            if isinstance(error, FileError)
            else (jsonify(error=str(error)), 400)
        )

    @site.errorhandler(HTTPException)
    def explain(error: HTTPException) -> tuple[Response, int]:
        return jsonify(error=error.description), error.code or 500

    return site
