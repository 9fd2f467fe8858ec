# SPDX-License-Identifier: GPL-3.0-or-later
"""Healthy mounts keep tracking, and broken ones are stopped. Asserts are on the mast itself."""

from dataclasses import replace

import pytest
from gnuradio.satpoint.geometry.angles import separation_deg
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.presets import PRESETS
from gnuradio.satpoint.mount.profile import ControllerProfile
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from pytest import approx

from tests.support.bench import Bench
from tests.support.mast import Habits, Mast

OVERLAP = Mount((0, 450))


# With this profile, a controller that does not move cannot be booting.
NEVER_DEAF = ControllerProfile(boot_s=0.0)


def stall_s(mast):
    return mast.seconds_until("stalled")


@pytest.mark.parametrize("false", [[(50, 20)], [(410, 20)], [(120, 85)], [(0, 0), (0, 0)]])
@pytest.mark.parametrize("after_s", [0, 2])
def test_false_readings_are_neither_published_nor_acted_on(false, after_s):
    mast = Mast(Mount(), (130, 20)).aim(40, 20)
    mast.run(after_s)
    mast.false_readings = false[: 2 if after_s else 1]
    assert mast.run(30) == approx([40, 20], abs=0.1)
    assert all(each.mount_el == 20 for each in mast.positions)
    assert sorted(angles := [each.mount_az for each in mast.positions], reverse=True) == angles


@pytest.mark.parametrize(("start", "az", "end"), [(440, 300, 300), (440, 85, 445), (340, 30, 390)])
def test_a_read_back_that_wraps_is_counted_in_turns(start, az, end):
    mast = Mast(OVERLAP, (start, 20), Habits(wraps=True)).aim(az, 20)
    assert mast.run(60) == approx([end, 20], abs=0.1)
    assert mast.positions[-1].mount_az == approx(end, abs=0.1)
    assert mast.reach[1] <= 450
    assert "stalled" not in mast.states


def test_an_elevation_under_zero_may_read_as_nearly_360():
    mast = Mast(Mount(), (10, -0.2), Habits(el_modulo=True)).aim(50, 30)
    assert mast.run(20) == approx([50, 30], abs=0.1)
    assert mast.positions[0].mount_el == approx(-0.2)


@pytest.mark.parametrize("short", [3, 5, 8])
def test_a_controller_that_stops_short_is_brought_onto_the_target(short):
    mast = Mast(Mount(), (100, 20), Habits(stops_short=short))
    for az in (104, 130, 126):
        assert mast.aim(az, 20).run(30) == approx([az, 20], abs=1)
    assert "stalled" not in mast.states


def test_a_controller_that_moves_one_axis_at_a_time_is_waited_for():
    mast = Mast(Mount(), (10, 10), Habits(one_at_a_time=True)).aim(150, 60)
    assert mast.run(60) == approx([150, 60], abs=0.5)


def test_one_that_takes_the_short_way_is_moved_in_legs():
    mast = Mast(Mount(), (355, 20), Habits(short_way=True)).aim(24, 20)
    assert mast.run(70) == approx([24, 20], abs=0.1)
    assert mast.reach[1] == 355


def test_legs_are_timed_where_there_is_no_read_back():
    bench = Bench(Mount(), (355, 20), read_back=False)
    bench.run(Pointing(355, 20), 5)
    for _ in range(400):
        count, before = len(bench.orders), bench.rotator.angles[0]
        bench.run(Pointing(24, 20))
        assert all(abs(az - before) < 180 for az, _ in bench.orders[count:])
    assert bench.rotator.angles == (24, 20)


def test_a_timed_slew_does_not_go_on_while_the_mount_is_stopped():
    bench = Bench(Mount(), (355, 20), read_back=False)
    bench.run(Pointing(355, 20), 5)
    bench.run(Pointing(24, 20), 2)
    bench.controller.stop()
    stopped_at_deg = bench.run(Pointing(24, 20), 100)[0]
    assert bench.orders[-1] == "stop"
    bench.controller.resume()
    bench.run(Pointing(24, 20))
    assert 0 < stopped_at_deg - bench.orders[-1][0] < 180


@pytest.mark.parametrize(
    ("axis", "aim", "most_s"), [(0, (170, 20), 7), (1, (20, 60), 7), (0, (25, 20), 13)]
)
def test_a_jam_is_stopped_even_close_to_its_goal(axis, aim, most_s):
    mast = Mast(Mount(profile=NEVER_DEAF), (20, 20)).aim(*aim)
    mast.motor[axis] = 0
    assert stall_s(mast) < most_s
    mast.run(0.1)
    assert mast.orders[-1] == "stop"


@pytest.mark.parametrize(("healthy_s", "most_s"), [(0, 13), (5, 9)])
def test_a_controller_that_may_be_booting_is_given_longer(healthy_s, most_s):
    mast = Mast(Mount(), (20, 20)).aim(170, 20)
    mast.run(healthy_s)
    mast.motor[0] = 0
    assert most_s - 1 < stall_s(mast) < most_s


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("mount", [Mount(), PRESETS["g5500"]], ids=["fine", "coarse"])
@pytest.mark.parametrize(("motor", "most_s"), [(0, 12), (-1, 5)], ids=["jam", "reversed"])
def test_a_noisy_sensor_hides_no_fault(mount, motor, most_s, seed):
    mast = Mast(mount, (150, 20), poll_s=0.2, seed=seed).aim(290, 20)
    mast.noise_deg = 1.0
    mast.run(5)
    mast.motor[0] = motor
    assert stall_s(mast) < most_s
    mast.run(0.1)
    assert mast.goal is None


def test_a_jam_just_short_of_park_is_reported_and_its_motor_is_stopped():
    mast = Mast(Mount(), (9, 0))
    mast.motor[0] = 0
    mast.controller.park()
    mast.run(60)
    assert mast.faults == ["warning"]
    assert mast.goal is None


@pytest.mark.parametrize(("motor", "end_deg", "warnings"), [(0, 9, 2), (1, 0, 1)])
def test_a_goal_that_was_given_up_is_tried_and_watched_afresh(motor, end_deg, warnings):
    mast = Mast(Mount(), (9, 0))
    mast.motor[0] = 0
    mast.controller.park()
    mast.run(30)
    mast.motor[0] = motor
    mast.controller.park()
    assert mast.run(30)[0] == approx(end_deg)
    assert mast.faults == ["warning"] * warnings
    assert (mast.orders[-1] == "stop") == (motor == 0)


def test_the_time_that_an_axis_takes_to_brake_is_not_a_jam():
    mast = Mast(PRESETS["satnogs"], (20, 20), Habits(ramp_deg_s2=2.5)).aim(170, 20)
    mast.run(6)
    assert mast.aim(20, 20).run(40) == approx([20, 20], abs=0.5)
    assert not mast.faults


def test_the_push_against_a_jam_is_capped():
    mast = Mast(Mount(), (20, 20)).aim(25, 20)
    mast.motor[0] = 0
    stall_s(mast)
    assert max(az for az, _ in mast.moves) == approx(31.1)


def test_a_push_is_withdrawn_when_the_axis_gives_way():
    mast = Mast(Mount(), (20, 20), Habits(ignores=10)).aim(25, 20)
    mast.run(20, until=lambda: mast.angles[0] > 20)
    mast.habits = Habits()
    mast.run(3)
    assert mast.moves[-1][0] < 26
    assert mast.reach[1] < 26.5


@pytest.mark.parametrize("step_deg", [0.1, 1.0])
@pytest.mark.parametrize(
    ("declared_deg_s", "true_deg_s", "noise_deg"),
    [(1.5, 1.5, 0), (1.5, 1.5, 1), (0.3, 0.3, 0), (2.8, 0.4, 0), (2.8, 0.8, 1)],
)
def test_a_slow_axis_is_never_pushed(step_deg, declared_deg_s, true_deg_s, noise_deg):
    mast = Mast(Mount(el_rate=declared_deg_s, resolution=step_deg), (20, 0), poll_s=0.2).aim(20, 20)
    mast.rates[1] = true_deg_s
    mast.noise_deg = noise_deg
    mast.run(90)
    assert set(mast.moves) == {(20, 20)}
    assert not mast.faults


@pytest.mark.parametrize("start_deg", [200, 164])
@pytest.mark.parametrize(("healthy_s", "deaf_s"), [(0, 5), (0, 9), (3, 6)])
def test_a_goal_that_a_booting_controller_drops_is_sent_again(start_deg, healthy_s, deaf_s):
    mast = Mast(Mount(), (start_deg, 20), poll_s=0.2).aim(160, 20)
    mast.run(healthy_s)
    mast.goal = None
    mast.drops_moves_until = healthy_s + deaf_s
    assert mast.run(30) == approx([160, 20], abs=0.5)
    assert not mast.faults


def test_an_axis_that_runs_past_its_goal_is_called_back():
    mast = Mast(PRESETS["g5500"], (200, 20), poll_s=0.2)
    mast.controller.go_to((200, 25))
    mast.run(1)
    mast.goal[1] = 180  # its controller has lost the goal, and left the motor on
    assert mast.run(10)[1] == approx(25)
    assert mast.el_reach[1] < 29
    assert not mast.faults


def test_a_motor_that_coasts_far_is_not_sent_to_and_fro_for_ever():
    bench = Bench(Mount(), (100, 20), flaws="coast=3.5")
    bench.controller.go_to((130, 20))
    bench.run(None, 60)
    assert len(bench.orders) <= 4


@pytest.mark.parametrize("noise_deg", [0, 1])
@pytest.mark.parametrize("ramp_deg_s2", [3, 6.7])
def test_an_axis_that_brakes_for_a_goal_behind_it_is_not_running_away(ramp_deg_s2, noise_deg):
    mast = Mast(Mount(az_rate=13.3), (10, 20), Habits(ramp_deg_s2=ramp_deg_s2)).aim(150, 20)
    mast.noise_deg = noise_deg
    mast.run(5)
    assert mast.aim(10, 20).run(30) == approx([10, 20], abs=1.5)
    assert not mast.faults


def test_a_jam_is_seen_while_the_other_axis_slews():
    mast = Mast(Mount(profile=NEVER_DEAF), (20, 10)).aim(300, 80)
    mast.run(2)
    mast.motor[1] = 0
    assert stall_s(mast) < 7


@pytest.mark.parametrize(("mount", "reconnects"), [(Mount(profile=NEVER_DEAF), 5), (Mount(), 7)])
def test_evidence_of_a_jam_outlives_reconnects(mount, reconnects):
    mast = Mast(mount, (20, 20)).aim(170, 20)
    mast.motor[0] = 0
    for _ in range(reconnects):
        mast.run(2)
        mast.cut_link()
        mast.run(0.5)
        mast.mend_link()
    assert mast.controller.halted


def test_a_long_outage_is_not_a_jam():
    mast = Mast(Mount(), (20, 20)).aim(170, 20)
    mast.run(1)
    mast.cut_link()
    mast.motor[0] = 0  # its power is off
    mast.run(300)
    mast.motor[0] = 1
    mast.mend_link()
    assert mast.run(40) == approx([170, 20], abs=0.1)


@pytest.mark.parametrize(("mount", "start", "most_s"), [(Mount(), 100, 3), (OVERLAP, 60, 5)])
def test_a_reversed_motor_is_stopped_even_where_it_could_be_a_wrap(mount, start, most_s):
    mast = Mast(mount, (start, 20)).aim(170, 20)
    mast.motor[0] = -1
    assert stall_s(mast) < most_s
    mast.run(5)
    assert mast.reach[0] > start - 6 * most_s
    assert mast.positions[-1].mount_az == approx(mast.angles[0], abs=0.1)


def test_one_axis_taking_over_from_the_other_is_not_both_moving():
    mast = Mast(Mount(az_rate=12, el_rate=12), (10, 20), Habits(one_at_a_time=True)).aim(10, 80)
    mast.run(1)
    assert mast.aim(150, 80).run(20) == approx([150, 80], abs=0.1)


def test_a_false_reading_after_an_outage_does_not_send_a_short_way_controller_past_the_stop():
    mast = Mast(Mount(az_rate=12, el_rate=12), (0, 20), Habits(short_way=True))
    mast.run(1)
    mast.cut_link()
    mast.run(20)
    mast.mend_link()
    mast.false_readings = [(170, 20)]
    assert mast.aim(320, 20).run(40) == approx([320, 20], abs=0.1)
    assert mast.reach[0] == 0


def test_a_wrapping_controller_with_no_stop_is_told_to_stay_in_the_turn_that_it_is_in():
    mast = Mast(Mount((-180, 540)), (-160, 20), Habits(wraps=True, has_stop=False)).aim(100, 20)
    mast.run(1)
    mast.controller.stop()
    assert list(mast.run(10)) == mast.run(5)
    assert mast.reach[1] < -120


def test_a_mount_that_wraps_during_an_outage_is_where_it_was_sent():
    mast = Mast(Mount(az_rate=12), (340, 20), Habits(short_way=True, wraps=True))
    mast.controller.go_to((360, 20))
    mast.run(0.5)
    mast.cut_link()
    mast.run(20)
    mast.mend_link()
    mast.controller.resume()
    assert mast.aim(40, 20).run(40) == approx([40, 20], abs=0.1)


def test_a_mount_that_is_off_its_target_says_so():
    mast = Mast(Mount((0, 90)), (80, 20)).aim(130, 20)
    mast.run(10)
    assert mast.states == ["tracking", "off_target"]
    mast.aim(85, 20).run(3)
    assert mast.states[-1] == "tracking"


habits = st.builds(
    Habits,
    st.booleans(),
    st.booleans(),
    st.sampled_from([0, 0, 2, 5]),
    st.sampled_from([True, True, False]),
    st.booleans(),
    st.booleans(),
)
mounts = st.sampled_from(
    [
        Mount(),
        OVERLAP,
        Mount((-180, 540), (0, 180), resolution=1, backlash=0.7),
        Mount((30, 300), floor=5),
    ]
)


class Night(RuleBasedStateMachine):
    @initialize(mount=mounts, habits=habits, share=st.floats(0, 1))
    def set_up(self, mount, habits, share):
        low, high = mount.az_range
        start = low + share * (high - low)
        if habits.short_way and habits.wraps:  # then nothing can tell its turn, so it is given it
            start = min(max(start, 0), 359)
        self.mast = Mast(replace(mount, az_rate=12, el_rate=12), (start, 20), habits)
        self.broken = False

    @rule(az=st.floats(0, 360), el=st.floats(-10, 90))
    def point(self, az, el):
        self.mast.aim(az, el)

    @rule(name=st.sampled_from(["stop", "park", "resume"]))
    def command(self, name):
        getattr(self.mast.controller, name)()

    @rule(az=st.floats(0, 360), el=st.floats(0, 90))
    def go_to(self, az, el):
        self.mast.controller.go_to(Pointing(az, el))

    @rule(az=st.floats(-180, 540), el=st.floats(0, 180))
    def misread(self, az, el):
        self.mast.false_readings = [(az, el)]
        self.mast.run(0.5)

    @rule(junk=st.integers(0, 30), lost=st.integers(0, 3))
    def garble(self, junk, lost):
        self.mast.junk_readings, self.mast.stops_to_lose = junk, lost

    @rule(noise_deg=st.sampled_from([0, 0, 0.3]))
    def disturb_the_sensor(self, noise_deg):
        self.mast.noise_deg = noise_deg

    @rule(seconds=st.floats(0, 20))
    def outage(self, seconds):
        self.mast.cut_link()
        self.mast.run(seconds)
        self.mast.mend_link()

    @rule(seconds=st.floats(0.1, 25))
    def wait(self, seconds):
        self.mast.run(seconds)

    @rule()
    def stop_and_see(self):
        self.mast.controller.stop()
        place = list(self.mast.run(10))
        assert self.mast.run(5) == place

    @precondition(lambda self: not self.broken)
    @rule(az=st.floats(40, 290), el=st.floats(15, 70))
    def track_and_see(self, az, el):
        self.mast.controller.resume()
        assert separation_deg(*self.mast.aim(az, el).run(90), az, el) < 3

    @rule()
    def jam_and_see(self):
        mast, self.broken = self.mast, True
        mast.run(3)
        mast.motor = [0, 0]
        mast.controller.go_to((170, 10 if mast.angles[1] > 45 else 80))
        mast.run(15)
        assert mast.controller.halted
        mast.motor = [1, 1]

    @invariant()
    def the_mast_keeps_within_its_limits(self):
        (low, high), mast = self.mast.mount.az_range, self.mast
        assert low - 0.01 <= mast.reach[0] and mast.reach[1] <= high + 0.01
        assert mast.mount.el_limits[0] - 0.01 <= mast.angles[1] <= mast.mount.el_limits[1] + 0.01

    @invariant()
    def a_healthy_mount_is_never_given_up(self):
        assert self.broken or "stalled" not in self.mast.states


TestNight = Night.TestCase
TestNight.settings = settings(
    max_examples=settings().max_examples // 2,
    stateful_step_count=14,
    phases=[Phase.generate],  # shrinking a night takes minutes
)
