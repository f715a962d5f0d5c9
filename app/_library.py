"""The library's public names."""

from phrasedex.base.errors import PhrasedexError, PhrasedexWarning
from phrasedex.indexer.document import Document
from phrasedex.search.ranking.settings import Ranking
from phrasedex.search.results.hits import Hit

from ._functions import analyze, evaluate
from ._index import Index

__all__ = ["Document", "Hit", "Index", "PhrasedexError", "PhrasedexWarning", "Ranking", "analyze", "evaluate"]
