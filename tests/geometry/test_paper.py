# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures are the paper's, or those worked out from it in docs/paper.md."""

import csv

import numpy as np
import pytest
from gnuradio.satpoint.geometry import paper
from gnuradio.satpoint.geometry.angles import separation_deg, to_angles, wrap180
from gnuradio.satpoint.geometry.earth import Site
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

R, GEO = paper.EARTH_RADIUS_KM, paper.GEOSTATIONARY_RADIUS_KM
latitudes = st.floats(-90, 90) | st.sampled_from([-90.0, 0.0, 90.0])


def test_period_arc_and_visible_time():
    assert paper.period_s(R + 400) / 60 == approx(92.56, abs=0.005)
    assert np.radians(paper.visible_arc_deg(R + 400)) == approx(0.6905, abs=5e-4)
    assert paper.visible_time_s(R + 400) / 60 == approx(10.17, abs=0.01)
    assert paper.visible_arc_deg(R + 585) == approx(47.31, abs=0.01)


def test_peak_elevation_off_the_orbit_plane():
    offsets = np.array([1, 5, 10, 15, 20])
    peaks = paper.meridian_elevation_deg(offsets, R + 585)
    assert peaks == approx([78.24, 42.62, 21.62, 10.92, 3.96], abs=0.01)
    assert paper.offset_for_peak_deg(peaks, R + 585) == approx(offsets)


@given(latitudes, st.floats(-360, 360), latitudes, st.floats(6600, 50_000))
def test_exact_triangle_agrees_with_vectors(lat, dlon, sat_lat, radius_km):
    line = Site(lat, 0).axes @ (radius_km * Site(sat_lat, dlon).axes[2]) - [0, 0, R]
    az, el, range_km = paper.exact_look(lat, dlon, sat_lat, radius_km)
    assert 0 <= az < 360
    assert separation_deg(az, el, *to_angles(line)) < 1e-5
    assert range_km == approx(np.linalg.norm(line))


def test_equation_10_is_exact_only_over_the_equator():
    assert paper.printed_look(50, 10, 0, R + 585) == approx(paper.exact_look(50, 10, 0, R + 585))
    printed, exact = (f(56.85, 10, 57, R + 585)[:2] for f in (paper.printed_look, paper.exact_look))
    assert separation_deg(*printed, *exact) > 15


@pytest.mark.parametrize(("lat", "dlon"), [(50, 20), (50, -20), (-35, 20), (-35, -20)])
def test_skew_is_minus_chi(lat, dlon):
    chi = np.degrees(np.arctan(np.sin(np.radians(dlon)) / np.tan(np.radians(lat))))
    assert paper.skew_deg(lat, dlon) == approx(-chi)


def test_vehicle_azimuth():
    assert paper.vehicle_azimuth_deg(np.array([120, 10]), 90) == approx([30, 280])


def test_earths_spin_in_equation_9():
    assert paper.equatorial_dlon_deg(3600, GEO, 0) == approx(0, abs=1e-3)
    assert paper.equatorial_dlon_deg(3600, GEO, 0, prograde=False) == approx(-30.082, abs=1e-3)
    assert paper.orbit_plane_rate_deg_s(1500) == approx(paper.orbital_rate_deg_s(R + 1500))
    assert (
        paper.orbital_rate_deg_s(R + 8070) - paper.orbit_plane_rate_deg_s(8070)
    ) * 3600 == approx(15.041)


def test_soler_and_eisemanns_geostationary_cases(data):
    with open(data / "reference" / "geo_look_angles.csv") as file:
        for row in csv.DictReader(file):
            dlon = float(row["sat_lon_east_deg"]) - float(row["lon_east_deg"])
            az, el, _ = paper.exact_look(float(row["lat_deg"]), dlon, 0.0, R / 0.1508)
            assert not row["az_deg"] or abs(wrap180(az - float(row["az_deg"]))) < 0.001
            assert not row["el_deg"] or el == approx(float(row["el_deg"]), abs=0.005)
