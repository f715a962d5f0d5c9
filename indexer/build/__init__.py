"""How do documents become segments? Drafts, the workers that make them, and merging."""
