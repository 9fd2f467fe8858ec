# SPDX-License-Identifier: GPL-3.0-or-later
"""Noise never moves a mast, and a sensor that cannot be believed is a fault of its own."""

import itertools

import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.presets import PRESETS
from pytest import approx

from tests.support.mast import Habits, Mast


def resting(mount=Mount(), habits=Habits(), seed=0):  # noqa: B008
    mast = Mast(mount, (100, 30), habits, poll_s=0.3, seed=seed).aim(100, 30)
    mast.run(6)
    return mast


def break_sensor(mast, how):
    mast.sensor = {
        "random": lambda: mast.random.uniform(0, 360),
        "alternating": itertools.cycle([0.0, 200.0]).__next__,
        "open circuit": lambda: 0.0,
        "wild": lambda: mast.random.gauss(mast.angles[0], 12),
    }[how]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("mount", [Mount(), PRESETS["g5500"]], ids=["fine", "coarse"])
@pytest.mark.parametrize("stop", [None, "obeyed", "refused"])
def test_noise_does_not_move_a_still_mast(mount, stop, seed):
    mast = resting(mount, Habits(has_stop=stop != "refused"), seed)
    mast.noise_deg = 1.5
    if stop:
        mast.controller.stop()
    mast.run(60)
    assert mast.reach == [100, 100]
    assert mast.el_reach == [30, 30]
    assert mast.states[-1] == {None: "tracking", "obeyed": "stopped", "refused": "refused"}[stop]
    assert set(mast.faults) <= {"refused"}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("has_stop", [True, False])
@pytest.mark.parametrize("how", ["random", "alternating", "open circuit", "wild"])
def test_a_dead_sensor_is_a_fault_and_moves_nothing(how, has_stop, seed):
    mast = resting(habits=Habits(has_stop=has_stop), seed=seed)
    break_sensor(mast, how)
    assert mast.seconds_until("sensor_fault") < (15 if how == "wild" else 4)
    mast.aim(200, 30).run(120)
    assert mast.reach == approx([100, 100], abs=0.1)
    assert mast.states[-1] == "sensor_fault"


@pytest.mark.parametrize("habits", [Habits(), Habits(has_stop=False), Habits(answers_stop=False)])
def test_a_sensor_that_dies_in_a_slew_stops_it(habits):
    mast = resting(habits=habits).aim(240, 30)
    mast.run(3)
    break_sensor(mast, "random")
    mast.run(30)
    assert mast.reach[1] < 135


def test_a_sensor_that_never_worked_is_a_fault_too():
    mast = Mast(Mount(), (100, 30)).aim(200, 30)
    break_sensor(mast, "alternating")
    assert mast.seconds_until("sensor_fault") < 2
    assert not mast.moves


def test_neither_resume_nor_a_jog_moves_a_mast_whose_sensor_is_still_dead():
    mast = resting()
    break_sensor(mast, "random")
    mast.seconds_until("sensor_fault")
    with pytest.raises(InputError, match="position is known"):
        mast.controller.jog(5, 0)
    mast.controller.resume()
    mast.aim(200, 30).run(30)
    assert mast.reach == [100, 100]


def test_tracking_goes_on_once_the_sensor_is_back():
    mast = resting()
    break_sensor(mast, "random")
    mast.run(20)
    mast.sensor = None
    assert mast.aim(130, 30).run(20) == approx([130, 30], abs=0.1)
    assert mast.faults == ["sensor_fault"]


@pytest.mark.parametrize("seed", range(10))
def test_a_sensor_that_was_dead_from_the_start_is_believed_once_it_is_mended(seed):
    mast = Mast(Mount(), (100, 30), poll_s=0.2, seed=seed).aim(100, 30)
    break_sensor(mast, "random")
    mast.run(40)
    mast.sensor = None
    assert mast.run(20) == approx([100, 30], abs=0.1)
    assert mast.states[-1] == "tracking"


def test_an_operators_stop_outlives_a_sensor_fault():
    mast = resting()
    mast.controller.stop()
    break_sensor(mast, "random")
    mast.run(20)
    mast.sensor = None
    assert mast.aim(130, 30).run(20) == [100, 30]
    assert mast.states[-1] == "stopped"


def test_resume_accepts_a_mast_that_has_really_been_moved():
    mast = resting()
    mast.goal = None
    mast.angles[0] = 200  # its controller has been calibrated
    mast.run(30)
    assert mast.states[-1] == "sensor_fault"
    mast.controller.resume()
    assert mast.run(40) == approx([100, 30], abs=0.1)
