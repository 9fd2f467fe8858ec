# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from gnuradio.satpoint.geometry.angles import (
    displaced,
    displacement,
    separation_deg,
    to_angles,
    to_vector,
)
from gnuradio.satpoint.geometry.attitude import Attitude
from gnuradio.satpoint.geometry.refraction import refracted_deg
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

turns, tilts = st.floats(-360, 360), st.floats(-89, 89)


@given(turns, tilts, tilts, turns, st.floats(-90, 90))
def test_change_of_frame_agrees_with_scipy(heading, pitch, roll, az, el):
    east, north, up = to_vector(az, el)
    body = Rotation.from_euler("ZYX", [heading, pitch, roll], degrees=True)
    forward, right, down = body.inv().apply([north, east, -up])
    attitude = Attitude(heading, pitch, roll)
    on_deck = attitude.to_deck(az, el)
    assert separation_deg(*on_deck, *to_angles((right, forward, -down))) < 0.002
    assert separation_deg(*attitude.to_sky(*on_deck), az, el) < 0.002


@given(st.floats(-60, 60), st.floats(-60, 60))
def test_accelerometer_gives_the_tilt(pitch, roll):
    body = Rotation.from_euler("ZYX", [0, pitch, roll], degrees=True)
    forward, right, down = body.inv().apply([0, 0, -9.81])
    tilt = Attitude.from_accelerometer(forward, -right, -down)
    assert (tilt.pitch, tilt.roll) == approx((pitch, roll), abs=1e-6)


@given(turns, tilts, st.floats(-30, 30), st.floats(-30, 30))
def test_offsets_on_the_sky_invert(az, el, cross, up):
    moved = displaced(az, el, cross, up)
    assert separation_deg(az, el, *moved) == approx(np.hypot(cross, up), abs=1e-5)
    assert displacement(az, el, *moved) == approx((cross, up), abs=1e-5)


def test_refraction_is_close_to_skyfields():
    from skyfield.earthlib import refract

    el = np.array([0.0, 2, 10, 45, 90])
    assert refracted_deg(el) == approx(refract(el, 10.0, 1010.0), abs=0.002)
