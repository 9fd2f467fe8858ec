# SPDX-License-Identifier: GPL-3.0-or-later
"""The [receiver] table: its values, where they may be given, and where an LO offset fits."""

import io

import pytest
from gnuradio.satpoint import InputError, Station
from gnuradio.satpoint.settings.receiver import MeasuredChannel, ReceiverSettings
from gnuradio.satpoint.settings.station_file import default_file

from tests.support.processes import satpoint

CHANNEL = MeasuredChannel(offset_hz=0.0, bandwidth_hz=15e3, downlink_hz=400e6)  # 10 kHz of Doppler


@pytest.mark.parametrize(
    ("ppm", "lo_offset_hz", "expected_hz"),
    [(0, 0, 437_800_000), (40, 0, 437_782_489), (-1.5, 0, 437_800_657), (40, -60e3, 437_722_489)],
)
def test_a_fast_crystal_is_asked_for_a_lower_frequency(ppm, lo_offset_hz, expected_hz):
    assert ReceiverSettings(ppm, lo_offset_hz).sdr_frequency_hz(437.8e6) == expected_hz


def test_a_keyword_overrides_the_file_even_with_zero(tmp_path):
    file = tmp_path / "station.toml"
    file.write_text('version = 1\n[receiver]\nppm = -12.5\nlo_offset = "60k"\n')
    assert Station(file).settings.receiver == ReceiverSettings(-12.5, 60e3)
    assert Station(file, ppm=0).settings.receiver == ReceiverSettings(0, 60e3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ppm": 17500}, "ppm must be from -1000 to 1000"),
        ({"ppm": "fast"}, "ppm 'fast' is not a number"),
        ({"lo_offset": "437.8M"}, "lo_offset, in Hz, must be from"),
    ],
)
def test_an_unusable_value_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        Station("JN58", **options).settings.check()


def test_init_writes_its_flags():
    assert satpoint("init", "--station", "JN58", "--ppm", -3.5, "--lo-offset", "-50k").status == 0
    assert Station("default").settings.receiver == ReceiverSettings(-3.5, -50e3)


@pytest.mark.parametrize(("answer", "line"), [("40", "\nppm = 40\n"), ("", "\n# ppm = 0\n")])
def test_init_asks_for_the_crystal_error_last(monkeypatch, answer, line):
    monkeypatch.setattr("sys.stdin", io.StringIO("JN58\n" + "\n" * 6 + f"{answer}\n"))
    assert satpoint("init").status == 0
    assert line in default_file().read_text()


@pytest.mark.parametrize("lo_offset_hz", [0, 17_500, 60e3, -60e3, 78_500])
def test_an_offset_that_clears_the_spike_and_the_roll_off_passes(lo_offset_hz):
    assert CHANNEL.check_lo_offset(lo_offset_hz, 240e3) == ""


@pytest.mark.parametrize(
    ("lo_offset_hz", "samp_rate", "problem", "advice"),
    [
        (17_000, 240e3, "DC spike", "between 17500 and 78500 Hz"),
        (-79_000, 240e3, "edge of the SDR's band", "between -78500 and -17500 Hz"),
        (12_000, 48e3, "edge of the SDR's band", "sample rate to 87500 or more"),
    ],
)
def test_a_marginal_offset_gets_a_warning_with_advice(lo_offset_hz, samp_rate, problem, advice):
    warning = CHANNEL.check_lo_offset(lo_offset_hz, samp_rate)
    assert problem in warning
    assert warning.endswith(advice)


def test_the_spike_is_judged_against_the_measured_channel():
    beside = MeasuredChannel(offset_hz=50e3, bandwidth_hz=15e3, downlink_hz=400e6)
    assert "DC spike" in beside.check_lo_offset(60e3, 240e3)
    with pytest.raises(InputError, match="outside the SDR's band"):
        beside.check_lo_offset(-63e3, 240e3)
