"""What does this text say? Tokens, tags, noun phrases and their trees. Nothing here knows of an index."""
