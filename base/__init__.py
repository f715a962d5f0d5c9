"""What does every layer need? Errors, array helpers, decoding, compression and array files."""
