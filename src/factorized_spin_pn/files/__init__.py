"""What is read and written: tables of binaries, noise curves and waveforms."""
