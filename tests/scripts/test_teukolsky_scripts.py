"""The commands behind the Teukolsky fit and docs/extreme_mass_ratios.md."""

import numpy as np
from scripts.fit import teukolsky as calibrate
from scripts.report import teukolsky as teukolsky_report
from support.data import ROOT

from factorized_spin_pn import kerr
from factorized_spin_pn.models import teukolsky_fit


def test_fitting_our_own_values_gives_back_the_stored_table():
    x, spin = calibrate.grid()
    v = x * kerr.last_stable_orbit(spin)
    modes = [kerr.mode(*mode, v, spin, "teukolsky") for mode in calibrate.FITTED_MODES]
    orbits = {"v": v, "spin": spin, "modes": np.stack(modes, axis=-1)}
    orbits |= {"infinity": kerr.flux(v, spin, "teukolsky"), "horizon": kerr.horizon_flux(v, spin)}
    fits, stored = dict(calibrate.fits(orbits)), teukolsky_fit._fits()
    assert fits.keys() == stored.keys()
    elsewhere = calibrate.scatter()
    for name, fit in fits.items():
        assert abs(fit(*elsewhere) - stored[name](*elsewhere)).max() < 1e-7, name
        assert calibrate.block(name, stored[name]) in teukolsky_fit.TABLE.read_text()


def test_the_page_holds_the_tables_that_are_printed(external, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["teukolsky", "--external", str(external)])
    teukolsky_report.main()
    rows = set(capsys.readouterr().out.splitlines())
    page = (ROOT / "docs" / "extreme_mass_ratios.md").read_text(encoding="utf-8")
    assert len(rows) > 15
    assert rows - set(page.splitlines()) == set()
