"""The commands of README.md in this folder."""
