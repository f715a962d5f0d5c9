"""Segments as memory-mapped arrays, and the files that tie them into an index. See docs/index-format.md."""
