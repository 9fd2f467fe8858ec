# SPDX-License-Identifier: GPL-3.0-or-later
"""Jogs, new offsets, and a tracker that falls silent."""

from dataclasses import replace

import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.pointing_model import PointingModel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.mast import Mast

MOUNT = Mount((10, 350), (0, 180), az_rate=30, el_rate=30, floor=5)
STEPS = st.floats(-180, 180)


def test_jogs_add_up_and_up_is_up_on_the_flipped_side_too():
    for el, expected in ((20, 26), (160, 154)):
        mast = Mast(MOUNT, (100, el))
        with pytest.raises(InputError, match="position is known"):
            mast.controller.jog(1, 0)
        mast.run(1)
        for _ in range(3):
            mast.controller.jog(-1, 2)
        assert mast.run(3) == approx([97, expected])
        assert mast.states[-1] == "manual"


@given(jogs=st.lists(st.tuples(STEPS, STEPS), max_size=6))
def test_no_jog_leaves_the_limits(jogs):
    mast = Mast(MOUNT, (100, 20))
    for jog in jogs:
        mast.run(1)
        mast.controller.jog(*jog)
    mast.run(1)
    assert all(map(MOUNT.allows, mast.orders))


def test_new_offsets_move_the_mount_and_the_floor():
    mast = Mast(MOUNT, (100, 20)).aim(100, 0)
    assert mast.run(3) == approx([100, 5])
    mast.controller.adjust(replace(MOUNT, model=PointingModel(4, 2)))
    assert mast.run(3) == approx([104, 7])
    assert (mast.positions[-1].az, mast.positions[-1].el) == approx((100, 5))


def test_a_slider_in_motion_neither_hides_a_jam_nor_undoes_a_stop():
    mast = Mast(MOUNT, (100, 20)).aim(200, 20)
    mast.motor = [0, 0]
    for step in range(45):
        mast.controller.adjust(replace(MOUNT, model=PointingModel(step / 10, step / 20)))
        mast.run(0.3)
    assert mast.states[-1] == "stalled" and "stop" in mast.orders


def feed(mast, seconds, every_s):
    for _ in range(round(seconds / every_s)):
        mast.controller.point(Pointing(100, 20, mast.time))
        mast.run(every_s)


def test_a_rotator_that_gets_no_pointing_says_so():
    mast = Mast(MOUNT, (100, 20))
    mast.run(6)
    feed(mast, 10, 0.1)
    mast.run(6)
    assert mast.states == ["idle", "no_pointing", "tracking", "no_pointing"]
    assert mast.statuses[2].text == "following the target"


def test_a_slow_tracker_or_a_standing_order_is_no_cause_to_say_so():
    slow, standing = Mast(MOUNT, (100, 20)), Mast(MOUNT, (100, 20)).aim(100, 20)
    feed(slow, 8, 4)
    feed(slow, 50, 10)
    standing.run(30)
    assert slow.states == standing.states == ["tracking"]


def test_a_jog_comes_back_from_a_limit_at_once():
    mast = Mast(MOUNT, (20, 20))
    mast.run(1)
    for right_deg in (-90, 5):
        mast.controller.jog(right_deg, 0)
    assert mast.run(2) == approx([15, 20])
