# SPDX-License-Identifier: GPL-3.0-or-later
"""Pins the habits of the firmware stand-ins.

The figures for K3NG and SatNOGS were measured on that firmware, built for a PC with simulated
motors. Those for the Discovery Drive were read in its source.
"""

import contextlib
import socket
import subprocess
import time

import pytest
from pytest import approx

from tests.support.firmware import (
    DiscoveryDrive,
    DiscoveryDriveController,
    K3ng,
    K3ngController,
    Satnogs,
    SatnogsController,
)


def angles_after(controller, goal, seconds):
    controller.move(*goal)
    controller.advance(seconds)
    return controller.angles


def advance_until(controller, condition):
    """Step in simulated time, and return the seconds that it took."""
    for hundredths in range(10_000):
        if condition():
            return hundredths / 100
        controller.advance(0.01)
    raise AssertionError("it never happened")


@contextlib.contextmanager
def plugged_in(stand_in):
    try:
        yield stand_in.plug_in()
    finally:
        stand_in.unplug()


def test_k3ng_answers_but_drops_moves_for_five_seconds_after_its_bootloader():
    k3ng = K3ngController((380.7, 20.7), noise_counts=0)
    k3ng.reset()
    k3ng.receive(b"C2\r")
    k3ng.advance(5.8)
    k3ng.receive(b"C2\rW060 040\r\r")
    k3ng.advance(0.3)
    assert k3ng.take_answers() == b"AZ=020EL=020\r\n\r\n?>\r\n"
    assert k3ng.angles == (380.7, 20.7)

    az, el = angles_after(k3ng, (60, 40), 15)
    assert az == approx(418.1, abs=0.6)
    assert el == approx(40.3, abs=0.2)


@pytest.mark.parametrize(
    ("az_range", "start_az", "goal_az", "final_az"),
    [
        pytest.param((180, 630), 380, 22, 380.0, id="within the tolerance"),
        pytest.param((180, 630), 350, 10, 367.6, id="across north"),
        pytest.param((180, 630), 500, 200, 558.2, id="the upper turn is nearer"),
        pytest.param((180, 630), 300, 200, 202.4, id="the lower turn is nearer"),
        pytest.param((180, 630), 300, 600, 598.2, id="over 360 names the turn"),
        pytest.param((180, 630), 300, 631, 300.0, id="beyond the travel"),
        pytest.param((0, 450), 300, 40, 398.2, id="into the overlap"),
        pytest.param((0, 450), 300, 360, 357.6, id="360 from nearby"),
        pytest.param((0, 450), 170, 360, 0.0, id="360 from afar runs to the stop"),
        pytest.param((0, 360), 340, 360, 0.0, id="360 with no overlap runs to the stop"),
    ],
)
def test_k3ng_chooses_the_turn(az_range, start_az, goal_az, final_az):
    k3ng = K3ngController((start_az, 0), az_range)
    az, _ = angles_after(k3ng, (goal_az, 0), 70)
    assert az == approx(final_az, abs=0.8)  # a sample period of travel, and noise


@pytest.mark.parametrize(("az", "readings"), [(430.5, {70, 71}), (0, {359, 0})])
def test_k3ng_reads_azimuth_modulo_360(az, readings):
    k3ng = K3ngController((az, 0), (0, 450))
    seen = set()
    for _ in range(500):
        k3ng.advance(0.1)
        seen.add(k3ng.read()[0])
    assert seen == readings


def test_k3ng_creeps_when_a_goal_over_360_is_repeated():
    k3ng = K3ngController((397.5, 0), (0, 450))
    for _ in range(5):
        az, _ = angles_after(k3ng, (400, 0), 1)
    assert az == approx(399.0, abs=0.1)


def test_k3ng_runs_on_when_sent_to_the_elevation_that_it_is_passing():
    k3ng = K3ngController((380, 19.9), noise_counts=0)
    k3ng.move(20, 60)
    advance_until(k3ng, lambda: k3ng.read()[1] == 25)
    _, el = angles_after(k3ng, (20, 25), 3)
    assert el == approx(33.4, abs=0.5)
    assert k3ng.relays == (0, 1)

    k3ng.stop()
    k3ng.advance(1)
    assert k3ng.angles[1] - el == approx(0.14, abs=0.05)


@pytest.mark.parametrize(("stops", "final_deg"), [(1, 0.0), (2, 9.9)])
def test_satnogs_brakes_past_a_stop_and_returns_to_the_last_one(stops, final_deg):
    satnogs = SatnogsController()
    stopped_at, _ = angles_after(satnogs, (200, 0), 5)
    for _ in range(stops):
        satnogs.stop()
        satnogs.advance(1)
    satnogs.advance(5)
    assert stopped_at == approx(53.2, abs=0.4)
    assert satnogs.az_travelled[1] - stopped_at == approx(13.3, abs=0.2)
    assert satnogs.angles[0] - stopped_at == approx(final_deg, abs=0.2)


def test_satnogs_is_deaf_while_it_homes_and_then_obeys_a_stale_goal():
    satnogs = SatnogsController((60, 20))
    satnogs.reset()
    satnogs.advance(3)
    satnogs.move(20, 10)
    satnogs.receive(b"AZ EL \n" * 20)
    assert 3 + advance_until(satnogs, satnogs.read) == approx(18.5, abs=0.1)
    satnogs.advance(5)
    assert satnogs.take_answers().count(b"\n") == 7  # all that fitted in its buffer
    assert satnogs.angles == approx((20, 10), abs=0.15)


def test_satnogs_garbles_a_second_goal_sent_while_it_homes():
    satnogs = SatnogsController()
    satnogs.reset()
    satnogs.advance(3)
    satnogs.move(120, 10)
    assert angles_after(satnogs, (121, 11), 25) == approx((0, 10), abs=0.01)


def test_satnogs_takes_a_wrong_zero_when_reset_past_its_switch():
    satnogs = SatnogsController((60, 0))
    for seconds in (8.5, 14):
        satnogs.reset()
        satnogs.advance(seconds)
    assert satnogs.read() == (0, 0)
    assert satnogs.angles[0] == approx(-13.3, abs=0.2)


def test_satnogs_has_no_limits_and_cannot_home_from_beyond_a_turn():
    satnogs = SatnogsController()
    assert angles_after(satnogs, (400, -10), 40) == approx((400, -10))
    satnogs.reset()
    satnogs.advance(40)
    assert angles_after(satnogs, (90, 50), 10) == approx((40, -10), abs=0.1)
    assert satnogs.read() == (-360, 0)


def test_satnogs_takes_a_query_of_one_axis_as_a_goal_of_zero():
    satnogs = SatnogsController((20, 10))
    satnogs.receive(b"AZ\n")
    satnogs.advance(5)
    assert satnogs.read() == (0, 10)
    assert satnogs.take_answers() == b""


@pytest.mark.parametrize(
    ("later_firmware", "start_az", "goal_az", "final_az"),
    [
        pytest.param(False, 10, 350, -8.5, id="the shorter way"),
        pytest.param(False, 350, 10, 11.5, id="the longer way at the end of its travel"),
        pytest.param(False, 350, 360, 1.5, id="north unwinds"),
        pytest.param(False, 350, 359.7, 358.2, id="near north does not"),
        pytest.param(True, 350, 359.7, -0.2, id="near north unwinds the later firmware"),
    ],
)
def test_discovery_drive_chooses_the_turn(later_firmware, start_az, goal_az, final_az):
    drive = DiscoveryDriveController((start_az, 0), later_firmware=later_firmware)
    az, _ = angles_after(drive, (goal_az, 0), 60)
    assert az == approx(final_az, abs=0.1)


def test_discovery_drive_flickers_across_north_at_home():
    drive = DiscoveryDriveController()
    assert {drive.read() for _ in range(50)} == {
        (az, el) for az in (0.02, 359.98) for el in (0, 0.02)
    }


@pytest.mark.parametrize(
    ("later_firmware", "answer", "final_az"), [(False, b"", 88.5), (True, b"RPRT 0\n", 18)]
)
def test_only_the_later_discovery_drive_knows_stop(later_firmware, answer, final_az):
    drive = DiscoveryDriveController(later_firmware=later_firmware)
    angles_after(drive, (90, 0), 2)
    drive.take_answers()
    drive.stop()
    drive.advance(15)
    assert drive.take_answers() == answer
    assert drive.angles[0] == approx(final_az, abs=0.1)


def test_discovery_drive_serves_one_client_at_a_time():
    with plugged_in(DiscoveryDrive(start=(90, 45), accept_period_s=0.1)) as drive:
        host, port = drive.address.split(":")
        with (
            socket.create_connection((host, port), timeout=10) as first,
            socket.create_connection((host, port), timeout=0.4) as second,
        ):
            first.sendall(b"p\n")
            second.sendall(b"P 100 45\n")
            assert list(map(float, first.recv(100).split())) == approx([90, 45], abs=0.1)
            with pytest.raises(TimeoutError):
                second.recv(100)
            first.close()
            second.settimeout(10)
            assert second.recv(100) == b"RPRT 0\n"
        assert drive.opens == 2


@pytest.mark.parametrize(
    ("kind", "options", "reading"),
    [
        (K3ng, {"start": (380.7, 20.7), "noise_counts": 0, "lockout_s": 60}, [20, 20]),
        (Satnogs, {"start": (0, 0), "homing_s": 0}, [0, 0]),
    ],
)
def test_hamlib_reads_a_board_that_it_has_reset(tmp_path, kind, options, reading):
    with plugged_in(kind(tmp_path, boot_s=0.1, **options)) as board:
        command = ["rotctl", "-m", str(board.model), "-r", board.address, "pause", "1", "p"]
        printed = subprocess.run(command, capture_output=True, text=True, timeout=30).stdout
        assert list(map(float, printed.split())) == reading
        assert board.opens == 1


@pytest.mark.parametrize("resets_on_open", [True, False])
def test_opening_the_port_resets_the_board(tmp_path, resets_on_open):
    with plugged_in(K3ng(tmp_path, boot_s=60, resets_on_open=resets_on_open)) as board:
        subprocess.run(["head", "-c0", board.address], check=True)
        deadline = time.monotonic() + 10
        while not board.opens and time.monotonic() < deadline:
            time.sleep(0.01)
        assert board.opens == 1
        assert (board.read() is None) == resets_on_open
