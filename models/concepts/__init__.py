"""What a document is about: LinkIT's groups and links, and ranked keyphrases."""
