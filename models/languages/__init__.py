"""Which language is this, and how is it written?"""
