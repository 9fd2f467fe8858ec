# SPDX-License-Identifier: GPL-3.0-or-later
import os
import pty
import shutil
import signal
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


@pytest.mark.skipif(not shutil.which("gpsd", path=f"{os.defpath}:/usr/sbin"), reason="no gpsd")
def test_a_real_gpsd(graph, processes):
    master, slave = pty.openpty()
    tty.setraw(slave)
    os.chmod(os.ttyname(slave), 0o666)  # gpsd drops its privileges
    os.set_blocking(master, False)
    port = free_port()
    processes.start(
        shutil.which("gpsd", path=f"{os.defpath}:/usr/sbin"),
        "-N",
        "-n",
        "-b",
        "-S",
        port,
        os.ttyname(slave),
    )
    wait_until(lambda: is_listening(port))
    platform, _ = listen_to(graph, f"gpsd://127.0.0.1:{port}")
    burst = f"{sentence(RMC)}\r\n{sentence(GGA)}\r\n".encode() + HEADING
    wait_until(
        lambda: (
            os.write(master, burst) and {"lat", "heading"} <= {k for p in platform.all for k in p}
        )
    )
    found = {key: value for update in platform.all for key, value in update.items()}
    assert (found["lat"], found["lon"], found["heading"]) == approx((48.1173, -11.516667, 123.4))
    os.close(master)
    os.close(slave)


@pytest.mark.skipif(not shutil.which("gpsfake"), reason="no gpsfake")
def test_gpsfake_replaying_the_inertial_unit(data, graph, processes):
    port = free_port()
    path = {**os.environ, "PATH": f"{os.defpath}:/usr/sbin"}
    fake = processes.start(
        "gpsfake", "-q", "-c", 0.02, "-P", port, data / "nmea" / "rst39.log", env=path
    )
    try:
        platform, _ = listen_to(graph, f"gpsd:127.0.0.1:{port}")
        assert platform.wait(lambda p: "lat" in p)["lat"] == approx(42.0956, abs=0.001)
        assert abs(platform.wait(lambda p: "roll" in p)["roll"]) < 5
    finally:
        fake.send_signal(signal.SIGINT)  # so that it ends its own gpsd
        fake.wait(20)
