"""Which files does an index follow, and which of them have changed?"""
