"""From what a user passes to checked doubles: parameters, spellings, units and refusals."""
