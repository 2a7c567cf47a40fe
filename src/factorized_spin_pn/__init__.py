"""Factorized post-Newtonian inspirals of black holes with aligned spins."""

__version__ = "0.1.0"
