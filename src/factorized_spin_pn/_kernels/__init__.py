"""The compiled loops: `recording` feeds them, numerics/ is their C, and binding/ faces Python."""
