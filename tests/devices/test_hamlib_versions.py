# SPDX-License-Identifier: GPL-3.0-or-later
import Hamlib
import pytest
from gnuradio.satpoint.devices.errors import RefusedError
from gnuradio.satpoint.devices.hamlib_driver import HamlibRotator
from gnuradio.satpoint.settings.connection import Connection


def test_a_refusal_has_its_reason_where_hamlib_has_no_rigerror2(monkeypatch):
    monkeypatch.delattr(Hamlib, "rigerror2", raising=False)
    monkeypatch.setattr(Hamlib, "rigerror", lambda _: "Invalid parameter\nrot_open called\n")
    rotator = HamlibRotator(Connection("rotator", model=1))
    rotator.open()
    with pytest.raises(RefusedError, match=r"^Invalid parameter$"):
        rotator.move(0.0, -45.0)
    rotator.close()
