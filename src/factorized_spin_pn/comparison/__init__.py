"""How far our waveforms are from other approximants, for one binary or a table of them."""
