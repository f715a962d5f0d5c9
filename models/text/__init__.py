"""Which words does this text hold? Tokens, their forms, the words that are indexed, and their links."""
