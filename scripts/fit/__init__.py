"""Reproduce each set of fitted numbers."""
