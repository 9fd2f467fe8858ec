# SPDX-License-Identifier: GPL-3.0-or-later
"""We read skyfield's tables without its loader, which is the truth here."""

import numpy as np
import pytest
from gnuradio.satpoint.geometry.earth import timescale
from skyfield import functions
from skyfield.api import load


@pytest.mark.parametrize("stored_otherwise", [False, True])
def test_ut1_is_skyfields_before_during_and_after_its_tables(monkeypatch, stored_otherwise):
    if stored_otherwise:
        monkeypatch.setattr(functions, "load_bundled_npy", lambda _: {})
    days = np.arange(-4000, 40_000, 37)
    ours, theirs = (each.utc(1970, 1, days) for each in (timescale.__wrapped__(), load.timescale()))
    assert ours.dut1 == pytest.approx(theirs.dut1, abs=1e-9)
    assert np.array_equal(ours.tt, theirs.tt)
