# SPDX-License-Identifier: GPL-3.0-or-later
"""Two programs, or two blocks, that would drive one rotator."""

import getpass
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from gnuradio import satpoint
from gnuradio.satpoint.cli import doctor
from gnuradio.satpoint.devices import identity
from gnuradio.satpoint.devices.claim import Claim, InUseError, holder_of
from gnuradio.satpoint.devices.identity import rotator_keys
from gnuradio.satpoint.devices.processes import has_ended
from gnuradio.satpoint.devices.rotator import Rotator
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.settings.connection import make_connection
from pytest import approx

from tests.support.emulators import Rotctld
from tests.support.flowgraph import Flowgraph, post
from tests.support.processes import free_port, is_listening, wait_until
from tests.support.processes import satpoint as command_line
from tests.support.rotators import reaches
from tests.support.serial_ports import CountingGs232

TRACK = ("track", "--station", "0,0", "--direction", "60,10")


def keys_of(address, **options):
    return rotator_keys(make_connection("rotator", {"address": address, **options}))


def rotator_at(address, model=0):
    return Rotator(make_connection("rotator", {"address": address, "model": model}), Mount(), True)


@pytest.fixture
def serial_mast(tmp_path):
    mast = CountingGs232(tmp_path).plug_in()
    yield mast
    mast.unplug()


@pytest.fixture
def network_mast():
    mast = Rotctld().plug_in()
    yield mast
    mast.unplug()


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST", "127.1", "", "0.0.0.0", "[::1]"])
def test_every_spelling_of_a_server_has_a_key_in_common(host):
    port = free_port()
    assert keys_of(f"{host}:{port}") & keys_of(f"127.0.0.1:{port}", model=2)
    assert not keys_of(f"{host}:{port}") & keys_of(f"127.0.0.1:{port + 1}")


def test_two_local_addresses_are_one_server_only_if_it_listens_on_all(tmp_path, monkeypatch):
    with socket.create_server(("127.0.0.2", 0)) as server:
        port = server.getsockname()[1]
        assert not keys_of(f"127.0.0.2:{port}") & keys_of(f"127.0.0.1:{port}")
    table = tmp_path / "tcp"  # tests listen on loopback alone
    table.write_text(f"sl local rem st\n 0: 00000000:{port:04X} 00000000:0000 0A 0:0\n")
    monkeypatch.setattr(identity, "_TCP_TABLES", (table,))
    assert keys_of(f"127.0.0.2:{port}") & keys_of(f"127.0.0.1:{port}")


def test_simulated_rotators_and_hamlibs_dummy_are_exempt():
    assert keys_of("simulated") == keys_of("", model=1) == set()


def test_commands_are_refused_in_one_message_and_leave_the_port_alone(processes, serial_mast):
    mast = serial_mast
    first = processes.start("satpoint", *TRACK, "--rotator", mast.address, "--rotator-model", 603)
    wait_until(lambda: mast.read() == approx((60, 10), abs=1))
    other_name = ("--rotator", os.path.realpath(mast.address), "--rotator-model", 601)
    with socket.create_server(("127.0.0.1", 0)) as taken:  # as by a first `serve`
        serve = ("serve", "--listen", taken.getsockname()[1])
        for command in ((*TRACK, "--duration", 1), serve, ("measure", "--yes")):
            result = command_line(*command, *other_name)
            (message,) = result.err.splitlines()
            assert result.status == 1
            assert f"pid {first.pid}, user {getpass.getuser()}, command: " in message
            assert "track --station 0,0" in message
    assert mast.openings == 1
    assert "stop" not in mast.log


def test_a_second_block_waits_through_an_unlock_and_drives_once_the_first_stops(
    graph, network_mast
):
    mast = network_mast
    first = satpoint.hamlib_rotator(mast.address, az_rate=90, el_rate=90)
    position, first_status = graph.tap(first, "position"), graph.tap(first, "status")
    graph.start()
    reaches(first, position, 20, 10)
    clients = mast.clients

    other_graph = Flowgraph()
    second = satpoint.hamlib_rotator(mast.address.replace("127.0.0.1", "localhost"))
    status = other_graph.tap(second, "status")
    with ExitStack() as stack:
        stack.callback(other_graph.stop)
        other_graph.start()
        post(second, "pointing", az=70, el=40)
        assert f"pid {os.getpid()}" in status.wait(lambda each: each["fault"])["text"]
        other_graph.stop()
        assert (mast.clients, mast.log) == (clients, [(20, 10)])

        other_graph.start()
        graph.lock()
        graph.unlock()
        reaches(first, position, 30, 10)
        graph.stop()
        graph.start()
        reaches(first, position, 40, 10)
        assert (70, 40) not in mast.moves
        assert not first_status.faults

        graph.stop()
        wait_until(lambda: (70, 40) in mast.moves)


def test_one_that_was_refused_does_not_take_a_rotator_that_has_only_just_been_released(tmp_path):
    keys, first, second = {str(tmp_path)}, Claim(), Claim()
    first.take(keys, bool)
    with pytest.raises(InUseError):
        second.take(keys, bool)
    first.release()
    with pytest.raises(InUseError):
        second.take(keys, bool)
    first.take(keys, bool)
    first.release()


def test_a_device_that_returns_as_another_programs_is_not_stopped(serial_mast, tmp_path):
    (tmp_path / "other").mkdir()
    other_mast = CountingGs232(tmp_path / "other").plug_in()
    link = tmp_path / "by-id"
    link.symlink_to(other_mast.address)
    owner, latecomer = rotator_at(serial_mast.address, 603), rotator_at(str(link), 603)
    owner.open()
    latecomer.open()
    link.unlink()
    link.symlink_to(serial_mast.address)
    with pytest.raises(InUseError):
        latecomer.open()
    latecomer.close()
    assert (serial_mast.openings, serial_mast.log, other_mast.log) == (1, [], [])
    assert holder_of(keys_of(other_mast.address, model=603)) is None
    owner.close()
    other_mast.unplug()


FORKING_PROGRAM = """
import os, sys
from gnuradio.satpoint.devices.rotator import Rotator
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.settings.connection import make_connection
rotator = Rotator(make_connection("rotator", {"address": sys.argv[1]}), Mount(), True)
rotator.open()
rotator.move(100, 0)
if not os.fork():
    print("ready", flush=True)
os.read(0, 1)
"""


def test_after_a_crash_the_next_program_waits_for_the_last_stop_and_no_longer(processes):
    mast = Rotctld(rate=6.0).plug_in()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    first = processes.start(sys.executable, "-c", FORKING_PROGRAM, mast.address, **pipes)
    assert first.stdout.readline() == b"ready\n"
    rotator = rotator_at(mast.address)
    first.send_signal(signal.SIGSTOP)
    with pytest.raises(InUseError, match=f"pid {first.pid}"):
        rotator_at(mast.address).claim()

    first.kill()
    wait_until(lambda: has_ended(first.pid))
    rotator.claim()
    claimed_at_s = time.monotonic()
    assert "stop" in mast.log
    assert len(mast.reads) >= 2  # by which the driver process checked its stop
    assert mast.reads[-1] < claimed_at_s
    rotator.close()
    mast.unplug()


OTHER_USERS_PROGRAM = """
import os, sys
from gnuradio.satpoint.devices.claim import Claim
os.setuid(65534)
Claim().take({sys.argv[1]}, bool)
"""


@pytest.mark.skipif(os.getuid() != 0, reason="only root can become another user")
def test_another_user_is_refused_and_told_by_whom(tmp_path):
    claim = Claim()
    claim.take({str(tmp_path)}, bool)
    command = [sys.executable, "-c", OTHER_USERS_PROGRAM, tmp_path]
    errors = subprocess.run(command, capture_output=True, text=True).stderr
    claim.release()
    assert f"in use by another gr-satpoint (pid {os.getpid()}, user root" in errors


def test_track_can_be_the_client_of_serve(processes, network_mast):
    port = free_port()
    processes.start("satpoint", "serve", "--listen", port, "--rotator", network_mast.address)
    wait_until(lambda: is_listening(port))
    processes.start("satpoint", *TRACK, "--rotator", f"localhost:{port}")
    wait_until(lambda: network_mast.read() == approx((60, 10), abs=1))


@pytest.fixture
def check_rotator(monkeypatch):
    """Runs `doctor` without its slow checks of the installation, and gives its last line."""
    monkeypatch.setattr(doctor, "_probe", lambda *_, **__: (False, "not checked"))
    return lambda *flags: command_line("doctor", "--rotator", *flags).out.splitlines()[-1]


def test_doctor_names_the_holder_and_leaves_a_serial_port_closed(check_rotator, serial_mast):
    owner = rotator_at(serial_mast.address, 603)
    owner.open()
    line = check_rotator(os.path.realpath(serial_mast.address), "--rotator-model", 603)
    assert serial_mast.openings == 1
    owner.close()
    assert line.startswith("ok") and f"pid {os.getpid()}" in line


def test_doctor_leaves_a_serial_port_to_rotctld(check_rotator, serial_mast, processes):
    daemon, _ = processes.hamlib_daemon("rotctld", "-m", 603, "-r", serial_mast.address)
    assert f"pid {daemon.pid}" in check_rotator(serial_mast.address, "--rotator-model", 603)
    assert serial_mast.openings == 1


def test_doctor_reads_a_rotctld_that_is_in_use(check_rotator, network_mast):
    owner = rotator_at(network_mast.address)
    owner.open()
    line = check_rotator(network_mast.address)
    assert network_mast.log == []
    owner.close()
    assert "reads azimuth 0" in line and f"pid {os.getpid()}" in line
