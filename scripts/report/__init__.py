"""Print the tables of the manual, and draw its figures."""
