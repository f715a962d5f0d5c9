"""Where are the noun phrases? Five ways to find them."""
