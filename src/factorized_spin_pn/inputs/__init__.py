"""Check what a user passes, and convert it to plain numbers in pycbc's units."""
