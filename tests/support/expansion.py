"""Re-expand the package's formulas in v, by running them with 300 digits at tiny v."""

import mpmath

from factorized_spin_pn.theory.bodies import Bodies

mp = mpmath.mp.clone()
mp.dps = 300
for name in ("log", "exp", "expm1", "sin", "cos", "atan"):  # NumPy calls methods of these names
    setattr(mp.mpf, name.replace("atan", "arctan"), lambda x, name=name: getattr(mp, name)(x))


def precise_bodies(ratio, chi1, chi2, *matter):
    ratio = mp.mpf(ratio)
    return Bodies(ratio / (1 + ratio), 1 / (1 + ratio), *map(mp.mpf, (chi1, chi2, *matter)))


def expand(function, model, bodies, order, log_every):
    """{(k, j): coefficient of v^k log(v)^j} of ``function(orbit)``, with j <= k / log_every."""
    terms = [(k, j) for k in range(order + 1) for j in range(k // log_every + 1)]
    orbits = [model.orbit(bodies, mp.mpf(1e-50) * 3**n) for n in range(len(terms))]
    basis = mp.matrix([[x.v**k * mp.log(x.v) ** j for k, j in terms] for x in orbits])
    solution = mp.lu_solve(basis, mp.matrix([function(x) for x in orbits]))
    return dict(zip(terms, solution, strict=True))


def expand_matter(function, model, bodies, first, count):
    """The coefficients of v^first and on, in what matter changes in log ``function`` at fixed v.

    ``function`` takes the bodies and the orbit. These orders must be free of logarithms.
    """

    def change(u):
        orbit, bare = model.orbit(bodies, u), bodies.without_matter
        for _ in range(3):
            other = model.orbit(bare, u)
            u += (orbit.v**3 - other.v**3) / other.frequency_slope
        ratio = function(bodies, orbit) / function(bare, model.orbit(bare, u))
        return orbit.v, (ratio - 1) / orbit.v**first

    speeds, values = zip(*(change(mp.mpf(1e-30) * 3**n) for n in range(count)), strict=True)
    basis = mp.matrix([[v**k for k in range(count)] for v in speeds])
    return [float(c) for c in mp.lu_solve(basis, mp.matrix(values))]
