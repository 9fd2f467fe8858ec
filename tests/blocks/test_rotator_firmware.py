# SPDX-License-Identifier: GPL-3.0-or-later
"""The block, `doctor` and `measure`, through the real drivers, against stand-ins for firmware."""

import threading

import pytest
from gnuradio.satpoint.devices.daemon_client import Rotctld as RotctldClient
from gnuradio.satpoint.settings.connection import make_connection
from pytest import approx

from tests.support.emulators import Gs232b, Rotctld, Spid
from tests.support.firmware import DiscoveryDrive, K3ng, Satnogs
from tests.support.flowgraph import post
from tests.support.processes import satpoint, wait_until
from tests.support.rotators import reaches


class Md01(Spid):
    """Unlike a Rot2Prog, it answers a move with its position."""

    model = 903

    def answer(self, request):
        status_query = request[:11] + b"\x1f" + request[12:]
        return super().answer(request) or super().answer(status_query)


def test_k3ng_is_followed_through_its_boot_and_across_north(rig_up, tmp_path):
    mast, rotator, _, status = rig_up(K3ng(tmp_path, start=(350, 10)), preset="k3ng")
    post(rotator, "pointing", az=15, el=20)
    wait_until(lambda: mast.antenna == approx((375, 20), abs=2))
    assert mast.opens == 1
    assert not status.faults


def test_a_gs232_with_its_stop_at_south_is_sent_bearings(rig_up, tmp_path):
    k3ng = K3ng(tmp_path, start=(370, 10), lockout_s=0, rate=15.0)
    mast, rotator, position, status = rig_up(k3ng, az_range="-180:180", az_rate=15)
    post(rotator, "pointing", az=330, el=10)
    position.wait(lambda each: each["mount_az"] == approx(-30, abs=3))
    assert mast.antenna[0] == approx(330, abs=5)
    assert not status.faults


def test_satnogs_is_waited_for_while_it_homes(rig_up, tmp_path):
    mast, rotator, _, status = rig_up(Satnogs(tmp_path, homing_s=4), preset="satnogs")
    status.state("homing")
    post(rotator, "pointing", az=10, el=5)
    wait_until(lambda: mast.antenna == approx((10, 5), abs=0.2))
    assert mast.opens == 1
    assert not status.faults


def test_neither_silence_nor_a_stop_nor_the_exit_opens_a_serial_port_again(rig_up, graph, tmp_path):
    mast, rotator, _, status = rig_up(Satnogs(tmp_path, homing_s=1000), timeout=3)
    status.state("disconnected")
    post(rotator, "command", "stop")
    status.state("stopping")
    wait_until(lambda: not rotator.link.controller.stop_is_unsent)
    graph.stop()
    assert mast.opens == 1


@pytest.mark.parametrize("preset", ["discovery-drive", "generic"])
def test_a_discovery_drive_is_held_at_the_exit_though_it_knows_no_stop(rig_up, graph, preset):
    mast, rotator, _, _ = rig_up(DiscoveryDrive(start=(10, 0)), preset=preset, az_rate=9)
    post(rotator, "pointing", az=150, el=0)
    wait_until(lambda: mast.antenna[0] > 20)
    graph.stop()
    assert mast.moves[-1][0] < 45


def test_an_md01_is_moved_on_any_turn(rig_up, tmp_path):
    mast, rotator, position, status = rig_up(
        Md01(tmp_path), preset="spid-md01", backlash=0, baud=9600
    )
    reaches(rotator, position, 350, 10)
    assert mast.moves == [(-10, 10)]
    assert not status.faults


def test_an_md01_with_no_baud_is_told_which_flag_it_needs(rig_up, tmp_path):
    status = rig_up(Md01(tmp_path), preset="spid-md01")[3]
    assert "460800 baud; give --baud" in status.state("disconnected")["text"]


def test_a_late_answer_to_a_stop_is_not_taken_for_a_position():
    mast = Rotctld(start=(12, 34)).plug_in()
    released = threading.Event()
    mast.on_stop = lambda: released.wait() and "RPRT 0\n"
    client = RotctldClient(make_connection("rotator", {"address": mast.address}))
    assert client.stop() is False
    threading.Timer(0.1, released.set).start()
    assert client.read() == [12, 34]
    assert mast.clients == 1
    client.close()
    mast.unplug()


def test_a_silent_gs232_is_followed_again_as_soon_as_it_answers(rig_up):
    mast, rotator, position, status = rig_up(Gs232b)
    reaches(rotator, position, 20, 10)
    mast.fault = "silent"
    status.state("disconnected")
    post(rotator, "command", "stop")
    mast.fault = None
    status.state("stopped")
    assert mast.log[-1] == "stop"


CONTROLLERS = {
    "k3ng": lambda folder: K3ng(folder, start=(200, 10)),
    "satnogs": lambda folder: Satnogs(folder, homing_s=7),
    "discovery-drive": lambda folder: DiscoveryDrive(rate=(9.0, 4.0)),
    "spid-md01": lambda folder: Md01(folder, rate=5.0),
}


@pytest.fixture(params=CONTROLLERS)
def flags(request, tmp_path):
    mast = CONTROLLERS[request.param](tmp_path).plug_in()
    rotator = ("--rotator", mast.address, "--rotator-model", mast.model, "--baud", 19200)
    yield "--preset", request.param, *rotator
    mast.unplug()


def test_doctor_reads_each_controller(flags):
    result = satpoint("doctor", *flags)
    (line,) = (line for line in result.out.splitlines() if "rotator:" in line)
    assert line.startswith("ok") and "reads azimuth" in line


@pytest.mark.slow
def test_measure_works_on_each_controller(flags):
    result = satpoint("measure", "--yes", "--json", *flags)
    assert result.status == 0, result.err
    assert 4 < result.rows[0]["az_rate"] < 9
    assert result.rows[0]["failed_readings"] == 0
