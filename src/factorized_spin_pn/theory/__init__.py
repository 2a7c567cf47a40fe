"""The physics, in units of G = c = M = 1.

Every function here uses arithmetic and NumPy ufuncs alone, with no branch on a value. The same
lines therefore serve floats, arrays, and the recorder that hands them to the compiled loops.
"""
