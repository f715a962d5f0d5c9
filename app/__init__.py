"""Phrasedex: a local search engine that indexes noun phrases, and a bench for retrieval experiments."""

from phrasedex.indexer.document import Document
from phrasedex.models.errors import PhrasedexError, PhrasedexWarning
from phrasedex.search.hits import Hit
from phrasedex.search.ranking import Ranking

from ._functions import analyze, evaluate
from ._index import Index

__version__ = "0.1.0"
__all__ = ["Document", "Hit", "Index", "PhrasedexError", "PhrasedexWarning", "Ranking", "analyze", "evaluate"]
