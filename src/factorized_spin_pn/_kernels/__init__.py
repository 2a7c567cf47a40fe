"""The compiled loops, and the recorder that hands them formulas. No physics is written here."""
