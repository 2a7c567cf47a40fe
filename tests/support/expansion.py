"""Re-expand the package's formulas in v, by running them with 300 digits at tiny v."""

import mpmath

from factorized_spin_pn.theory.bodies import Bodies

mp = mpmath.mp.clone()
mp.dps = 300
for name in ("log", "exp", "expm1", "sin", "cos", "atan"):  # NumPy calls methods of these names
    setattr(mp.mpf, name.replace("atan", "arctan"), lambda x, name=name: getattr(mp, name)(x))


def precise_bodies(ratio, chi1, chi2):
    ratio = mp.mpf(ratio)
    return Bodies(ratio / (1 + ratio), 1 / (1 + ratio), mp.mpf(chi1), mp.mpf(chi2))


def expand(function, model, bodies, order, log_every):
    """{(k, j): coefficient of v^k log(v)^j} of ``function(orbit)``, with j <= k / log_every."""
    terms = [(k, j) for k in range(order + 1) for j in range(k // log_every + 1)]
    orbits = [model.orbit(bodies, mp.mpf(1e-50) * 3**n) for n in range(len(terms))]
    basis = mp.matrix([[x.v**k * mp.log(x.v) ** j for k, j in terms] for x in orbits])
    solution = mp.lu_solve(basis, mp.matrix([function(x) for x in orbits]))
    return dict(zip(terms, solution, strict=True))
