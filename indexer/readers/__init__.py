"""Files to documents: one reader for each format, and the choice among them."""

from .base import ReadOptions, SourceFile
from .formats import FAMILIES, FORMATS
from .isolation import read_documents

__all__ = ["FAMILIES", "FORMATS", "ReadOptions", "SourceFile", "read_documents"]
