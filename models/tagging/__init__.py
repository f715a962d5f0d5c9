"""The part-of-speech tagger and the chunker: linear models over windows of tokens."""
