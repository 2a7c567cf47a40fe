"""Turn formulas in Python into lists of instructions for the compiled loops."""
