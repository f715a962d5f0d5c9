"""A small model-written collection for `phrasedex demo`. See README.md here."""

from pathlib import Path

DOCUMENTS = Path(__file__).parent / "documents"
TOPICS = Path(__file__).parent / "topics.tsv"
QRELS = Path(__file__).parent / "qrels.txt"
