# SPDX-License-Identifier: GPL-3.0-or-later
import json
from functools import reduce

import pytest
from gnuradio.satpoint.devices.platform.decoder import Decoder
from gnuradio.satpoint.devices.platform.sensor import make_sensor_settings
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support.nmea import GGA, RMC, sentence
from tests.support.processes import satpoint


def decoded(*bodies, **options):
    warnings = []
    decoder = Decoder(make_sensor_settings(options), warnings.append)
    updates = [update for body in bodies for update in decoder.decode(sentence(body))]
    return (
        [{k: v for k, v in update.items() if k != "time"} for update in updates],
        decoder,
        warnings,
    )


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (RMC, {"lat": 48.1173, "lon": -11.516667}),
        (
            "GNGGA,123519,4807.038,S,131.000,E,1,08,0.9,545.4,M,,M,,",
            {"lat": -48.1173, "lon": 1.516667, "alt_m": 545.4},
        ),
        ("HEHDT,274.07,T", {"heading": 274.07}),
        ("INTHS,77.5,A", {"heading": 77.5}),
        ("HCHDG,358.0,1.0,W,5.5,E", {"heading": 2.5}),
        (
            "PASHR,123816,312.9,T,-0.8,0.4,-0.1,0.2,0.2,0.9,1,0",
            {"heading": 312.9, "roll": -0.8, "pitch": 0.4},
        ),
        ("PSXN,23,0.58,-1.09,218.83,0.78", {"roll": 0.58, "pitch": -1.09, "heading": 218.83}),
        (
            "IIXDR,C,,C,AIRTEMP,A,-1.0,D,HEEL,A,2.9,D,TRIM,A,5,D,RUDDER",
            {"roll": -1.0, "pitch": 2.9},
        ),
        ("YXXDR,A,-0.2,D,PTCH,A,,D,ROLL", {"pitch": -0.2}),
    ],
)
def test_sentences(body, expected):
    assert decoded(body)[0] == [approx(expected)]


@pytest.mark.parametrize(
    "body",
    [
        RMC.replace(",A,", ",V,"),
        GGA.replace(",1,08", ",0,08"),
        GGA.replace("4807", "4867"),
        "INTHS,77.5,V",
        "IIXDR,A,-1.-3,D,HEEL",
        "HEHDT,nan,T",
    ],
)
def test_void_and_nonsense_are_skipped_and_counted(body):
    updates, decoder, _ = decoded(body, "HEHDT,10,T")
    assert (updates, decoder.counts["bad"]) == ([{"heading": 10}], 1)


def test_magnetic_heading_is_never_taken_as_true():
    updates, _, warnings = decoded("HCHDM,100,M", "HCHDG,100,,,,")
    assert (updates, len(warnings)) == ([], 1)
    assert decoded(RMC, "HCHDM,100,M")[0][-1] == approx({"heading": 96.9})
    assert decoded("HCHDM,100,M", variation="4E")[0] == [{"heading": 104}]


def test_course_is_heading_only_when_asked_and_moving():
    assert "heading" not in decoded(RMC)[0][0]
    assert decoded(RMC, course_as_heading=True)[0][0]["heading"] == 84.4
    assert "heading" not in decoded(RMC.replace("022.4", "0.4"), course_as_heading=True)[0][0]


def test_a_second_receiver_or_a_worse_compass_does_not_make_it_flicker():
    rival = GGA.replace("GP", "II").replace("4807", "4907")
    updates = decoded(*[GGA, "HEHDT,10,T", rival, "HCHDG,20,,,1,E"] * 10)[0][4:]
    assert {round(u.get("lat") or u["heading"]) for u in updates} == {48, 10}


def test_a_sensor_mounted_sideways_and_counting_backwards():
    updates = decoded("PSXN,23,0,-5,250,0", offsets="90,0,0", signs="-1,1,1")[0]
    assert updates == [approx({"heading": 20, "pitch": 0, "roll": 5}, abs=1e-9)]


@settings(max_examples=400)
@given(
    st.sampled_from(
        [
            RMC,
            GGA,
            "PSXN,23,1,2,3,4",
            "PASHR,123816,3,T,1,2",
            "GPZDA,170948,18,08,2022,00,00",
            "HCHDG,1,2,W,3,E",
        ]
    ),
    st.integers(0, 70),
    st.integers(0, 70),
    st.text("0123456789.,-$*{e", max_size=12),
)
def test_any_sentence_under_a_valid_checksum_is_survived(body, at, cut, new):
    for update in decoded(body[:at] + new + body[at + cut :])[0]:
        assert abs(update.get("lat", 0)) <= 90 and 0 <= update.get("heading", 0) < 360


def test_a_log_crosses_midnight_and_dates_what_came_before_its_first_date(tmp_path):
    bodies = [
        GGA.replace("123519", "235958"),
        RMC.replace("123519", "235959"),
        GGA.replace("123519", "000000"),
    ]
    (tmp_path / "log").write_text(
        "\r\n".join(sentence(b)[:-2] + sentence(b)[-2:].lower() for b in bodies)
    )
    times = [row["time"] for row in satpoint("platform", tmp_path / "log", "--json").rows]
    assert times == [1777334398, 1777334399, 1777334400]


def test_a_spreadsheets_csv(tmp_path):
    text = "Drive\nTime;Heading (deg);PITCH;Roll\n\n2026-04-27 18:30:00;370,5;1,5;\n"
    text += "2026-04-27 18:30:01;x;1;1\n"
    (tmp_path / "log").write_text(text, "utf-16")
    result = satpoint("platform", tmp_path / "log", "--json")
    assert result.rows == [{"time": 1777314600, "heading": 10.5, "pitch": 1.5}]
    assert "line 5" in result.err


def real(data, name, *options):
    result = satpoint("platform", data / "nmea" / name, "--json", *options)
    return result.rows, reduce(lambda first, row: {**row, **first}, result.rows), result.err


def test_the_ship(data):
    rows, first, _ = real(data, "ship-NBP1406-seap.log")
    expected = {
        "time": 1406851200.814,
        "lat": -22.001868,
        "lon": -17.939337,
        "alt_m": 1.04,
        "heading": 218.83,
        "roll": 0.58,
        "pitch": -1.09,
    }
    assert first == approx(expected, abs=1e-5)
    assert sum("roll" in row for row in rows) == 714


def test_the_yacht(data):
    rows, first, _ = real(data, "bundg_zeus_9.log")
    assert (first["heading"], first["roll"], first["pitch"], first["time"]) == approx(
        (231.1, -1.0, 2.9, 1534758456), abs=2
    )
    assert sum("heading" in row for row in rows) > 1400


def test_the_boat_with_a_magnetic_compass(data):
    _, first, err = real(data, "opencpn-stupan.log")
    # Its chart plotter gave 4.06 E in April 2020. It grows by 0.2 a year, and this is August 2022.
    assert first["heading"] == approx(76.436 + 4.53, abs=0.05) and "WMM-2020" in err
    assert (first["lat"], first["lon"]) == approx((57.646158, 11.709537))
    assert real(data, "opencpn-stupan.log", "--variation", "4.06E")[1]["heading"] == approx(80.496)


def test_the_inertial_unit_agrees_with_gpsd(data):
    rows = real(data, "rst39.log")[0]
    reports = [
        json.loads(line)
        for line in (data / "nmea" / "rst39.log.chk").read_text().split("\n")
        if '"TPV"' in line
    ]
    assert len(reports) > 10
    for report in reports:
        assert any(
            (row.get("lat"), row.get("lon")) == approx((report["lat"], report["lon"]), abs=1e-8)
            for row in rows
            if "lat" in row
        )


def test_the_car_needs_to_be_told_which_way_yaw_runs(data):
    _, first, _ = real(data, "car-dresden-yaw-pitch-roll.csv", "--columns", "heading=-yaw")
    assert (first["time"], first["heading"], first["lat"]) == approx(
        (1395837505.119, 41.8803, 51.039553), abs=1e-3
    )
