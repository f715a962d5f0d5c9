"""Feng and Croft's extractor: delimiters cut text into candidates, and a Markov model finds phrases in them."""
