# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block against malformed messages, commands and floods."""

import math

import pmt
import pytest
from gnuradio import satpoint
from pytest import approx

from tests.support.flowgraph import message, post
from tests.support.processes import wait_until

FAST = {"az_rate": 200, "el_rate": 200}
MALFORMED = [
    pmt.PMT_NIL,
    pmt.PMT_T,
    pmt.from_double(math.nan),
    pmt.intern("nonsense"),
    pmt.cons(pmt.from_long(1), pmt.from_long(2)),
    pmt.cons(pmt.make_dict(), pmt.make_u8vector(3, 0)),
    pmt.list2(pmt.cons(pmt.intern("az"), pmt.from_long(1)), pmt.from_long(2)),
    pmt.make_f32vector(4, 1.0),
    message(az=10.0),
    message(az=math.nan, el=10.0),
    message(az=10.0, el=math.inf),
    message(az="10", el=10.0),
    message(az=True, el=10.0),
    message(az=1j, el=10.0),
    message(az=1e300, el=10.0),
    message(az=10.0, el=10.0, time=math.nan, heading=math.nan, power_db=math.nan, freq=math.nan),
    message(az=10.0, el=10.0, path_az=[1, 2], path_start=0.0, path_step=0.0, command="dance"),
]


def at(position, az, el):
    return position.next(lambda p: (p["mount_az"], p["mount_el"]) == approx((az, el), abs=0.06))


def test_malformed_pointing_never_reaches_the_motors(graph):
    rotator = satpoint.hamlib_rotator(**FAST)
    position, status = graph.tap(rotator, "position"), graph.tap(rotator, "status")
    graph.start()
    for bad in MALFORMED:
        post(rotator, "pointing", bad)
        wait_until(lambda: not rotator.nmsgs(pmt.intern("pointing")))
    position.wait_for_more(3)
    assert {(p["mount_az"], p["mount_el"]) for p in position.all} == {(0, 0)}
    assert "ignored a pointing message: it has no el" in [each["text"] for each in status.faults]
    post(rotator, "pointing", az=20, el=-0.0)
    assert math.copysign(1, at(position, 20, 0)["mount_el"]) == 1


def test_a_flood_keeps_only_the_newest_and_is_complained_of_once(graph):
    rotator = satpoint.hamlib_rotator(**FAST)
    position, status = graph.tap(rotator, "position"), graph.tap(rotator, "status")
    graph.start()
    good, bad = message(az=300.0, el=80.0), message(az=math.nan, el=1.0)
    for _ in range(10_000):
        post(rotator, "pointing", good)
        post(rotator, "pointing", bad)
    status.state("error")
    post(rotator, "pointing", pmt.to_pmt({"az": 30, "el": 40}))  # a bare dict of integers
    at(position, 30, 40)
    assert len(status.faults) == 1
    assert rotator.nmsgs(pmt.intern("pointing")) == 0


@pytest.mark.parametrize("port", ["pointing", "strength", "position", "command"])
def test_the_seeker_survives_them_and_answers_each_pointing_once(graph, port):
    seeker = satpoint.peak_seeker(3)
    answers, status = graph.tap(seeker, "pointing"), graph.tap(seeker, "status")
    graph.start()
    for bad in MALFORMED:
        post(seeker, port, bad)
    for second in range(50):
        post(seeker, "pointing", time=second, az=10.0, el=20.0, skew=5.0, own_key="kept")
    answers.wait(lambda answer: answer["time"] == 49)
    assert answers.all == [
        {"time": s, "az": 10, "el": 20, "skew": 5, "own_key": "kept"} for s in range(50)
    ]
    assert status.state("error")
    assert not any("Error(" in each["text"] for each in status.all)


def test_the_tracker_survives_them(graph):
    tracker = satpoint.tracker("0,0", geo=10)
    pointing, status = graph.tap(tracker, "pointing"), graph.tap(tracker, "status")
    graph.start()
    for bad in MALFORMED[:-2]:
        post(tracker, "platform", bad)
        post(tracker, "command", bad)
    post(tracker, "platform", MALFORMED[-2])
    status.wait(lambda each: "its time" in each["text"])
    assert pointing.next()["target"] == "GEO 10E"
    assert not any("Error(" in each["text"] for each in status.all)
    assert all("pass_name" in each for each in status.all)


def test_commands_to_the_rotator(graph):
    rotator = satpoint.hamlib_rotator(park="5,85", floor=3, **FAST)
    position, status = graph.tap(rotator, "position"), graph.tap(rotator, "status")
    graph.start()
    post(rotator, "command", "stop")
    status.state("stopped")
    post(rotator, "pointing", az=100, el=50)
    position.wait_for_more(3)
    assert position.all[-1]["mount_az"] == 5
    post(rotator, "command", command="goto", az=200, el=-10)
    at(position, 200, 3)
    post(rotator, "command", mount_az=400, mount_el=10)
    assert "outside" in status.state("error")["text"]
    post(rotator, "command", pmt.cons(pmt.intern("park"), pmt.PMT_T))
    at(position, 5, 85)
    post(rotator, "command", "resume")
    at(position, 100, 50)


def test_heading_90_and_azimuth_120_give_mount_azimuth_30(graph):
    rotator = satpoint.hamlib_rotator(**FAST)
    position = graph.tap(rotator, "position")
    graph.start()
    post(rotator, "pointing", az=120, el=40, heading=90)
    assert at(position, 30, 40)["az"] == approx(120)
