"""Chan's extractor of maximal noun phrases: boundary probabilities, then learned corrections. It knows no language."""
