"""What does the user see of an answer? Hits, snippets, facets and completions."""
