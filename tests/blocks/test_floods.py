# SPDX-License-Identifier: GPL-3.0-or-later
"""An operator's stop among floods of other messages. Order is checked, never speed."""

import threading

import pmt
import pytest
from gnuradio import satpoint
from gnuradio.satpoint.blocks import command_queue
from gnuradio.satpoint.blocks.switchboard import CommandRouter
from gnuradio.satpoint.serving.relay import CommandRelay
from pytest import approx

from tests.support.flowgraph import message, post
from tests.support.processes import free_port, is_listening, wait_until
from tests.support.rotctld_client import Client

STOPS = [pmt.intern("STOP"), message(command="stop", to="rotator"), message(stop=True)]
MOVES = [
    {"command": "jog", "right": 1},
    {"az": 100, "el": 10},
    {"command": "park"},
    {"command": "resume"},
    {"command": "park", "by": "client"},
]


class Gate:
    """Holds a block's thread in a method, so that what is posted meanwhile has to queue."""

    def __init__(self, owner, name):
        self.reached, self._opened = threading.Event(), threading.Event()
        method = getattr(owner, name)

        def gated(*arguments):
            self.reached.set()
            self._opened.wait(30)
            return method(*arguments)

        setattr(owner, name, gated)

    def open(self):
        self._opened.set()


@pytest.fixture
def busy_rotator(graph):
    """A rotator whose thread is held in a first go-to, its status, and the gate."""
    rotator = satpoint.hamlib_rotator(az_rate=300, el_rate=300)
    status, gate = graph.tap(rotator, "status"), Gate(rotator.link, "command")
    graph.start()
    post(rotator, "command", mount_az=0, mount_el=0)
    assert gate.reached.wait(30)
    return rotator, status, gate


@pytest.mark.parametrize("stop", STOPS)
def test_a_stop_overtakes_waiting_commands_and_none_of_them_undoes_it(busy_rotator, stop):
    rotator, status, gate = busy_rotator
    obeyed = []
    rotator.link.controller._take_over = obeyed.append
    for values in MOVES * 100:
        post(rotator, "command", **values)
    post(rotator, "command", stop)
    post(rotator, "command", "nonsense")
    gate.open()
    status.state("error")
    assert obeyed == [(0, 0)]
    assert rotator.link.controller.intent == "stop"


def test_commands_after_a_stop_and_before_anothers_stop_are_all_obeyed(busy_rotator):
    rotator, status, gate = busy_rotator
    post(rotator, "command", "stop")
    post(rotator, "command", mount_az=10, mount_el=10)
    for _ in range(100):
        post(rotator, "command", command="jog", right=0.5)
    post(rotator, "command", command="stop", by="client")
    post(rotator, "command", command="stop", to="tracker")
    post(rotator, "command", "nonsense")
    gate.open()
    status.state("error")
    assert rotator.link.controller.intent == approx((60, 10))


def test_the_backlog_is_bounded_and_its_loss_is_reported(busy_rotator, monkeypatch):
    monkeypatch.setattr(command_queue, "_LONGEST_BACKLOG", 10)
    rotator, status, gate = busy_rotator
    for _ in range(100):
        post(rotator, "command", command="jog", right=1)
    gate.open()
    assert "were waiting" in status.state("error")["text"]
    assert rotator.link.controller.intent == (10, 0)


def test_pointing_that_never_lets_up_does_not_starve_a_stop(graph):
    rotator = satpoint.hamlib_rotator()
    status = graph.tap(rotator, "status")
    flooding, point = threading.Event(), rotator.link.point

    def point_and_refill(*arguments):
        point(*arguments)
        flooding.set()
        if not rotator.link.controller.halted and not ended.is_set():
            post(rotator, "pointing", az=100, el=10)

    ended = threading.Event()
    rotator.link.point = point_and_refill
    graph.start()
    post(rotator, "pointing", az=100, el=10)
    assert flooding.wait(30)
    post(rotator, "command", "stop")
    try:
        status.state("stopped")
    finally:
        ended.set()


def test_the_switchboard_sends_a_stop_first_and_keeps_the_other_blocks_commands(graph):
    router = CommandRouter()
    rotator, tracker = graph.tap(router, "rotator"), graph.tap(router, "tracker")
    gate = Gate(router, "publish")
    graph.start()
    post(router, "command", target="first")
    assert gate.reached.wait(30)
    for values in [*MOVES, {"target": "second"}, {"command": "stop"}, {"az": 7, "el": 8}]:
        post(router, "command", **values)
    gate.open()
    rotator.wait(lambda each: each.get("az") == 7)
    tracker.wait(lambda each: each.get("target") == "second")
    assert rotator.all == [{"command": "stop"}, {"az": 7, "el": 8}]
    assert tracker.all == [{"target": "first"}, {"command": "resume"}, {"target": "second"}]


@pytest.mark.parametrize(
    ("commands", "at_once", "on_flush"),
    [
        (["park"] * 9, [], ["park"]),
        (["stop"] * 9, ["stop"], []),
        (["park", "resume"] * 9, [], ["resume"]),
        (["stop", "resume"] * 9, ["stop"], ["resume"]),
        (["stop", "resume", "park", "stop"], ["stop"], []),
    ],
)
def test_the_relay_sends_a_stop_at_once_and_the_latest_of_the_rest(commands, at_once, on_flush):
    sent = []
    relay = CommandRelay(sent.append)
    for command in commands:
        relay.add(command, 0.0)
    assert sent == at_once
    relay.flush(0.0)
    assert sent == at_once + on_flush
    relay.add("stop", 10.0)
    assert sent == [*at_once, *on_flush, "stop"]


@pytest.mark.parametrize("lines", ["K", "S", "K\nP 10 20", "S\nP 10 20"])
def test_a_clients_flood_does_not_reach_the_rotators_ports(graph, lines):
    port = free_port()
    server = satpoint.rotctld_server(str(port))
    command, pointing = graph.tap(server, "command"), graph.tap(server, "pointing")
    graph.start()
    wait_until(lambda: is_listening(port))
    client = Client(port)
    client.socket.sendall(f"{lines}\n".encode() * 2000 + b"P 50 60\n")
    pointing.wait(lambda each: each["az"] == 50 and "hold" not in each)
    wait_until(lambda: command.all and command.all[-1]["command"] == "resume")
    # Even a computer so slow that it flushed after every read would send fewer than this.
    assert len(command.all) + len(pointing.all) < 400
