# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.planner import plan_pass
from gnuradio.satpoint.mount.presets import PRESETS
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks.control_laws import ideal_chaser_error_deg
from benchmarks.floor import floor_deg
from benchmarks.skies import pass_peaking_at

G5500 = PRESETS["g5500"]
passes = st.builds(
    pass_peaking_at, st.floats(5, 90) | st.floats(80, 90), st.floats(0, 360), st.floats(400, 1200)
)


def plan(path, mount, *start):
    made = plan_pass(path, mount.travel, mount.beamwidth, *start)
    assert all(mount.allows(angles) for angles in zip(made.az, made.el, strict=True))
    assert np.abs(np.diff(made.az)).max() <= mount.az_rate * path.step_s + 1e-3
    assert np.abs(np.diff(made.el)).max() <= mount.el_rate * path.step_s + 1e-3
    return made


@settings(max_examples=60)
@given(
    passes,
    st.sampled_from([G5500, PRESETS["spid-ras"], Mount((-200, 520)), replace(G5500, beamwidth=1)]),
)
def test_worst_error_is_near_the_least_possible(path, mount):
    least, worst = floor_deg(path, mount), plan(path, mount).error_deg.max()
    assert worst <= (least + 0.3 if least else 0.02)


@settings(max_examples=60)
@given(
    passes,
    st.sampled_from([(0, 360), (-180, 180), (0, 450), (-200, 260)]),
    st.sampled_from([10, 30]),
)
def test_unwinding_never_loses_more_time_than_chasing(path, az_range, beamwidth):
    mount = Mount(az_range, beamwidth=beamwidth)
    planned, chased = plan(path, mount).error_deg, ideal_chaser_error_deg(path, mount)
    assert (planned > beamwidth / 2).sum() <= (chased > beamwidth / 2).sum()


@pytest.mark.parametrize(
    ("peak", "course", "mount", "choice"),
    [
        (40, 90, G5500, "follow directly"),
        (40, 270, Mount((-180, 540)), "use the overlap"),
        (40, 270, replace(G5500, az_range=(0, 360)), "start flipped"),
        (89.5, 100, G5500, "go over the top"),
        (84, 100, G5500, "start the azimuth swing early"),
        (86, 270, Mount(), "pass on the other side of the zenith"),
        (30, 270, Mount(), "unwind"),
        (30, 342, Mount(), "give up the tail at a limit"),
    ],
)
def test_the_choice_is_named(peak, course, mount, choice):
    assert plan(pass_peaking_at(peak, course), mount).choice == choice


def test_over_the_top_costs_the_zenith_distance():
    assert plan(pass_peaking_at(89.5, 100), G5500).error_deg.max() == approx(0.5, abs=0.05)


def test_a_start_in_mid_pass_joins_by_the_short_way():
    path = pass_peaking_at(40, 90)
    flipped = (path.az[200] + 180 + 2, 180 - path.el[200])
    made = plan(path, PRESETS["spid-ras"], flipped, path.times[200])
    assert made.el.min() > 90
    assert made.error_deg[3:].max() < 0.01


def test_a_slow_elevation_motor_shares_the_error():
    path, mount = pass_peaking_at(60, 90), Mount(el_rate=0.2)
    assert 0 < plan(path, mount).error_deg.max() < ideal_chaser_error_deg(path, mount).max() * 0.7


def circling(turns, seconds, step_s):
    az = 100 + np.linspace(0, 360 * turns, round(seconds / step_s) + 1)
    return Path(0.0, step_s, az % 360, np.full_like(az, 20.0))


@pytest.mark.parametrize(
    ("path", "mount", "choice", "most_lost_s"),
    [
        (circling(3, 3 * 86400, 72.0), Mount(), "unwind 3 times", 180),
        (circling(3, 3 * 86400, 216.0), Mount((0, 450)), "use the overlap, unwind 3 times", 180),
        (circling(3, 3 * 86400, 216.0), Mount((-180, 540)), "unwind", 120),
        (circling(-2, 14400, 12.0), Mount(az_rate=60), "unwind 2 times", 12),
        (circling(3, 1200, 1.0), Mount(), "unwind 3 times", 180),
    ],
)
def test_it_unwinds_as_often_as_it_takes_and_at_full_speed(path, mount, choice, most_lost_s):
    made = plan_pass(path, mount.travel, mount.beamwidth)
    assert choice in made.choice
    assert np.all(np.abs(np.diff(made.az)) <= mount.az_rate * np.diff(made.times) + 1e-3)
    assert mount.az_range[0] <= made.az.min() <= made.az.max() <= mount.az_range[1]
    lost_s = np.count_nonzero(made.error_deg_at(np.arange(0, path.end, 0.5)) > 5) / 2
    assert 0.8 * most_lost_s < lost_s <= most_lost_s
    assert made.error_deg_at(made.fine_times).max() > 135


def test_a_long_pass_starts_on_the_branch_that_lasts():
    made = plan_pass(circling(0.9, 80000, 72.0), replace(G5500, az_range=(0, 540)).travel, 10)
    assert (made.choice, made.error_deg.max()) == ("use the overlap", approx(0, abs=1e-6))


def test_a_still_target_past_the_stop_is_not_waited_for_all_day():
    path = Path(0.0, 72.0, np.full(1201, 3.0), np.full(1201, 20.0))
    assert plan_pass(path, Mount().travel, 10, (360.0, 20.0), 0.0).at(0.0) == (3, 20)
