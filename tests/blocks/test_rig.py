# SPDX-License-Identifier: GPL-3.0-or-later
import socket
import subprocess

import pytest
from gnuradio import satpoint
from gnuradio.satpoint.devices.hamlib_driver import HamlibRadio
from gnuradio.satpoint.settings.connection import Connection

from tests.support.emulators import SmallServer
from tests.support.flowgraph import post
from tests.support.processes import wait_until


def rigctl(address, *words):
    """The last line, since Hamlib 4.6 prints a banner first."""
    output = subprocess.check_output(["rigctl", "-m", "2", "-r", address, *words], text=True)
    return output.strip().rpartition("\n")[2]


def test_it_tunes_rigctld_reads_its_meter_and_outlives_a_restart(graph, processes):
    daemon, address = processes.hamlib_daemon("rigctld")
    rig = satpoint.hamlib_rig(address, interval=0.05)
    strength, status = graph.tap(rig, "strength"), graph.tap(rig, "status")
    graph.start()
    post(rig, "freq", freq=437_801_230)
    wait_until(lambda: rigctl(address, "f") == "437801230")
    assert -60 <= strength.wait()["power_db"] <= 60
    daemon.kill()
    status.state("disconnected")
    processes.hamlib_daemon("rigctld", port=int(address.split(":")[1]))
    strength.wait_for_more(2)
    assert rigctl(address, "f") == "437801230"
    assert len(status.faults) == 1


def test_the_bindings_drive_hamlibs_dummy_radio(graph):
    rig = satpoint.hamlib_rig("", model=1, interval=0.05)
    strength, status = graph.tap(rig, "strength"), graph.tap(rig, "status")
    graph.start()
    post(rig, "freq", freq=145.9e6)
    post(rig, "freq", freq=float("nan"))
    status.state("error")
    strength.wait_for_more(3)
    assert len(status.faults) == 1


def test_an_unknown_model_is_refused_at_once():
    with pytest.raises(satpoint.InputError, match="no radio model 999999"):
        satpoint.hamlib_rig("/dev/null", model=999_999)


@pytest.mark.parametrize("flags", [(), ("--vfo",)])
def test_one_full_duplex_radio_takes_both_links_their_modes_and_the_tone(graph, processes, flags):
    _, address = processes.hamlib_daemon("rigctld", "-m", 1, *flags)
    links = {
        "frequency": "437.8M",
        "uplink": "145.99M",
        "mode": "USB",
        "uplink_mode": "LSB",
        "tone": 67,
    }
    tracker, rig = (
        satpoint.tracker("48,11", direction="1,2", **links),
        satpoint.hamlib_rig(address, interval=0.05),
    )
    for port in ("freq", "uplink", "mode"):
        graph.wire(port, tracker, rig)
    strength, status = graph.tap(rig, "strength"), graph.tap(rig, "status")
    graph.start()
    strength.wait_for_more(3)
    graph.stop()
    with socket.create_connection(("127.0.0.1", int(address.split(":")[1]))) as radio:

        def ask(line, vfo="VFOA"):
            radio.sendall(f"{line} {vfo * bool(flags)}\n".encode())
            return radio.recv(100).decode().split()[0]

        assert [ask(key) for key in "fims"] == ["437800000", "145990000", "USB", "1"]
        assert ask("x", "VFOB") == "LSB"
        assert (flags or ask("V VFOB")) and ask("c", "VFOB") == "670"
    assert not status.faults


def test_the_bindings_keep_the_two_links_apart():
    radio = HamlibRadio(Connection("radio", model=1))
    radio.open()
    radio.split("VFOA", "VFOB")
    radio.mode("USB")
    radio.uplink_mode("LSB")
    radio.tone(67.0)
    for step_hz in (0, 10):
        radio.tune(437.8e6 + step_hz)
        radio.tune_uplink(145.99e6 - step_hz)
    assert (radio.frequency(), radio._device.get_split_freq()) == (437_800_010, 145_989_990)
    radio.close()


class Gqrx(SmallServer):
    """It has no split, and its strength is in dBFS."""

    def answer(self, request):
        self.log.append(request)
        return {"l": b"-73.4\n", "F": b"RPRT 0\n"}.get(request[0], b"RPRT 1\n")


def test_a_receiver_with_no_split_is_never_sent_the_uplink(graph):
    gqrx = Gqrx().plug_in()
    rig = satpoint.hamlib_rig(gqrx.address, interval=0.05)
    strength, status = graph.tap(rig, "strength"), graph.tap(rig, "status")
    graph.start()
    post(rig, "freq", freq=437.8e6)
    post(rig, "uplink", freq=145.99e6)
    status.state("refused")
    strength.wait_for_more(3)
    graph.stop()
    gqrx.unplug()
    assert strength.all[-1]["power_db"] == -73.4 and len(status.faults) == 1
    assert "F 437800000" in gqrx.log and not [line for line in gqrx.log if "14599" in line]
