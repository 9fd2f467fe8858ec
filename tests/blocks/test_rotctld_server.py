# SPDX-License-Identifier: GPL-3.0-or-later
import socket
import subprocess

import pytest
from gnuradio import satpoint
from gnuradio.satpoint.serving.line_server import LineServer
from pytest import approx

from tests.support.emulators import SmallServer
from tests.support.flowgraph import post
from tests.support.processes import free_port, is_listening, wait_until
from tests.support.processes import satpoint as command_line
from tests.support.rotctld_client import Client

FAST = {"az_rate": 300, "el_rate": 300}


@pytest.fixture
def serving(graph):
    def start(pointing_wired=True, **options):
        port = free_port()
        server, rotator = (
            satpoint.rotctld_server(f"127.0.0.1:{port}"),
            satpoint.hamlib_rotator(**FAST, **options),
        )
        graph.wire("pointing", server, *[rotator] * pointing_wired)
        graph.wire("command", server, rotator)
        graph.wire("position", rotator, server)
        taps = graph.tap(rotator, "position"), graph.tap(rotator, "status")
        graph.start()
        wait_until(lambda: is_listening(port))
        return port, rotator, *taps

    return start


def test_hamlibs_own_client_moves_reads_stops_and_parks(serving):
    port, _, position, status = serving(az_offset=10, floor=5, park="40,50")

    def rotctl(*words):
        return subprocess.check_output(
            ["rotctl", "-m", "2", "-r", f"127.0.0.1:{port}", *words], text=True
        ).split()

    rotctl("P", "100", "0")
    position.wait(lambda p: (p["mount_az"], p["mount_el"]) == (110, 5))
    assert rotctl("p") == ["100.00", "5.00"]
    assert "gr-satpoint" in rotctl("_")
    rotctl("S")
    status.state("stopped")
    rotctl("K")
    position.wait(lambda p: (p["mount_az"], p["mount_el"]) == (40, 50))
    rotctl("P", "400", "150")
    position.wait(lambda p: (p["mount_az"], p["mount_el"]) == (230, 30))


def test_gpredicts_flipped_request_is_a_direction_and_is_answered_in_kind(serving):
    port, _, position, _ = serving()
    client = Client(port)
    assert client.ask("P 86.60 170.00") == "RPRT 0\n"
    client.reaches(86.6, 170)
    assert (position.all[-1]["mount_az"], position.all[-1]["mount_el"]) == approx((266.6, 10))
    assert (client.ask("S"), client.ask("q")) == ("RPRT 0\n", "")


def test_the_seekers_offset_is_hidden_from_the_client(serving):
    port, rotator, position, _ = serving(pointing_wired=False)
    post(rotator, "pointing", az=100.0, el=34.0, predicted_az=100.0, predicted_el=30.0)
    position.wait(lambda p: p["mount_el"] == 34)
    Client(port).reaches(100, 30)


@pytest.mark.parametrize("hindrance", ["stop", "park", "jam"])
def test_a_client_ends_neither_an_operators_order_nor_a_stall(serving, hindrance):
    mast = SmallServer().plug_in()
    port, rotator, position, status = serving(address=mast.address)
    client = Client(port)
    if hindrance == "jam":
        mast.fault = "jammed"
        client.ask("P 100 30")
    else:
        client.ask("S")
        status.state("stopped")
        post(rotator, "command", hindrance)
        post(rotator, "command", "nonsense")
        status.state("error")  # so the order before it has been taken
    status.state({"jam": "stalled", "stop": "stopped", "park": "parked"}[hindrance])
    mast.fault, since = None, len(mast.log)
    for line in ("P 200 40", "S", "P 200 41", "K", "P 200 42"):
        assert client.ask(line) == "RPRT 0\n"
    position.wait_for_more(3)
    assert set(mast.log[since:]) <= {"stop", (0, 0)}
    post(rotator, "command", "resume")
    wait_until(lambda: mast.log[-1] == (200, 42))
    mast.unplug()
    wait_until(lambda: client.ask("p") == "RPRT -5\n")


def test_rude_clients_harm_nothing(serving):
    port, _, position, status = serving()
    good, idle = Client(port), [Client(port) for _ in range(3)]
    good.ask("P 20 10")
    idle += [Client(port) for _ in range(80)]
    junk, deaf, browser, cut = (Client(port) for _ in range(4))
    junk.socket.sendall(b"P 1 2" + b" " * 300_000)
    assert junk.ask("") == "RPRT -1\n"
    assert {junk.ask(line) for line in ("P nan 1", "P 1 inf", "P 1", "\xff\x00", "P 9999 0")} == {
        "RPRT -1\n"
    }
    with pytest.raises(OSError):
        while True:
            deaf.socket.sendall(b"\\dump_state\n" * 1000)
    assert browser.ask("POST / HTTP/1.1\r\n\r\nP 90 80") == ""
    cut.socket.sendall(b"P 90 8")
    cut.socket.close()
    good.reaches(20, 10)
    position.wait_for_more(3)
    assert max(p["mount_az"] for p in position.all) == 20 and not status.faults


def test_an_address_beyond_loopback_gets_a_warning(graph, monkeypatch):
    monkeypatch.setattr(LineServer, "is_private", False)  # tests listen on loopback alone
    status = graph.tap(satpoint.rotctld_server(str(free_port())), "status")
    graph.start()
    assert "no password" in status.state("warning")["text"]


def test_a_port_that_is_taken_is_waited_for_by_the_block_and_ends_the_command(graph):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        assert "already in use" in command_line("serve", "--listen", address).err
        assert (
            "another port" in command_line("serve", "--listen", address, "--rotator", address).err
        )
        status = graph.tap(satpoint.rotctld_server(address), "status")
        graph.start()
        assert "already in use" in status.state("warning")["text"]
    status.state("listening")


def test_the_command_keeps_a_client_within_the_limits(processes):
    mast, port = SmallServer().plug_in(), free_port()
    flags = ("--rotator", mast.address, "--az-range", "0:90", "--floor", 10)
    serve = processes.start("satpoint", "serve", "--listen", f"127.0.0.1:{port}", *flags)
    wait_until(lambda: is_listening(port))
    client = Client(port)
    client.ask("P 120 4")
    client.reaches(90, 10)
    client.ask("S")
    serve.terminate()
    assert (serve.wait(20), mast.log[-1]) == (0, "stop")
    mast.unplug()
