"""The inspiral models, each beside the numbers that were fitted for it."""
