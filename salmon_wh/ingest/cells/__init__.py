"""A file of any kind as sheets of text cells."""
