# SPDX-License-Identifier: GPL-3.0-or-later
"""From magnetic to true."""

import sys

import pytest
from gnuradio.satpoint.geometry import magnetic
from gnuradio.satpoint.geometry.earth import Site
from gnuradio.satpoint.inputs.times import unix_time
from pytest import approx

from tests.support.nmea import RMC, Listener, sentence
from tests.support.processes import satpoint

HDM = "HCHDM,100,M"
# At 80 S, 120 W, NOAA's test values are 68.49 E for 2027.5, and 70.04 E for 2012.5.
SOUTH, IN_2027 = Site(-80, -120), unix_time("2027-07-02T12:00:00Z")
SOUTH_RMC = "GPRMC,120000,A,8000.000,S,12000.000,W,0,0,020727,0.0,E"


@pytest.mark.parametrize(
    ("date", "alt_m", "expected"),
    [
        ("2012-07-02", 0, (-5.21, 0.88, 70.04)),
        ("2017-07-02", 0, (-2.59, 0.37, 69.59)),
        ("2025-01-02", 0, (1.28, -0.16, 68.78)),
        ("2027-07-02", 0, (2.59, -0.24, 68.49)),
        ("2027-07-02", 1e5, (2.16, -0.23, 67.93)),
    ],
)
def test_noaas_published_test_values(date, alt_m, expected):
    sites = [Site(80, 0, alt_m), Site(0, 120, alt_m), Site(-80, -120, alt_m)]
    found = [magnetic.modelled_variation(site, unix_time(date)) for site in sites]
    assert [each.east_deg for each in found] == approx(expected, abs=0.01)
    assert not any(each.extrapolated or each.near_pole for each in found)


@pytest.mark.parametrize(
    ("date", "expected"),
    # NOAA's values and yearly changes: 70.21 and -0.07 in 2010, 68.49 and -0.116 in 2027.5
    [("2005-01-01", 70.56), ("1985-01-01", 70.91), ("2032-07-01", 67.91), ("2075-01-01", 67.04)],
)
def test_a_date_beyond_the_models_is_extrapolated_ten_years_at_most(date, expected):
    listener = Listener(SOUTH)
    headings = listener.headings(HDM, HDM, now=unix_time(date))
    assert headings == approx([100 + expected] * 2, abs=0.05)
    assert ["extrapolated" in text for text in listener.said("warning")] == [True]


@pytest.mark.parametrize("variation", ["4W", 0])
def test_the_users_value_wins(variation):
    bodies = RMC, "HCHDG,100,,,0.0,E", "HCHDG,100,,,7.0,E"
    assert Listener(variation=variation).headings(*bodies) == [96 if variation else 100] * 2


@pytest.mark.parametrize("body", [HDM, "HCHDG,100,,,0.0,E", "HCHDG,100,,,0,", "VNYMR,100,0,0"])
def test_a_placeholder_gives_way_to_the_model_at_the_platform(body):
    listener = Listener(Site(0, 120))
    assert listener.headings(SOUTH_RMC, body, body) == approx([168.49] * 2, abs=0.01)
    assert [status.text for status in listener.statuses] == [
        "the variation is 68.5 E, from WMM-2025 at the platform's position"
    ]


def test_a_sensors_value_outlasts_a_placeholder_and_the_compass_outranks_the_receiver():
    assert Listener().headings(RMC, "HCHDG,100,,,0.0,E") == approx([96.9])
    assert Listener().headings(*[RMC, "HCHDG,100,,,7,E"] * 2) == [107] * 2


def test_a_value_that_is_no_longer_sent_gives_way_to_the_model():
    listener = Listener(SOUTH)
    assert listener.headings("HCHDG,100,,,7,E", now=IN_2027) == [107]
    assert listener.headings("HCHDG,100,,,,", now=IN_2027 + 61) == approx([168.49], abs=0.01)


def test_the_warning_of_no_variation_ends_with_the_first_fix():
    listener = Listener()
    assert listener.headings(HDM, HDM, SOUTH_RMC, HDM) == approx([168.49], abs=0.01)
    assert [status.state for status in listener.statuses] == ["warning", "note", "cleared"]


def test_near_a_magnetic_pole():
    listener = Listener(Site(86, 140))
    listener.hear(HDM, now=IN_2027)
    assert ["magnetic pole" in text for text in listener.said("warning")] == [True]


def test_without_the_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygeomag", None)
    magnetic._model.cache_clear()
    listener = Listener(SOUTH)
    assert listener.hear("VNYMR,100,1,2") == [{"pitch": 1, "roll": 2}]
    assert "install pygeomag" in listener.said("warning")[0]


@pytest.mark.parametrize(
    ("then", "station"),
    [(SOUTH_RMC.replace("020727", "020712"), "0N,120E"), ("GPZDA,000000,02,07,2012,,", "80S,120W")],
)
def test_an_old_log_has_its_own_date_and_place_from_its_first_line(tmp_path, then, station):
    (tmp_path / "log").write_text(f"{sentence(HDM)}\n{sentence(then)}")
    result = satpoint("platform", tmp_path / "log", "--station", station, "--json")
    assert result.rows[0]["heading"] == approx(170.04, abs=0.01)
