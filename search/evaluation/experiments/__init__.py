"""Which system is better? Running systems, comparing them and reporting."""
