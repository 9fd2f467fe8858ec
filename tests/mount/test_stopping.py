# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.mount import Mount
from pytest import approx

from benchmarks.skies import pass_peaking_at
from tests.support.bench import Bench
from tests.support.mast import Habits, Mast


def slewing(habits=Habits(), mount=Mount()):  # noqa: B008
    mast = Mast(mount, (20, 20), habits).aim(160, 20)
    mast.run(3)
    return mast


def run_on_deg(mast):
    before = mast.angles[0]
    mast.controller.stop()
    mast.run(15)
    return mast.reach[1] - before


def test_stopped_is_said_only_once_the_mount_is_seen_at_rest():
    mast = slewing()
    assert run_on_deg(mast) == approx(0, abs=0.1)
    assert mast.states[-2:] == ["stopping", "stopped"]
    assert mast.orders.count("stop") == 1


def test_a_stop_goes_out_and_is_repeated_while_read_back_fails():
    mast = slewing()
    mast.junk_readings, mast.stops_to_lose = 1000, 1
    assert run_on_deg(mast) < 8
    assert "stopped" not in mast.states


def test_a_lost_stop_is_repeated():
    mast = slewing()
    mast.stops_to_lose = 1
    assert run_on_deg(mast) < 6
    assert mast.states[-1] == "stopped"


def test_a_mount_that_ignores_every_stop_is_told_to_stay():
    mast = slewing()
    mast.stops_to_lose = 1000
    assert run_on_deg(mast) < 16
    assert any(status.state == "runaway" and status.fault for status in mast.statuses)


def test_a_refused_stop_is_never_called_stopped():
    mast = slewing(Habits(has_stop=False))
    assert run_on_deg(mast) < 3
    assert "stopped" not in mast.states
    assert mast.statuses[-1].fault


def test_pressing_stop_again_and_again_does_not_put_off_the_hold():
    mast = slewing()
    mast.stops_to_lose = 1000
    before_deg = mast.angles[0]
    for _ in range(30):
        mast.controller.stop()
        mast.run(0.3)
    assert mast.reach[1] - before_deg < 16


def test_a_stop_that_is_neither_answered_nor_obeyed_soon_gives_way_to_a_hold():
    mast = slewing(Habits(answers_stop=False))
    assert run_on_deg(mast) < 7
    assert mast.states[-1] == "stopped"


def test_a_jam_is_held_if_nothing_says_that_its_power_has_been_cut():
    mast = slewing(Habits(answers_stop=False))
    mast.motor[0] = 0
    mast.seconds_until("stalled")
    mast.run(1)
    assert mast.goal == approx(mast.angles, abs=0.1)


@pytest.mark.parametrize("lost", [0, 1])
@pytest.mark.parametrize("noise_deg", [0, 1])
@pytest.mark.parametrize("ramp_deg_s2", [3, 6.7, 12])
def test_a_mount_that_brakes_and_comes_back_is_no_runaway(ramp_deg_s2, noise_deg, lost):
    mast = slewing(Habits(ramp_deg_s2=ramp_deg_s2), Mount(az_rate=13.3))
    mast.noise_deg = noise_deg
    mast.run(2)
    mast.stops_to_lose = lost
    braking_deg = 13.3**2 / (2 * ramp_deg_s2)
    until_repeated_deg = 13.3 * 1.5 * lost
    assert run_on_deg(mast) < braking_deg + 1 + until_repeated_deg
    assert not mast.faults
    assert mast.states[-1] == "stopped"


def test_a_braking_mount_is_sent_one_stop_since_each_moves_its_goal_on():
    mast = slewing(Habits(ramp_deg_s2=6.7), Mount(az_rate=13.3))
    stopped_at_deg = mast.angles[0]
    run_on_deg(mast)
    assert mast.orders.count("stop") == 1
    assert mast.angles[0] == approx(stopped_at_deg, abs=0.1)


def test_a_hold_is_within_the_limits_when_the_mount_is_not():
    mast = Mast(Mount((0, 90), floor=10), (100, 2), Habits(has_stop=False)).aim(20, 40)
    mast.run(0.7)
    mast.controller.stop()
    mast.run(1)
    assert mast.orders[-2:] == ["stop", (90, 10)]


@pytest.mark.parametrize("intent", ["stop", "park", "hold", "track", "none"])
@pytest.mark.parametrize(("start_deg", "direction"), [(340, 1), (20, -1)])
def test_the_limits_are_watched_in_every_state(intent, start_deg, direction):
    mast = Mast(Mount(park=(start_deg, 20)), (start_deg, 20), poll_s=0.2)
    if intent in ("stop", "park"):
        getattr(mast.controller, intent)()
    elif intent != "none":
        mast.pointing = Pointing(start_deg, 20, hold=intent == "hold")
    mast.run(10)
    mast.goal = [start_deg + 150 * direction, 20]  # from another program
    mast.drops_moves_until = 1000
    mast.run(20)
    assert mast.reach[0] > -8 and mast.reach[1] < 368
    assert mast.states[-1] == "stalled"


def test_a_stopped_mount_that_may_be_a_turn_away_is_guarded_on_that_turn_too():
    mast = Mast(Mount((0, 450)), (430, 20), Habits(wraps=True))
    mast.controller.stop()
    mast.run(10)
    mast.goal = [600, 20]
    mast.run(20)
    assert mast.reach[1] < 458
    assert mast.faults == ["warning"]
    assert mast.states[-1] == "stopped"


def test_the_limit_of_one_axis_is_watched_while_the_others_sensor_is_dead():
    mast = Mast(Mount(), (100, 80))
    mast.run(2)
    mast.sensor = lambda: mast.random.uniform(0, 360)
    mast.run(10)
    mast.goal = [100, 150]
    mast.stops_to_lose = 1000
    assert mast.seconds_until("stalled") < 6


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("lost", [1, 1000])
def test_a_slow_axis_cannot_run_on_under_cover_of_noise(lost, seed):
    mast = Mast(Mount(), (120, 20), poll_s=0.2, seed=seed).aim(250, 20)
    mast.rates[0] = 1.0
    mast.noise_deg = 1.5
    before_deg = mast.run(8)[0]
    mast.stops_to_lose = lost
    mast.controller.stop()
    assert mast.run(60)[0] - before_deg < (2 if lost == 1 else 15)
    assert mast.states[-1] == "stopped"


def test_a_stuck_relay_is_called_a_runaway():
    mast = Mast(Mount(), (340, 20))
    mast.controller.stop()
    mast.run(10)
    mast.stuck_relay = 1
    assert mast.seconds_until("runaway") < 7
    mast.run(10)
    assert all(map(mast.mount.allows, mast.moves))


def test_a_mount_that_is_found_outside_its_limits_may_rest_there_or_come_in():
    mast = Mast(Mount(floor=20), (100, 0))
    mast.noise_deg = 1.0
    mast.run(60)
    assert mast.aim(100, 30).run(20) == approx([100, 30], abs=1.5)
    assert not mast.faults


def test_a_stop_with_no_link_shows_at_once_and_goes_out_on_every_reconnect():
    mast = slewing()
    mast.cut_link()
    mast.controller.stop()
    assert "pending" in mast.statuses[-1].text
    for count in (1, 2):
        mast.mend_link()
        place = list(mast.run(0.1))
        assert mast.run(10) == place
        assert mast.orders[-count:] == ["stop"] * count
        mast.cut_link()


def test_hold_sends_a_stop():
    mast = slewing()
    mast.pointing = Pointing(160, 20, hold=True)
    place = list(mast.run(0.1))
    assert mast.run(10) == place
    assert mast.states[-1] == "holding"


def test_whoever_moves_a_stopped_mount_by_hand_is_not_fought():
    mast = slewing()
    run_on_deg(mast)
    for _ in range(30):
        mast.angles[0] -= 0.5
        mast.run(0.1)
    assert mast.orders[-1] == "stop"
    assert mast.states[-1] == "stopped"


@pytest.mark.parametrize("resumed", [False, True])
def test_it_never_leaves_park_on_a_stale_pointing(resumed):
    path = pass_peaking_at(40, 90)
    bench = Bench(Mount(park=(10, 80), park_after_pass=not resumed), (10, 80))
    bench.time = path.start - 400
    if resumed:
        bench.controller.park()
    bench.run(Pointing(path.az[0], 0, bench.time, visible=False, path=path), 10)
    bench.controller.resume()
    assert bench.run(None, 600, 1.0) == (10, 80)
