# SPDX-License-Identifier: GPL-3.0-or-later
"""The shipped real_station.grc on the real gr-soapy and SoapyRTLSDR, with a simulated dongle."""

import statistics
import time

import pytest
from pytest import approx

from benchmarks import first_evening
from tests.support.processes import wait_until
from tests.support.real_station import real_station
from tests.support.rtlsdr import CRYSTAL_PPM, NOISE_DBFS, PACKET_DBFS

CHANNEL_NOISE_DBFS = NOISE_DBFS - 12.04  # 15 kHz of 240


def start(station, live_pass, *flags):
    """Packets are sent more often than usual, to keep the tests short."""
    station.dongle.state.period_s = 1.4
    station.init("--station", live_pass.place, *flags)
    station.open_and_run()
    wait_until(lambda: station.messages("pointing"), timeout_s=60)


def listen(station, signal_hz, seconds=4.0):
    """The readings of the next few seconds, while the packets are sent at `signal_hz(time)`."""
    since = time.time() + 1.0  # the samples of an earlier tuning may still be in a buffer

    def enough_readings():
        station.dongle.state.signal_hz = signal_hz(time.time())
        readings = station.messages("strength", since)
        return readings if len(readings) >= seconds / 0.2 else None

    return wait_until(enough_readings, timeout_s=60)


def assert_packets_are_centred_and_measured(readings):
    powers_db = [each["power_db"] for each in readings]
    assert max(powers_db) == approx(PACKET_DBFS, abs=0.5)
    assert min(powers_db) == approx(CHANNEL_NOISE_DBFS, abs=0.5)  # so no DC spike is in it
    packets = [each for each in readings if each["power_db"] > PACKET_DBFS - 1]
    assert statistics.median(each["snr_db"] for each in packets) == approx(20, abs=1)
    assert statistics.median(each["offset_hz"] for each in packets) == approx(0, abs=20)


def test_packets_land_at_0_hz_clear_of_the_dc_spike_after_each_retuning(tmp_path):
    with real_station(tmp_path, after_rise_s=60) as (station, live_pass):
        start(station, live_pass, "--ppm", CRYSTAL_PPM)
        readings = listen(station, lambda now: live_pass.look(now).frequency_hz)
        assert_packets_are_centred_and_measured(readings)
        assert station.dongle.state.center_hz == 437_842_489

        station.ask(command={"to": "tracker", "direction": "10,20", "frequency": "145.9M"})
        wait_until(lambda: station.dongle.state.center_hz == 145_954_164)
        assert_packets_are_centred_and_measured(listen(station, lambda _: 145.9e6))
        assert station.dongle.state.correction_ppm == 0
        assert not [each for each in station.messages("status") if each["fault"]]
        assert station.close() == 0


def test_with_no_ppm_a_fast_crystal_puts_the_packets_below_0_hz(tmp_path):
    with real_station(tmp_path, after_rise_s=60) as (station, live_pass):
        station.dongle.state.crystal_ppm = 5
        start(station, live_pass)
        readings = listen(station, lambda now: live_pass.look(now).frequency_hz)
    packets = [each for each in readings if each["power_db"] > PACKET_DBFS - 1]
    assert statistics.median(each["offset_hz"] for each in packets) == approx(-2189, abs=20)


@pytest.mark.slow
@pytest.mark.timeout(600)
def test_on_the_first_evening_the_seeker_gains_on_packets_and_stop_stops(tmp_path):
    evening = first_evening.fly(tmp_path, seconds=300, after_rise_s=0)
    assert evening.failures() == []
