"""The measurements of docs/accuracy.md. `python scripts/accuracy_report.py` runs them all."""
