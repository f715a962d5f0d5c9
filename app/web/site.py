"""The Flask application: its guards, its static page and its routes."""

from __future__ import annotations

import ipaddress
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import BadRequest, HTTPException

from phrasedex.base.errors import ClusterError, FileError, PhrasedexError

from .._latest import LatestSearcher
from .api import create_api
from .originals import send_original
from .parameters import expect, named_text
from .reading import create_reading_api
from .served import Latest

LOCAL_NAMES = ("127.0.0.1", "localhost", "::1")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-DNS-Prefetch-Control": "off",
    "Cache-Control": "no-cache",
}


def _is_allowed(host: str, names: set[str]) -> bool:
    """A page elsewhere can point its own name at this machine, but it cannot be an address."""
    name = (host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]).lower()
    if names & {"0.0.0.0", "::"}:
        with suppress(ValueError):
            return bool(ipaddress.ip_address(name))
    return name in names


def create_site(index: Path | LatestSearcher, host_names: Iterable[str] = ()) -> Flask:
    site = Flask(__name__, static_folder=Path(__file__).parent / "static")
    names = {*LOCAL_NAMES, *map(str.lower, host_names)}
    current = Latest(index if isinstance(index, LatestSearcher) else LatestSearcher(index))
    site.register_blueprint(create_api(current), url_prefix="/api")
    site.register_blueprint(create_reading_api(current), url_prefix="/api")

    @site.before_request
    def check_host() -> None:
        if not _is_allowed(request.headers.get("Host", ""), names):
            raise BadRequest("the Host header names another site; start the server with --allow-host NAME")

    @site.after_request
    def add_headers(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)  # an original has a stricter policy
        return response

    @site.get("/")
    def page() -> Response:
        return site.send_static_file("index.html")

    @site.get("/original")
    def original() -> Response:
        expect("id")
        served = current()
        return send_original(served, named_text(served))

    @site.errorhandler(PhrasedexError)
    def refuse(error: PhrasedexError) -> tuple[Response, int]:
        if isinstance(error, FileError):
            return jsonify(error=f"the index is {error.reason}"), 500
        return jsonify(error=str(error)), 503 if isinstance(error, ClusterError) else 400

    @site.errorhandler(HTTPException)
    def explain(error: HTTPException) -> tuple[Response, int]:
        return jsonify(error=error.description), error.code or 500

    return site
