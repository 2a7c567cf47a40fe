"""Compute mismatches between approximants, for one binary or for a table of them."""
