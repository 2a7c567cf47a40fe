"""Read tables of binaries and noise curves, and write waveforms and mismatches."""
