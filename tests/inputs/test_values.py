# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio.satpoint import InputError, Station, is_valid
from gnuradio.satpoint.geometry.location import parse_site
from gnuradio.satpoint.inputs.times import unix_time
from gnuradio.satpoint.inputs.values import frequency_hz, longitude, number, numbers
from gnuradio.satpoint.orbits.horizon import parse_horizon
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx


@pytest.mark.parametrize(
    "text",
    [
        "-33.9,18.4",
        "−33.9, 18.4",
        "33.9S 18.4E",
        "S33.9 E18.4",
        "18.4E,33.9S",
        "33°54′0″S 18°24′0″E",
        "-33°54' 18°24'",
        "-33,9;18,4",
        "-33,9 18,4",
        "33,9S 18,4E",
    ],
)
def test_spellings_of_a_station(text):
    site = parse_site(text)
    assert (site.lat_deg, site.lon_deg) == approx((-33.9, 18.4))


def test_maidenhead_locator_is_the_centre_of_its_square():
    site = parse_site("fn31pr")  # W1AW's
    assert (site.lat_deg, site.lon_deg) == approx((41.729, -72.708), abs=1e-3)


def test_both_kinds_of_qth_file(data):
    gpredict, predict = (
        parse_site(str(data / "elements" / name))
        for name in ("sample.qth", "PREDICT-not-gpredict.qth")
    )
    assert (gpredict.lat_deg, gpredict.lon_deg, gpredict.alt_m) == (55.6167, 12.65, 5)
    assert (predict.lat_deg, predict.lon_deg, predict.alt_m) == (41.716905, -72.727083, 25)


def test_longitudes_frequencies_and_times():
    assert [longitude(text) for text in ("25.9E", "37.5W", "322.5", "25,9")] == [
        25.9,
        -37.5,
        -37.5,
        25.9,
    ]
    assert {frequency_hz(t) for t in ("437.8M", "437.8 MHz", "437800000", "437,8 mhz")} == {437.8e6}
    same = (
        "2026-04-27T18:30",
        "2026-04-27 18:30:00Z",
        "2026-04-27T22:30:00+04:00",
        "27/04/2026 18:30",
        "27 Apr 2026 18:30",
    )
    assert {unix_time(text) for text in same} == {1777314600}


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (parse_site, "120,45", "swapped"),
        (parse_site, "56,85,53,2", "decimal commas"),
        (parse_site, "48,15;11,57;1.234", "ambiguous"),
        (parse_site, "nan,10", "not an angle"),
        (parse_site, "missing.qth", "no station file"),
        (longitude, "-37.5W", "minus sign and a letter"),
        (frequency_hz, "437.8", "megahertz"),
        (frequency_hz, "437,800 kHz", "ambiguous"),
        (unix_time, "04/05/2026", "day first"),
        (parse_horizon, "0:5 90", "'90' should be AZ:EL"),
        (parse_horizon, "0:2,5,90:3", "apart with spaces"),
        (frequency_hz, "10489.550", "write 10489.55M"),
        (frequency_hz, "145800", "write 145800k"),
        (frequency_hz, 10489550, "write 10489550k"),
    ],
)
def test_doubtful_values_are_refused_with_their_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_horizon_mask_from_a_spreadsheet_joins_across_north(tmp_path):
    path = tmp_path / "mask.csv"
    path.write_text("My horizon\r\nAZIMUTH (deg);Elevation\r\n\r\n10;2,5\r\n350;7,5\r\n", "utf-16")
    assert parse_horizon(str(path)).elevation_at(0.0) == approx(5.0)


@settings(max_examples=400)
@given(st.text("0123456789.,;:-+ °'\"NSEWeMkTZ\x00é", max_size=24))
def test_any_text_gives_a_value_or_our_error(text):
    for read in (
        parse_site,
        longitude,
        frequency_hz,
        unix_time,
        parse_horizon,
        lambda t: number(t, "x"),
    ):
        try:
            assert read(text) is not None
        except InputError as error:
            assert str(error).isprintable()


def test_a_low_frequency_needs_its_unit_but_an_offset_does_not():
    assert [frequency_hz(t) for t in ("145800 Hz", "10.7M", "29400000")] == [145800, 10.7e6, 29.4e6]
    tuning = Station(converter=100_000, uplink_converter=-9750, freq_step=12500).settings.tuning
    assert (tuning.converter_hz, tuning.uplink_converter_hz, tuning.step_hz) == (1e5, -9750, 12500)
    assert [is_valid("frequency", hz) for hz in (0, 145800.0, 145.8e6)] == [True, False, True]
    with pytest.raises(InputError, match="uplink 435100 would be in Hz"):
        Station(geo=0, uplink=435100).settings.check()


def test_the_advice_on_a_doubtful_comma_keeps_the_unit():
    with pytest.raises(InputError, match=r"write 145.800 MHz or 145800 MHz"):
        frequency_hz("145,800 MHz")


def test_a_typed_height_may_run_to_thousands():
    form = "KM,INCL,NODE"
    assert numbers("20200km 55,125 0", "orbit", form) == [20200, 55.125, 0]
    assert numbers("20.200,5;55;0", "orbit", form) == [20200.5, 55, 0]
    assert numbers("420.125,55,0", "orbit", form) == [420.125, 55, 0]
    for text in ("20,200 55 0", "35,786;0;0", "35.786;0,5;0"):
        with pytest.raises(InputError, match="ambiguous"):
            numbers(text, "orbit", form)


def test_spellings_of_a_typed_mask():
    for text in ("0:5,90:12.5,180:3", "0:5, 90:12,5, 180:3", "0 : 5; 90 : 12.5; 180 : 3"):
        assert parse_horizon(text).points == ((0, 5), (90, 12.5), (180, 3))


def test_an_angle_shows_that_a_low_heights_comma_is_decimal():
    assert numbers("420,125;51,6", "orbit", "KM,INCL") == [420.125, 51.6]
    for doubtful in ("384,400;5", "20,200;55,5"):
        with pytest.raises(InputError, match="ambiguous"):
            numbers(doubtful, "orbit", "KM,INCL")
