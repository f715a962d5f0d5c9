"""How well does each document answer? BM25, cosine, and a file for each stage."""
