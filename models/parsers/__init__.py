"""Phrase parsers: which word of a noun phrase modifies which?"""
