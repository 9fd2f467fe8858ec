# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import os
import pty
import shutil
import socket
import tty

import pytest
from gnuradio import satpoint
from pytest import approx

from tests.support.elements import EPOCH
from tests.support.nmea import GGA, RMC, sentence
from tests.support.processes import free_port, is_listening, wait_until

HEADING = (sentence("GPHDT,123.4,T") + "\r\n").encode()


def listen_to(graph, source, **options):
    block = satpoint.platform_source(source, **options)
    taps = graph.tap(block, "platform"), graph.tap(block, "status")
    graph.start()
    return taps


def test_tcp_in_pieces_and_after_a_drop(graph):
    with socket.create_server(("127.0.0.1", 0)) as server:
        platform, status = listen_to(graph, f"tcp://127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as client:
            for piece in (b"\xff junk\n", HEADING[:7], HEADING[7:]):
                client.sendall(piece)
            assert platform.wait()["heading"] == 123.4
        with server.accept()[0] as client:
            client.sendall(f"{sentence(GGA)}\n".encode())
            assert platform.wait(lambda p: "lat" in p)["lat"] == approx(48.1173)
            assert [each["state"] for each in status.faults] == ["disconnected"]


def test_a_dying_sensor_gives_way_to_a_compass_at_the_stations_variation(graph):
    station = satpoint.Station("80S,120W", "2027-07-02T12:00:00Z")  # 68.49 E, by NOAA
    good, dead = "PASHR,,170,T,1,2,0,0.1,0.1,0.1,2,1", "PASHR,,0,T,0,0,0,0,0,0,0,0"
    bodies = [good, "HCHDG,100,,,0.0,E", *[dead, "HCHDG,100,,,0.0,E"] * 3]
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        platform, status = listen_to(graph, address, station=station)
        with server.accept()[0] as client:
            client.sendall("".join(f"{sentence(body)}\n" for body in bodies).encode())
            wait_until(lambda: len(platform.all) == 4)
            assert [p["heading"] for p in platform.all] == approx([170, *[168.49] * 3], abs=0.01)
            assert "PASHR" in status.state("warning")["text"]


def test_udp(graph):
    port = free_port(socket.SOCK_DGRAM)
    platform, _ = listen_to(graph, f"udp://127.0.0.1:{port}")
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        wait_until(lambda: sender.sendto(HEADING.strip(), ("127.0.0.1", port)) and platform.all)
    assert platform.all[0]["heading"] == 123.4


def test_serial(graph):
    master, slave = pty.openpty()
    tty.setraw(slave)
    platform, _ = listen_to(graph, os.ttyname(slave), baud=38400)
    wait_until(lambda: os.write(master, HEADING) and platform.all)
    assert platform.all[0]["heading"] == 123.4
    graph.stop()
    os.close(master)
    os.close(slave)


def test_a_log_is_replayed_on_the_stations_clock(graph, tmp_path):
    (tmp_path / "log").write_text("time,heading\n5,10\n7,20\n12,30\n")
    platform, status = listen_to(graph, tmp_path / "log", station=satpoint.Station(None, EPOCH, 20))
    status.state("ended")
    wait_until(lambda: len(platform.all) == 3)
    assert [(p["time"] - EPOCH, p["heading"]) for p in platform.all] == [
        approx(x, abs=0.5) for x in ((0, 10), (2, 20), (7, 30))
    ]


def test_a_log_a_little_out_of_order_keeps_its_pace(graph, tmp_path):
    (tmp_path / "log").write_text("time,heading\n5,1\n5.9,2\n5,3\n6,4\n0,5\n1,6\n")
    platform, _ = listen_to(graph, tmp_path / "log", station=satpoint.Station(None, EPOCH, 20))
    wait_until(lambda: len(platform.all) == 6)
    times = [p["time"] - platform.all[0]["time"] for p in platform.all]
    assert times == approx([0, 0.9, 0.9, 1, 1, 2], abs=1e-3)


@pytest.fixture
def through_gpsd(graph, processes):
    """Writes lines to a real gpsd, over and over, and returns the first value of each key."""
    if not (gpsd := shutil.which("gpsd", path=f"{os.defpath}:/usr/sbin")):
        pytest.skip("no gpsd")
    master, slave = pty.openpty()
    tty.setraw(slave)
    os.chmod(os.ttyname(slave), 0o666)  # gpsd drops its privileges
    os.set_blocking(master, False)
    port = free_port()
    processes.start(gpsd, "-N", "-n", "-b", "-S", port, os.ttyname(slave))
    wait_until(lambda: is_listening(port))

    def replay(scheme, lines, *keys):
        platform, _ = listen_to(graph, f"{scheme}127.0.0.1:{port}")
        supply = itertools.cycle(lines)

        def heard():
            os.write(master, f"{next(supply)}\r\n".encode())
            found = {key: value for each in platform.all[::-1] for key, value in each.items()}
            return found.keys() >= set(keys) and [found[key] for key in keys]

        return wait_until(heard)

    yield replay
    os.close(master)
    os.close(slave)


def test_a_real_gpsd(through_gpsd):
    lines = map(sentence, (RMC, GGA, "GPHDT,123.4,T"))
    found = through_gpsd("gpsd://", lines, "lat", "lon", "heading")
    assert found == approx([48.1173, -11.516667, 123.4])


def test_a_real_gpsd_hearing_the_inertial_unit(data, through_gpsd):
    log = (data / "nmea" / "rst39.log").read_text().splitlines()
    lat, roll = through_gpsd("gpsd:", [line for line in log if line.startswith("$")], "lat", "roll")
    assert lat == approx(42.0956, abs=0.001)
    assert abs(roll) < 5
