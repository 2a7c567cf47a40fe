"""The figures and tables of docs/paper.md, which scripts/report/paper draws and prints."""
