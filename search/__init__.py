"""Which documents answer a query, and how good was the answer?"""
