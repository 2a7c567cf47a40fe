"""The published physics, in units of G = c = M = 1. "The paper" is Pan et al. (2011).

What the waveform needs is written with arithmetic and NumPy's elementary functions alone, and never
branches on a value. The same lines then serve floats, arrays, and the recorder that hands them to
the compiled loops.
"""
