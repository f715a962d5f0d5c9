"""Phrasedex: a local search engine that indexes noun phrases, and a bench for retrieval experiments."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = ["Document", "Hit", "Index", "PhrasedexError", "PhrasedexWarning", "Ranking", "analyze", "evaluate"]

if TYPE_CHECKING:
    from ._library import Document, Hit, Index, PhrasedexError, PhrasedexWarning, Ranking, analyze, evaluate
else:

    def __getattr__(name: str) -> object:
        """The names above are imported on first use, so that a command loads only what it needs."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("._library", __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
