"""From a checked binary to a time series or a spectrum. Plain doubles, in SI units."""
