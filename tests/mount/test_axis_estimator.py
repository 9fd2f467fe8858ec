# SPDX-License-Identifier: GPL-3.0-or-later
"""The estimator recovers known motion and noise, and its sigmas match the real scatter."""

import random
from statistics import fmean, pstdev

import pytest
from gnuradio.satpoint.mount.axis_estimator import AxisEstimator
from gnuradio.satpoint.mount.cable_turns import AzimuthEstimator
from gnuradio.satpoint.mount.mechanics import Axis, Mechanics
from gnuradio.satpoint.mount.profile import ControllerProfile
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

PERIOD_S = 0.2
ELEVATION = Axis("elevation", (0, 180), 2.8, 0.1)
OVERLAP = Axis("azimuth", (0, 450), 6.0, 1.0)


def feed(estimator, angles_deg, first=0):
    """Returns whether each reading was accepted."""
    return [estimator.update(i * PERIOD_S, angle) for i, angle in enumerate(angles_deg, first)]


def noisy_line(start_deg, rate_deg_s, noise_deg, count, seed):
    chance = random.Random(seed)
    times_s = (i * PERIOD_S for i in range(count))
    return [start_deg + rate_deg_s * time_s + chance.gauss(0, noise_deg) for time_s in times_s]


def after_a_noisy_line(rate_deg_s, noise_deg, seed):
    estimator = AxisEstimator(ELEVATION)
    feed(estimator, noisy_line(30, rate_deg_s, noise_deg, 60, seed))
    return estimator


@pytest.mark.parametrize("noise_deg", [0.2, 1.5])
def test_the_noise_is_recovered(noise_deg):
    found_deg = [after_a_noisy_line(0, noise_deg, seed).noise_deg for seed in range(100)]
    assert fmean(found_deg) == approx(noise_deg, rel=0.2)


def test_starts_stops_and_one_reversal_are_not_noise():
    estimator = AxisEstimator(ELEVATION)
    feed(estimator, [30, 30, 30.5, 31, 31, 31, 31.5, 32, 31.5, 31, 31, 31.5, 31.5])
    assert estimator.noise_deg == 0
    assert estimator.position.value == 31.5


@pytest.mark.parametrize("rate_deg_s", [0.0, 0.5, 2.0])
def test_the_rate_is_recovered_and_its_sigma_is_the_real_scatter(rate_deg_s):
    rates = [after_a_noisy_line(rate_deg_s, 1.0, seed).rate(7.0) for seed in range(200)]
    assert fmean(rate.value for rate in rates) == approx(rate_deg_s, abs=0.03)
    assert pstdev((rate.value - rate_deg_s) / rate.sigma for rate in rates) == approx(0.9, abs=0.2)


def test_the_position_at_rest_is_averaged_and_its_sigma_is_the_real_scatter():
    positions = [after_a_noisy_line(0, 1.0, seed).position for seed in range(200)]
    assert fmean(position.sigma for position in positions) < 0.35
    assert pstdev((each.value - 30) / each.sigma for each in positions) == approx(1, abs=0.3)


@pytest.mark.parametrize("noise_deg", [0.05, 0.5, 1.5])
def test_noise_seldom_looks_like_motion(noise_deg):
    estimator = AxisEstimator(ELEVATION)
    motions = 0
    for index, angle_deg in enumerate(noisy_line(30, 0, noise_deg, 18_000, seed=1)):  # an hour
        estimator.update(index * PERIOD_S, angle_deg)
        motions += abs(estimator.direction)
    assert motions <= 12
    assert estimator.is_trusted


def test_a_reading_that_flickers_by_a_step_is_at_rest():
    estimator = AzimuthEstimator(OVERLAP, ControllerProfile())
    feed(estimator, [100] * 10 + [101] * 10 + [100, 101] * 5)
    assert estimator.last_direction == 0
    assert estimator.is_at_rest


def test_a_mount_that_is_far_faster_than_declared_is_followed():
    estimator = AxisEstimator(ELEVATION)
    accepted = feed(estimator, [10, 10, 10, 22, 34, 46, 58, 70])
    assert accepted[3:] == [False, False, True, True, True]
    assert estimator.position.value == 70
    assert estimator.false_readings == 0


@pytest.mark.parametrize(("commanded_deg", "is_believed"), [(None, False), (100, True)])
def test_a_jump_is_believed_only_if_a_command_explains_it(commanded_deg, is_believed):
    estimator = AxisEstimator(ELEVATION)
    estimator.commanded_deg = commanded_deg
    feed(estimator, [30] * 5 + [90] * 10)
    assert estimator.is_trusted is is_believed
    assert estimator.position.value == (90 if is_believed else 30)


def test_the_turn_is_unknown_until_the_mast_has_left_the_overlap():
    estimator = AzimuthEstimator(OVERLAP, ControllerProfile())
    feed(estimator, range(60, 92))
    assert estimator.other_turns_deg == [360]
    feed(estimator, range(92, 100), first=32)
    assert estimator.other_turns_deg == []


def test_a_reading_above_360_settles_the_turn():
    estimator = AzimuthEstimator(OVERLAP, ControllerProfile())
    feed(estimator, [400] * 5)
    assert (estimator.position.value, estimator.other_turns_deg) == (400, [])


@pytest.mark.parametrize("readings", [[359.98] * 5 + [0.02] * 5, [0.02, 359.98] * 5])
def test_a_mast_at_home_is_at_zero_whichever_side_it_reads(readings):
    estimator = AzimuthEstimator(Axis("azimuth", (0, 360), 6, 0.1), ControllerProfile())
    feed(estimator, readings)
    assert estimator.position.value == approx(0, abs=0.03)
    assert estimator.is_at_rest


@given(
    goal_deg=st.floats(-1000, 1000),
    limits=st.sampled_from([(0, 360), (-180, 180), (180, 630), (-359, 359), (90, 360), (0, 450)]),
    step_deg=st.sampled_from([0.1, 0.125, 1, 5]),
    takes_bearings=st.booleans(),
    avoids_north=st.booleans(),
)
def test_a_safe_goal_is_legal_and_near_and_off_the_seams(
    goal_deg, limits, step_deg, takes_bearings, avoids_north
):
    profile = ControllerProfile(takes_bearings=takes_bearings, avoids_north=avoids_north)
    axis = Axis("azimuth", limits, 6, step_deg)
    safe_deg, _ = Mechanics(axis, ELEVATION, profile=profile).safe_goal((goal_deg, 0))
    assert limits[0] <= safe_deg <= limits[1]
    assert abs(safe_deg - axis.legal(goal_deg)) <= 0.6 + step_deg
    if limits[1] == 360 or takes_bearings:
        assert round(safe_deg) != limits[1]
    if avoids_north:
        assert 0.5 < safe_deg % 360 < 359.5
