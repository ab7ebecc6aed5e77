"""Errors in the raw data, carried through the views to the brood table."""
