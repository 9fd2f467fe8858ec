# SPDX-License-Identifier: GPL-3.0-or-later
import json
from dataclasses import replace
from datetime import datetime, timezone

import numpy as np
import pytest
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.elements.reissue import reissued
from gnuradio.satpoint.orbits.satellite import Satellite
from gnuradio.satpoint.orbits.timing import Timing
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from skyfield.api import EarthSatellite

from tests.support.doppler import HERE, heard_hz, late_by, look, passes
from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.processes import satpoint

THERE, CARRIER_HZ = (-34.0, 139.0), 437.153e6
SMOG_P_SITES = ("--station", "4171=52.8344,6.3785,10", "--station", "8650=-34.7207,138.6928,80")


def heard(orbit, which=0, place=HERE, seed=0):
    rise, end, _ = [each for each in passes(POLAR, 3, place) if each[2] > 20][which]
    times = np.linspace(rise + 60, end - 60, 40).round()
    noise_hz = np.random.default_rng(seed).normal(0, 30, len(times))
    return times, heard_hz(orbit, times, place, CARRIER_HZ) + noise_hz


def strf(times, hz, site=1):
    rows = zip(times / 86400 + 40587, hz, strict=True)
    return "".join(f"{mjd:.8f}\t{each:14.3f}\t   5.000\t{site:04}\n" for mjd, each in rows)


@pytest.fixture
def fit(tmp_path):
    def run(*texts, orbits=(POLAR,), options=("--station", "48,11")):
        files = [tmp_path / f"{index}.dat" for index in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text)
        (tmp_path / "keps").write_text("".join(each.tle() for each in orbits))
        return satpoint("fit", *files, "--elements", tmp_path / "keps", "--json", *options)

    return run


def smog_p(data, pattern, *options):
    files, keps = sorted((data / "doppler").glob(pattern)), data / "doppler" / "2019-12-07.tle"
    return satpoint("fit", *files, *SMOG_P_SITES, "--elements", keps, "--json", *options)


def test_the_published_ranking_of_smog_p(data):
    """From Daniel Estévez's tle-lottery-2019-084."""
    rows = smog_p(data, "2019-12-07T*").rows
    assert [(row["norad"], round(row["rms_hz"])) for row in rows[:3]] == [
        (44832, 155),
        (44831, 253),
        (44830, 324),
    ]
    assert not rows[0]["ambiguous"] and rows[0]["outliers"] == 0


def test_smog_p_four_days_on_is_35_s_early_and_could_be_any_of_its_launch(data):
    result = smog_p(data, "2019-12-11T*", "--sat", "44832,44831")
    row = result.rows[0]
    assert (row["rms_hz"], row["fitted_rms_hz"]) == approx((2104, 64), abs=1)
    assert (row["late_s"], row["carrier_hz"]) == (approx(-35.3, abs=0.1), approx(437150121, abs=2))
    assert row["live_rms_hz"] < 150
    assert row["ambiguous"] and "cannot be told from OBJECT H [44831]" in result.err


@pytest.mark.parametrize("late_s", [-200, 0, 31])
def test_timing_and_carrier_despite_a_fifth_of_outliers(fit, late_s):
    times, hz = heard(late_by(POLAR, late_s))
    hz[::5] += np.random.default_rng(1).choice([-1, 1], 8) * np.geomspace(900, 90e3, 8)
    (row,) = fit(strf(times, hz)).rows
    assert row["outliers"] == 8 and row["fitted_rms_hz"] == approx(30, rel=0.3)
    assert abs(row["late_s"] - late_s) < min(3 * row["late_sigma_s"], 1)
    assert abs(row["carrier_hz"] - CARRIER_HZ) < min(3 * row["carrier_sigma_hz"], 40)
    assert row["mean_motion"] is None


def test_passes_from_two_stations_give_the_mean_motion_and_elements_that_hold(fit, tmp_path):
    truth = late_by(POLAR, 10, slip_s_per_day=12)
    texts = strf(*heard(truth, 0)), strf(*heard(truth, -1)), strf(*heard(truth, 2, THERE), site=2)
    (tmp_path / "sites.txt").write_text("# No ID\n0001 AA 48 11 0 Us\n0002 BB -34 139 0 Them\n")
    new, plot = tmp_path / "new.tle", tmp_path / "fit.png"
    (row,) = fit(
        *texts, options=("--sites", tmp_path / "sites.txt", "-o", new, "--plot", plot)
    ).rows
    assert row["slip_s_per_day"] == approx(12, abs=0.5)
    assert abs(row["mean_motion"] - truth.revs) < 3 * row["mean_motion_sigma"] < 3e-4
    assert plot.read_bytes().startswith(b"\x89PNG")
    name, *lines = new.read_text().splitlines()
    assert name == POLAR.name and EarthSatellite(*lines).model.epochdays > POLAR.day + 2

    rise, end, _ = next(p for p in passes(truth, 5) if p[0] > EPOCH + 3.5 * 86400 and p[2] > 20)
    at = (rise + end) / 2
    (seen,) = satpoint("look", "--station", "48,11", "--elements", new, "--time", at, "--json").rows
    assert [seen["az"], seen["el"]] == approx([each[0] for each in look(truth, [at])[:2]], abs=0.7)


def test_candidates_are_ranked_and_only_a_twin_is_a_rival(fit):
    twin = replace(late_by(POLAR, 0.2), name="TWIN", number=70003)
    trailer = replace(late_by(POLAR, 20), name="TRAILER", number=70004)
    rows = fit(strf(*heard(POLAR)), orbits=(LOW, trailer, twin, POLAR)).rows
    assert {row["norad"] for row in rows[:2]} == {70002, 70003}
    assert [row["ambiguous"] for row in rows] == [True, True, False, False]
    assert rows[2]["late_s"] == approx(-20, abs=0.5)


def test_old_elements_that_happen_to_be_on_time_do_not_rule_out_a_sibling(fit):
    """As with ATL-1, which after five days had drifted onto SMOG-P's elements."""
    sibling = replace(late_by(POLAR, -12), name="SIBLING", number=70003)
    for which, ambiguous in ((0, False), (-1, True)):
        rows = fit(strf(*heard(POLAR, which)), orbits=(sibling, POLAR)).rows
        assert [row["ambiguous"] for row in rows] == [ambiguous] * 2


@pytest.mark.parametrize(("name", "path"), [("ST_DATADIR", ""), ("ST_SITES_TXT", "data/sites.txt")])
def test_the_sites_are_found_where_strf_finds_them(fit, tmp_path, monkeypatch, name, path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "sites.txt").write_text("0001 AA 48 11 0 Us\n")
    monkeypatch.setenv(name, str(tmp_path / path))
    assert fit(strf(*heard(POLAR)), options=()).rows[0]["late_s"] == approx(0, abs=0.5)


def iso(time, form="%Y-%m-%dT%H:%M:%SZ"):
    return datetime.fromtimestamp(time, timezone.utc).strftime(form)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,frequency_hz", lambda t, hz: f"{iso(t)},{hz:.1f}"),
        ("Frequency (MHz);UTC", lambda t, hz: f"{hz / 1e6:.7f};{t:.0f}".replace(".", ",")),
        ("date,time,freq_khz,snr", lambda t, hz: f"{iso(t, '%Y-%m-%d,%H:%M:%S')},{hz / 1e3:.4f},3"),
        ("# heard at home", lambda t, hz: f"{iso(t, '%Y-%m-%d %H:%M:%S')} {hz:.1f}"),
        ("", lambda t, hz: f"{t / 86400 + 2440587.5:.8f}, {hz:.1f}"),
    ],
)
def test_tables_of_time_and_frequency(fit, header, row):
    times, hz = heard(late_by(POLAR, 31))
    (found,) = fit("\n".join([header, *map(row, times, hz)])).rows
    assert (found["late_s"], found["carrier_hz"]) == (
        approx(31, abs=0.5),
        approx(CARRIER_HZ, abs=30),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,frequency\n1777270000,437.15\n", "line 2"),
        ("time,frequency\n1777270000,437150\n", "line 2"),
        ("time,doppler_hz\n1777270000,9000\n", "needs the columns time and frequency_hz"),
        ("61157.3 437e6 1 0001 9999\n", "radar"),
        ("61157.3 437e6 1 0001\n61157.4 437e6 1 0002\n", "heard at 0001, 0002"),
        ("61157.3 437e6 1 0001\n", "needs 3 measurements"),
        ("#REF! 437000000 1 0001\n61157.3 437e6 1 0001\n", "line 1"),
        ("nothing\n", "holds no measurements"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(fit, text, cause):
    result = fit(text)
    assert result.status == 2 and cause in result.err


def test_a_wrong_station_is_noticed(fit):
    result = fit(strf(*heard(POLAR)), options=("--station", "-48,-169"))
    assert result.rows[0]["late_s"] is None and "below the horizon" in result.err


@settings(max_examples=15)
@given(
    st.sampled_from([(15.5, 0.0), (14.2, 0.02), (12.5, 0.001), (2.006, 0.7), (1.0027, 0.0002)]),
    st.sampled_from([0.05, 51.6, 63.4, 97.7, 142.0]),
    st.floats(-100, 100),
)
def test_corrected_elements_fly_the_corrected_orbit(shape, inclination, late_s):
    orbit = replace(LOW, revs=shape[0], eccentricity=shape[1], inclination=inclination)
    (old,) = Catalogue(orbit.tle(), "").select("*")
    new = reissued(old, Timing(late_s=late_s), EPOCH + 2e5)
    times = new.epoch + np.linspace(-5e3, 5e3, 9)
    flown_km = Satellite(Catalogue(new.tle, "").select("*")).teme(times)[0]
    assert np.abs(flown_km - Satellite([old]).teme(times - late_s)[0]).max() < 3


def test_a_number_too_long_for_a_tle_is_written_as_omm():
    (old,) = Catalogue(json.dumps(replace(LOW, number=400_000).omm()), "").select("*")
    assert json.loads(reissued(old, Timing(), EPOCH).text)["NORAD_CAT_ID"] == 400_000
