"""The figures and tables of docs/paper.md, which scripts/paper_figures.py draws and prints."""
