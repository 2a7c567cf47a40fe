"""The measurements of docs/speed.md. `python -m scripts.benchmark` runs them all."""
