"""The remnant, the last cycles and the ringdown, with G = c = M = 1."""
