"""Thin adapters to other packages."""
