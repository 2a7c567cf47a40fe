"""The fit of the terms in nu of the model `teukolsky`."""
