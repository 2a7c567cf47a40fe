"""Work done with waveforms: comparisons, tables of binaries, and pictures."""
