"""The measurements of docs/speed.md. `python scripts/benchmark.py` runs them all."""
