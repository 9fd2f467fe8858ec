# SPDX-License-Identifier: GPL-3.0-or-later
"""Each preset flies its controller's stand-in, in simulated time, judged by the true angles."""

from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint.devices.probe import SimulatedProbe
from gnuradio.satpoint.devices.survey import Survey
from gnuradio.satpoint.geometry.angles import separation_deg, to_angles
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.presets import PRESETS
from gnuradio.satpoint.simulation.rotator import Flaws
from pytest import approx

from benchmarks.skies import pass_peaking_at
from tests.support.firmware import DiscoveryDriveController, K3ngController, SatnogsController
from tests.support.mast import FirmwareMast

# The stand-ins have no backlash.
K3NG = replace(PRESETS["k3ng"], backlash=0.0)
G5500 = replace(PRESETS["g5500"], backlash=0.0)
STATIONS = {
    "k3ng": (K3NG, lambda: K3ngController((300, 10))),
    "k3ng 0:450": (G5500, lambda: K3ngController((200, 10), az_range=(0, 450))),
    "k3ng 0:360": (
        replace(G5500, az_range=(0, 360)),
        lambda: K3ngController((200, 10), az_range=(0, 360)),
    ),
    "satnogs": (PRESETS["satnogs"], SatnogsController),
    "discovery-drive": (PRESETS["discovery-drive"], DiscoveryDriveController),
    "later discovery-drive": (
        PRESETS["discovery-drive"],
        lambda: DiscoveryDriveController(later_firmware=True),
    ),
}


def station(name):
    mount, make_firmware = STATIONS[name]
    return FirmwareMast(mount, make_firmware())


def fly(mast, path, seconds):
    """Follow a pass from where the clock stands, and return the error in each second."""

    def pointing(time):
        return Pointing(
            *to_angles(path.vector_at(time)), time, path=path, visible=time >= path.start
        )

    mast.pointing = pointing
    errors_deg = []
    for _ in range(seconds):
        angles = mast.run(1)
        errors_deg.append(separation_deg(*angles, *to_angles(path.vector_at(mast.time))))
    return np.array(errors_deg)


def is_within_limits(mast):
    low_deg, high_deg = mast.mount.az_range
    least_deg, most_deg = mast.firmware.az_travelled
    return low_deg - 1 <= least_deg and most_deg <= high_deg + 1


@pytest.mark.parametrize("course_deg", [80, 260])
@pytest.mark.parametrize(
    ("name", "most_rms_deg"),
    [
        ("k3ng", 1.5),
        ("k3ng 0:450", 1.5),
        ("k3ng 0:360", 1.5),
        ("satnogs", 0.35),
        ("discovery-drive", 0.7),
        ("later discovery-drive", 0.5),
    ],
)
def test_a_whole_pass_is_flown(name, most_rms_deg, course_deg):
    path = pass_peaking_at(50, course_deg)
    mast = station(name)
    mast.time = path.start - 100
    fly(mast, path, 100)
    errors_deg = fly(mast, path, 560)
    assert np.sqrt(np.mean(errors_deg**2)) < most_rms_deg
    assert is_within_limits(mast)
    assert not mast.faults


@pytest.mark.parametrize("name", ["k3ng", "k3ng 0:450", "satnogs", "discovery-drive"])
def test_a_reset_in_a_slew_is_ridden_out(name):
    mast = station(name).aim(100, 40)
    mast.run(5)
    mast.firmware.reset()
    assert separation_deg(*mast.run(90), 100, 40) < 2
    assert not mast.faults


@pytest.mark.parametrize(
    ("name", "most_deg"),
    [("k3ng", 1), ("satnogs", 14), ("discovery-drive", 3), ("later discovery-drive", 3)],
)
def test_a_stop_stops(name, most_deg):
    mast = station(name).aim(80, 60)
    before_deg = mast.run(4)[0]
    mast.controller.stop()
    assert mast.run(15)[0] == approx(before_deg, abs=3)
    assert mast.firmware.az_travelled[1] - before_deg < most_deg
    assert mast.states[-1] == "stopped"
    assert not mast.faults


@pytest.mark.parametrize(
    ("mount", "firmware", "bearings_deg"),
    [
        (K3NG, lambda: K3ngController((610, 20)), (250, 330)),
        (K3NG, lambda: K3ngController((250, 20)), (250, 330)),
        (G5500, lambda: K3ngController((430, 20), az_range=(0, 450)), (75, 125)),
        (PRESETS["discovery-drive"], lambda: DiscoveryDriveController((340, 20)), (340, 400)),
    ],
)
def test_a_start_on_an_unknown_turn_ends_on_the_target(mount, firmware, bearings_deg):
    mast = FirmwareMast(mount, firmware())
    first_deg, last_deg = bearings_deg
    mast.pointing = lambda time: Pointing(min(first_deg + 2 * time, last_deg) % 360, 20)
    assert separation_deg(*mast.run(150), last_deg, 20) < 2
    assert mast.positions[-1].mount_az == approx(mast.angles[0], abs=1.5)
    assert is_within_limits(mast)
    assert not mast.faults


def test_k3ng_is_never_sent_to_360_on_a_mount_with_one_turn():
    mast = station("k3ng 0:360")
    mast.controller.go_to((360, 10))
    assert mast.run(40)[0] == approx(359, abs=3)
    assert not mast.faults


def test_a_discovery_drive_is_never_sent_the_goal_that_unwinds_it():
    mast = station("discovery-drive")
    mast.controller.park()
    mast.run(5)
    assert mast.moves == [(0.6, 0)]


class Measured:
    """A firmware stand-in behind the interface of the simulated rotator."""

    flaws = Flaws()

    def __init__(self, mount, firmware):
        self.read = firmware.read
        self.stop = firmware.stop
        self.elapsed_s = 0.0
        self._mount = mount
        self._firmware = firmware

    def move(self, az, el):
        self._firmware.move(self._mount.profile.azimuth_on_the_wire(az), el)

    def advance(self, seconds):
        self.elapsed_s += seconds
        self._firmware.advance(seconds)


@pytest.mark.parametrize(
    ("mount", "firmware", "az_rate_deg_s"),
    [
        (K3NG, lambda: K3ngController((180, 0)), 6),
        (K3NG, lambda: K3ngController((625, 10)), 6),
        (K3NG, lambda: K3ngController((355, 10)), 6),
        (PRESETS["satnogs"], SatnogsController, 7),  # it never reaches full speed in 13 degrees
        (PRESETS["discovery-drive"], DiscoveryDriveController, 6.5),  # nor does this
    ],
)
def test_measure_makes_only_small_moves(mount, firmware, az_rate_deg_s):
    firmware = firmware()
    start_deg = firmware.angles[0]
    if mount is K3NG:
        firmware.reset()
        firmware.advance(1.1)
    survey = Survey(SimulatedProbe(Measured(mount, firmware)), mount)
    figures = survey.run(survey.plan())
    assert figures.az.rate_deg_s == approx(az_rate_deg_s, rel=0.15)
    assert figures.delay_s < 0.6
    assert firmware.az_travelled == approx((start_deg, start_deg), abs=15)
