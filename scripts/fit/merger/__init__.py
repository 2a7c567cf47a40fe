"""The fit of the remnant, the quasinormal frequencies and the merger."""
