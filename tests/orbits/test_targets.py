# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import re

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.geometry.angles import separation_deg, wrap180
from gnuradio.satpoint.geometry.earth import Site, timescale
from gnuradio.satpoint.inputs.times import unix_time, utc_text
from gnuradio.satpoint.orbits.bodies import Body
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.ground_track import GroundTrack, read_ground_track
from gnuradio.satpoint.orbits.observer import MODELS, Observer, doppler_hz
from gnuradio.satpoint.orbits.passes import find_passes
from gnuradio.satpoint.orbits.satellite import Satellite
from gnuradio.satpoint.orbits.targets import (
    CircularOrbit,
    FixedDirection,
    Geostationary,
    OrbitPlanePass,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from skyfield.api import EarthSatellite, wgs84

from tests.support.elements import EPOCH, LOW, POLAR

IZHEVSK = Site(56.85, 53.2)


def satellite(text):
    return Satellite(Catalogue(text, "test").select("*"))


def best_pass(target):
    return max(find_passes(Observer(IZHEVSK), target, EPOCH, EPOCH + 86400), key=lambda p: p.max_el)


@settings(max_examples=25)
@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(0, 4000), st.sampled_from([LOW, POLAR]))
def test_wgs84_is_within_5_millidegrees_of_skyfield(lat, lon, alt_m, orbit):
    times = EPOCH + np.arange(0, 86400, 120.0)
    look = Observer(Site(lat, lon, alt_m)).look(satellite(orbit.tle()), times)
    place = wgs84.latlon(lat, lon, alt_m)
    seen = (EarthSatellite(*orbit.lines()) - place).at(
        timescale().utc(2026, 4, 27, 6, 0, times - EPOCH)
    )
    el, az, distance, el_rate, _, range_rate = seen.frame_latlon_and_rates(place)
    assert separation_deg(look.az, look.el, az.degrees, el.degrees).max() < 0.005
    assert look.range_km == approx(distance.km, abs=0.02)
    assert look.range_rate_km_s == approx(range_rate.km_per_s, abs=1e-3)
    assert look.el_rate == approx(el_rate.degrees.per_second, abs=1e-3)


def test_spherical_is_close_and_paper_warns_with_its_error():
    target = satellite(POLAR.tle())
    whole = best_pass(target)
    times = np.linspace(whole.aos, whole.los, 300)
    true, spherical, printed = (Observer(IZHEVSK, model).angles(target, times) for model in MODELS)
    assert separation_deg(*true, *spherical).max() < 0.15
    worst = separation_deg(*true, *printed).max()
    assert worst > 10
    assert f"{worst:.1f} degrees" in Observer(IZHEVSK, "paper").warnings(target, times)[0]
    assert not Observer(IZHEVSK, "paper").warnings(Geostationary(25.9), times)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("site", "az"), [(Site(40, 179), 176.9), (Site(-40, -177), 356.9)])
def test_geostationary_across_the_date_line(model, site, az):
    look = Observer(site, model).look(Geostationary(-179), EPOCH).row()
    assert (look["az"], look["el"], look["range_rate_km_s"]) == approx((az, 43.7, 0), abs=0.05)


@pytest.mark.parametrize("model", MODELS)
def test_overhead_is_finite(model):
    look = Observer(Site(0, 10), model).look(Geostationary(10), EPOCH).row()
    assert look["el"] == approx(90)
    assert np.isfinite(list(look.values())).all()


def test_circular_orbit_falls_behind_by_the_earths_spin():
    lat, lon, _ = CircularOrbit(400, 51.6, 30, 0, EPOCH).subpoint(EPOCH + np.array([0, 5553.5]))
    assert [*lat, *lon] == approx([0, 0, 30, 30 - 15.041 * 5553.5 / 3600], abs=0.02)


def test_orbit_plane_pass_peaks_as_the_paper_says():
    look = Observer(IZHEVSK, "paper").look(OrbitPlanePass(IZHEVSK, 585, 5, 0, EPOCH), EPOCH)
    assert (look.az[0], look.el[0]) == approx((90, 42.62), abs=0.01)


def test_ground_track_from_a_table_or_two_ends(tmp_path):
    target, observer = satellite(POLAR.tle()), Observer(IZHEVSK)
    whole = best_pass(target)
    knots = np.round(np.linspace(whole.aos, whole.los, 14))
    lat, lon, radius_km = target.subpoint(knots)
    rows = np.array([knots, lat, wrap180(lon), radius_km - 6378.137]).T
    lines = [f"{utc_text(t)};{a:.4f};{o:.4f};{h:.2f}".replace(".", ",") for t, a, o, h in rows]
    (tmp_path / "almanac").write_text("\n".join(["Almanac", "Time;Lat;Lon;Height (km)", *lines]))

    def worst(track):
        times = np.linspace(knots[0], knots[-1], 200)
        return separation_deg(*observer.angles(track, times), *observer.angles(target, times)).max()

    assert worst(read_ground_track(str(tmp_path / "almanac"))) < 0.1
    assert (
        worst(GroundTrack(rows[[0, -1]]))
        < 1
        < 10
        < worst(GroundTrack(rows[[0, -1]], straight=True))
    )
    with pytest.raises(InputError, match="runs from"):
        observer.look(GroundTrack(rows), knots[-1] + 60)


def test_fixed_direction():
    look = Observer(IZHEVSK).look(FixedDirection(IZHEVSK, 123, -2), EPOCH)
    assert (look.az[0], look.el[0]) == approx((123, -2))


def test_predicts_look_angles(data):
    with open(data / "reference" / "predict_look_angles.csv") as file:
        for row in csv.DictReader(file):
            site = Site(*(float(row[key]) for key in ("lat_deg", "lon_east_deg", "alt_m")))
            look = Observer(site).look(
                satellite(f"{row['tle1']}\n{row['tle2']}"), unix_time(row["utc"])
            )
            assert (
                separation_deg(look.az, look.el, float(row["az_deg"]), float(row["el_deg"])) < 0.04
            )
            assert look.range_km[0] == approx(float(row["range_km"]), abs=4)
            shift_hz = doppler_hz(100e6, look.range_rate_km_s[0])
            assert shift_hz == approx(float(row["doppler_hz_at_100MHz"]), abs=1)


@pytest.mark.parametrize(("body", "within_deg"), [("sun", 0.03), ("moon", 0.25)])
def test_predicts_sun_and_moon(data, body, within_deg):
    """PREDICT's lunar theory is rough, and it leaves out the Moon's parallax."""
    files = list((data / "reference").glob(f"{body}_*"))
    assert files
    for file in files:
        times, az, el = np.loadtxt(file, delimiter=",", skiprows=6, usecols=(0, 1, 2)).T
        look = Observer(Site(63.9, 10.9)).look(Body(body), times)
        geocentric = look.el + np.degrees(6362 / look.range_km * np.cos(np.radians(look.el)))
        assert separation_deg(look.az, geocentric, az, el).max() < within_deg


def test_vallados_verification_states(data):
    catalogue = Catalogue((data / "elements" / "SGP4-VER.TLE").read_text(), "cases", True)
    checked = 0
    parts = re.split(r"(\d+) xx", (data / "elements" / "tcppver.out").read_text())
    for number, table in zip(parts[1::2], parts[2::2], strict=True):
        states = np.array([line.split()[:4] for line in table.strip().split("\n")], float)
        sets = catalogue.select(number)[:1]
        found = Satellite(sets).teme(sets[0].epoch + 60 * states[:, 0])[0].T
        known = np.isfinite(found[:, 0])  # some cases are meant to fail
        assert found[known] == approx(states[known, 1:], abs=0.01), number
        checked += known.sum()
    assert checked > 500
