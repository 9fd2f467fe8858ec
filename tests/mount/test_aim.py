# SPDX-License-Identifier: GPL-3.0-or-later
"""Floors, and what the mount does at its stop."""

import math

import numpy as np
import pytest
from gnuradio.satpoint.geometry.angles import separation_deg
from gnuradio.satpoint.geometry.attitude import Attitude
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.aim import Aim
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.pointing_model import PointingModel
from pytest import approx

from tests.support.bench import Bench

RISING = Path(0.0, 1.0, np.full(301, 90.0), np.linspace(0, 30, 301))


def aimed(mount, pointing, axes):
    aim = Aim(mount)
    aim.prepare(pointing, pointing.time, axes)
    return aim.at(pointing, pointing.time, axes, 0.0)


@pytest.mark.parametrize("path", [RISING, None])
@pytest.mark.parametrize(
    ("el", "up", "roll", "expected"),
    [(0, 0, 0, 10), (0, 3, 0, 10), (9, 3, 0, 12), (11, -3, 0, 10), (0, 0, 4, 14), (0, 0, -4, 10)],
)
def test_the_floor_is_applied_once(path, el, up, roll, expected):
    pointing = Pointing(90.0, float(el + up), el * 10.0, path=path, attitude=Attitude(0, 0, roll))
    assert aimed(Mount(floor=10), pointing, None) == approx((90, expected), abs=0.01)
    flipping = Mount((200, 360), (0, 180), floor=10)
    assert aimed(flipping, pointing, None) == approx((270, 180 - expected), abs=0.01)


def test_an_offset_counts_from_the_target_and_not_from_the_limit():
    assert aimed(Mount(el_range=(10, 90)), Pointing(90.0, 3.0, 0.0, path=RISING), None) == (90, 10)
    mount = Mount((0, 87))
    assert aimed(mount, Pointing(88.0, 0.0, 0.0, path=RISING), None) == approx((87, 0))
    assert aimed(mount, Pointing(85.0, 0.0, 0.0, path=RISING), None) == approx((85, 0))


@pytest.mark.parametrize(("el_zero", "top"), [(-5, 160), (0, 170), (3, 176)])
def test_the_lower_limit_holds_on_the_flipped_side(el_zero, top):
    mount = Mount((0, 90), (10, 180), model=PointingModel(el_zero=el_zero))
    assert Bench(mount, (10, 150)).run(Pointing(190, 0), 15) == (10, top)
    assert mount.legal((10, 180)) == mount.narrowed((0, 450), (0, 180), 1).legal((10, 180))
    assert (mount.allows((10, top)), mount.allows((10, top + 0.1))) == (True, False)
    assert sum(mount.travel.el) == 180


def fly(pointing, seconds, mount=None, read_back=True):
    """Mount azimuths, a second apart."""
    bench = Bench(mount or Mount(), (358, 20), read_back)
    return np.array([bench.run(pointing, 1.0, 0.5)[0] for _ in range(seconds)])


def swaying(amplitude_deg, centre_deg=0.0, period_s=10.0):
    return lambda t: centre_deg - amplitude_deg * math.sin(math.tau * t / period_s)


@pytest.mark.parametrize("nudge", [None, 1.0])
@pytest.mark.parametrize("mount", [Mount(), Mount(el_range=(0, 180)), Mount(el_range=(20, 20))])
def test_it_waits_at_the_stop_for_a_target_that_sways_in_the_beam(mount, nudge):
    az = swaying(4.5)
    assert fly(lambda t: Pointing(az(t) % 360, 20, nudge=nudge), 100, mount).min() > 354


def test_a_yawing_deck_is_not_taken_for_a_circling_one():
    heading = swaying(-4.5, period_s=4.0)

    def pointing(time):
        rate = (heading(time + 0.01) - heading(time)) / 0.01
        deck = Attitude(heading(time))
        return Pointing(0, 20, time, attitude=deck, attitude_rates=Attitude(rate * (time > 0)))

    assert fly(pointing, 40).min() > 350


@pytest.mark.parametrize("read_back", [True, False])
def test_a_sway_wider_than_the_beam_costs_one_whole_turn(read_back):
    az = swaying(9.0)
    azimuths = fly(lambda t: Pointing(az(t) % 360, 20), 300, read_back=read_back)
    assert np.ptp(azimuths[80:]) < 10
    assert np.abs(np.diff(azimuths)).sum() < 360 + 30 * 2 * 9


def test_an_unwinding_is_finished_before_it_is_undone():
    azimuths = fly(lambda t: Pointing(10 if 2 < t < 8 else 350, 20), 140)
    assert (azimuths.min() < 15, azimuths[-1]) == (True, 350)


def test_another_target_ends_an_unwinding():
    azimuths = fly(lambda t: Pointing(358 if t < 2 else 10 if t < 8 else 300, 20), 25)
    assert (azimuths.min(), azimuths[-1]) == (300, 300)


@pytest.mark.parametrize(("nudge", "share"), [(None, 1.0), (1.0, 0.1)])
def test_it_unwinds_once_waiting_has_cost_as_much(nudge, share):
    mount = Mount(az_rate=30)
    azimuths = fly(lambda t: Pointing(358 if t < 2 else 4, 20, nudge=nudge), 260, mount)
    loss_db = 12 * (separation_deg(0, 20, 4, 20) / 10) ** 2
    assert np.argmax(azimuths < 350) == approx(2 + share * 30 * 356 / 30 / loss_db, abs=2)
    assert azimuths[-1] == 4


def test_the_first_command_goes_to_the_exact_position():
    assert fly(Pointing(2, 20), 70)[-1] == 2
