"""Make reference waveforms with other codes, and read the stored ones."""
