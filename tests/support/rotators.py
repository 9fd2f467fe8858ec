# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of the rotator block share."""

from pathlib import Path

from pytest import approx

from tests.support.flowgraph import post
from tests.support.processes import children


def reaches(rotator, position, az, el):
    post(rotator, "pointing", az=az, el=el)
    return position.next(lambda p: (p["az"], p["el"]) == approx((az, el), abs=0.51))


def driver_process(emulator):
    """The child of this process that was told the emulator's address."""
    for pid in children():
        if emulator.address.encode() in Path(f"/proc/{pid}/cmdline").read_bytes():
            return pid
    raise AssertionError("no driver process")
