"""Reading and writing files: users' text in any encoding, and our own arrays."""
