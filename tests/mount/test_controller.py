# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.geometry.angles import displaced, separation_deg, to_angles, to_vector
from gnuradio.satpoint.geometry.attitude import Attitude
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.controller import Controller
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.pointing_model import PointingModel
from gnuradio.satpoint.mount.presets import PRESETS
from gnuradio.satpoint.simulation.rotator import SimulatedRotator
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks.flight import fly_controller
from benchmarks.skies import pass_peaking_at
from tests.support.bench import Bench

G5500 = replace(PRESETS["g5500"], backlash=0.0, tolerance=0.0)  # test_drive.py has the worn ones


def along(path, across=0.0, up=0.0, **extra):
    def pointing(time):
        az, el = displaced(*to_angles(path.vector_at(time)), across, up)
        return Pointing(az, el, time, path=path, visible=time >= path.start, **extra)

    return pointing


@st.composite
def mounts(draw):
    low, floor = draw(st.floats(-400, 200)), draw(st.floats(0, 20))
    top = draw(st.sampled_from([45.5, 90, 120, 180, 210]))
    return Mount(
        (low, low + draw(st.floats(0, 700))),
        (draw(st.floats(-20, 10)), top),
        *(draw(st.floats(0.2, 60)) for _ in range(2)),
        resolution=draw(st.sampled_from([0.1, 0.125, 1, 5])),
        beamwidth=draw(st.floats(0.5, 90)),
        floor=floor,
        model=PointingModel(*(draw(st.floats(-5, 5)) for _ in range(7))),
        park_after_pass=draw(st.booleans()),
        backlash=draw(st.floats(0, 5)),
        tolerance=draw(st.floats(0, 6)),
    )


anywhere = st.tuples(st.floats(0, 360), st.floats(-90, 90))
attitudes = st.builds(Attitude, st.floats(-400, 400), st.floats(-60, 60), st.floats(-60, 60))
events = st.one_of(
    st.sampled_from(["stop", "park", "resume", "restart"]),
    st.tuples(
        st.just("go to"), st.tuples(st.floats(), st.floats()) | anywhere.map(lambda a: Pointing(*a))
    ),
    st.tuples(st.just("pass"), st.floats(-100, 700), st.floats(-20, 20), attitudes),
    st.tuples(st.just("point"), anywhere, st.floats(-900, 900), attitudes, st.booleans()),
)


@settings(max_examples=150)
@given(
    mounts(),
    st.floats(3, 90),
    st.floats(0, 360),
    st.lists(events, min_size=3, max_size=12),
    st.booleans(),
)
def test_no_order_is_ever_outside_the_limits(mount, peak, course, happenings, read_back):
    path, bench = pass_peaking_at(peak, course), Bench(mount, read_back=read_back)
    for event in happenings:
        pointing = None
        if isinstance(event, str):
            getattr(bench.controller, event)(*[mount] * (event == "restart"))
        elif event[0] == "go to":
            try:
                bench.controller.go_to(event[1])
            except InputError as error:
                assert "outside" in str(error)
        elif event[0] == "pass":
            bench.time = path.start + event[1]
            pointing = along(path, event[2], event[2], attitude=event[3])
        else:
            _, direction, rate, attitude, visible = event
            pointing = Pointing(
                *direction, bench.time, rate, rate, None, visible, "", None, attitude, attitude
            )
        bench.run(pointing, 1.0)
    for az, el in (order for order in bench.orders if order != "stop"):
        assert mount.az_range[0] <= az <= mount.az_range[1]
        assert mount.el_range[0] <= el <= mount.el_range[1]
        assert mount.floor - 1e-9 <= el - mount.model.el_zero <= 180 - mount.floor + 1e-9


@pytest.mark.parametrize("true_delay_s", [0.1, 1.2])
def test_mean_error_along_the_track_is_near_zero(true_delay_s):
    path, mount = pass_peaking_at(50, 90), replace(G5500, resolution=0.1)
    flight = fly_controller(path, mount, SimulatedRotator(replace(mount, delay=true_delay_s)))
    target = to_vector(*flight.target)
    forward = np.gradient(target, axis=1)
    ahead = ((to_vector(*flight.angles) - target) * forward).sum(axis=0) / np.linalg.norm(
        forward, axis=0
    )
    assert abs(np.degrees(ahead.mean())) < 0.08
    assert flight.error_deg[0] < 0.1  # in place before the rise
    assert len(flight.commands) < 200


@pytest.mark.parametrize(("peak", "worst"), [(89.5, 1.3), (86.5, 3.4)])
def test_overhead_passes_on_a_g5500(peak, worst):
    assert fly_controller(pass_peaking_at(peak, 100), G5500).error_deg.max() < worst


@pytest.mark.parametrize("centre", [(120, 30), (0, 30), (200, 89.5)])
def test_jitter_inside_the_deadband_gives_one_command(centre):
    start = (centre[0] - 20) % 360, 0  # within one leg
    bench, random = Bench(Mount(deadband=1.0), start), np.random.default_rng(1)
    bench.run(lambda _: Pointing(*displaced(*centre, *random.uniform(-0.3, 0.3, 2))), 100)
    assert len(bench.orders) == 1


@pytest.mark.parametrize(
    ("mount", "start", "direction", "expected"),
    [
        (G5500, (350, 10), (10, 20), (370, 20)),
        (G5500, (100, 170), (270, 20), (90, 160)),
        (Mount((-180, 180)), (0, 0), (270, 20), (-90, 20)),
        (Mount((90, 270)), (180, 0), (300, 20), (270, 20)),
        (Mount(model=PointingModel(10.5, -0.4)), (0, 0), (355, 20), (5.5, 19.6)),
        (replace(G5500, floor=10), (100, 170), (280, -5), (100, 170)),
        (PRESETS["azimuth-only"], (0, 0), (200, 60), (200, 0)),
    ],
)
def test_given_only_a_direction_it_takes_the_nearest_legal_position(
    mount, start, direction, expected
):
    assert Bench(mount, start).run(Pointing(*direction), 60) == approx(expected)


def test_a_seekers_offset_is_added_to_a_flipped_plan():
    path, mount = (
        pass_peaking_at(40, 270),
        replace(G5500, az_range=(0, 360), resolution=0.1, beamwidth=2),
    )
    bench, pointing = Bench(mount), along(path, 2.0, -1.0)
    bench.time = path.start - 100
    reading = bench.run(pointing, 400)
    wanted = pointing(bench.time)
    assert reading[1] > 90
    assert separation_deg(*reading, wanted.az, wanted.el) < 0.3


def test_parking_between_passes_is_optional_and_ends_in_time():
    path = pass_peaking_at(40, 90)
    for parks in (False, True):
        bench = Bench(replace(G5500, park=(10, 90), park_after_pass=parks))
        bench.time = path.start - 400
        assert (bench.run(along(path), 200, 1.0) == (10, 90)) == parks
        assert separation_deg(*bench.run(along(path), 199, 1.0), path.az[0], 0) < 1


def test_a_mount_that_does_not_move_is_stopped_until_resume():
    bench = Bench(Mount())
    bench.jammed = True
    bench.run(lambda time: Pointing(100 + time, 20), 20)
    assert bench.orders[-1] == "stop"
    assert [status.state for status in bench.statuses] == ["tracking", "off_target", "stalled"]
    bench.jammed = False
    bench.controller.resume()
    assert bench.run(Pointing(100, 20), 30) == (100, 20)


def test_a_slow_coarse_mount_is_not_taken_for_a_stalled_one():
    assert Bench(Mount(az_rate=0.2, el_rate=0.2, resolution=1)).run(Pointing(30, 20), 200) == (
        30,
        20,
    )


def test_a_runaway_is_stopped():
    statuses = []
    controller = Controller(Mount(), statuses.append)
    controller.point(Pointing(350, 20))
    orders = [controller.step(i / 10, (340 + 3 * i, 20), i / 10) for i in range(12)]
    assert "stop" in orders
    assert "past its limit" in statuses[-1].text


def test_it_does_not_run_on_after_the_tracker_falls_silent():
    assert Bench(Mount(), (100, 20)).run(Pointing(100, 20, 0.0, az_rate=1.0), 60)[0] < 104


def test_a_circling_vehicle_unwinds_before_the_limit():
    bench, turning = Bench(Mount((0, 450), az_rate=60, el_rate=60)), Attitude(-20, 0, 0)
    bench.run(
        lambda t: Pointing(120, 30, t, attitude=Attitude(-20 * t), attitude_rates=turning), 60, 0.05
    )
    azimuths = [order[0] for order in bench.orders]
    assert 400 < max(azimuths) < 440
    assert np.count_nonzero(np.diff(np.array(azimuths) > 300)) // 2 == 3


def test_a_low_pass_is_followed_from_a_turning_deck():
    path, turning = pass_peaking_at(50, 90), Attitude(5, 0, 0)
    bench = Bench(Mount((-360, 720), az_rate=60, el_rate=60, beamwidth=3))
    bench.time = start = path.start + 280

    def pointing(time):
        deck = Attitude(5 * (time - start), 4, -3)
        return along(path, attitude=deck, attitude_rates=turning)(time)

    reading = bench.run(pointing, 40, 0.05)
    wanted, found = pointing(bench.time), bench.controller.position(bench.time, reading)
    assert separation_deg(*wanted.attitude.to_sky(*reading), wanted.az, wanted.el) < 0.4
    assert separation_deg(found.az, found.el, wanted.az, wanted.el) < 0.4


def test_it_is_idle_only_at_rest_long_before_a_pass_and_with_no_stop_to_prove():
    path = pass_peaking_at(40, 90)
    bench = Bench(G5500, (path.az[0] - 30, 0))

    def idle_after(seconds, before_s):
        time = bench.time = max(bench.time, path.start - before_s)
        bench.run(Pointing(path.az[0], 0.0, time, path=path, visible=False), seconds)
        return bench.controller.is_idle(bench.time)

    assert not idle_after(3, 600)
    assert idle_after(20, 600)
    bench.controller.stop()
    assert not idle_after(0.25, 600)
    assert idle_after(5, 600)
    assert not idle_after(5, 30)
