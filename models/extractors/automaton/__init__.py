"""Serrano and Araujo's extractor: a probabilistic automaton over tags that forgives small errors."""
