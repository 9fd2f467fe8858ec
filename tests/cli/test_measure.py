# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import io
import math
import signal
import subprocess
from dataclasses import replace

import pytest
import tomli
from gnuradio.satpoint.devices.errors import LinkError, RefusedError
from gnuradio.satpoint.devices.probe import SimulatedProbe
from gnuradio.satpoint.devices.survey import Survey
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.presets import PRESETS
from gnuradio.satpoint.mount.survey_plan import SurveyError
from gnuradio.satpoint.settings.mount import make_mount
from gnuradio.satpoint.simulation.rotator import SimulatedRotator, parse_flaws
from pytest import approx

from tests.support.emulators import Gs232b, SmallServer
from tests.support.processes import free_port, satpoint, wait_until

G5500 = PRESETS["g5500"]
OTHER = Mount(az_rate=4.1, el_rate=1.7, delay=0.6)


class Mast(SimulatedRotator):
    """Remembers where it was sent and where it went. `habit` may change each reading."""

    def __init__(self, mount=OTHER, start=(100.0, 30.0), flaws="", habit=None, seed=0):
        super().__init__(mount, start, parse_flaws(flaws, mount), seed)
        self.habit, self.orders, self.path, self.jams_at_s = habit, [], [start], math.inf

    def move(self, *goal):
        self.orders.append(goal)
        super().move(*goal)

    def stop(self):
        self.orders.append("stop")
        super().stop()

    def advance(self, seconds):
        if self.elapsed_s >= self.jams_at_s:
            self.elapsed_s += seconds
        else:
            super().advance(seconds)
        self.path.append(self.angles)

    def read(self):
        return self.habit(self, super().read()) if self.habit else super().read()

    def reach(self, axis):
        return min(at[axis] for at in self.path), max(at[axis] for at in self.path)


def measure(mast, told=None):
    survey = Survey(SimulatedProbe(mast), told or Mount())
    return survey.run(survey.plan())


def once(when, spoil):
    left = [spoil]
    return lambda mast, angles: left.pop()(angles) if left and when(mast) else angles


def junk(*_):
    raise LinkError("it answers junk")


def wraps(_, angles):
    return angles[0] % 360, angles[1]


def trace_rows(path):
    lines = path.read_text().splitlines()
    assert lines[0] == "# satpoint measure trace, version 1"
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@pytest.mark.parametrize(
    ("flaws", "delay_s", "tolerance_deg"),
    [
        ("", 0.6, 0),
        ("tolerance=5", 0.6, 5),
        ("az_tolerance=3", 0.6, 3),
        ("coast=1,play=2", 0.6, 0),
        ("command_delay=0.3,reading_age=0.4", 1.3, 0),
        ("call=0.4", 0.4, 0),  # a reading is dated at the middle of its call
        ("read_call=1.2", 0.0, 0),
    ],
)
def test_known_figures_are_recovered_and_it_ends_where_it_began(flaws, delay_s, tolerance_deg):
    mast = Mast(flaws=flaws)
    figures = measure(mast)
    assert (figures.az.rate_deg_s, figures.el.rate_deg_s) == approx((4.1, 1.7), rel=0.03)
    assert figures.delay_s == approx(delay_s, abs=0.05)
    assert figures.tolerance_deg == approx(tolerance_deg, abs=0.1)
    assert (figures.resolution_deg, figures.false_readings) == (0.1, 0)
    assert mast.angles == approx((100, 30), abs=0.15)
    assert all(math.dist(mast.reach(axis), [mast.path[0][axis]] * 2) <= 15 for axis in (0, 1))


@pytest.mark.parametrize("seed", range(20))
def test_a_noisy_g5500_is_measured_within_a_minute(seed):
    start = (100 + 0.37 * seed, 30 + 0.61 * seed)
    mast = Mast(G5500, start, "noise=0.3,coast=0.4,call=0.1", seed=seed)
    figures = measure(mast, G5500)
    assert (figures.az.rate_deg_s, figures.el.rate_deg_s) == approx((6, 2.8), rel=0.1)
    assert figures.delay_s == approx(0.15, abs=0.15)
    assert figures.resolution_deg == 1
    assert mast.elapsed_s < 60


def test_habits_are_recovered():
    figures = measure(Mast(flaws="ignores=2.5,coast=1,read_call=0.02,noise=0.05"))
    assert (figures.az.ignored_move_deg, figures.az.least_move_deg) == (2, 3)
    assert figures.az.run_on_deg == approx(1, abs=0.15)
    assert figures.az.shortfall_deg == approx(-1, abs=0.15)
    assert figures.az.jitter_deg == approx(0.05, abs=0.04)
    assert figures.answer_s == approx(0.02)
    assert figures.obeys_stop and figures.reads_above_360 is None


def test_a_value_that_refreshes_once_a_second():
    held = {}
    figures = measure(Mast(habit=lambda mast, at: held.setdefault(int(mast.elapsed_s), at)))
    assert figures.refresh_s == approx(1, abs=0.11)
    assert (figures.az.rate_deg_s, figures.el.rate_deg_s) == approx((4.1, 1.7), rel=0.1)


def test_a_crawling_mount_with_coarse_steps_is_not_taken_for_jammed():
    figures = measure(Mast(Mount(az_rate=0.5, el_rate=0.3, resolution=1)))
    assert (figures.az.rate_deg_s, figures.el.rate_deg_s) == approx((0.5, 0.3), rel=0.03)


@pytest.mark.parametrize("value", [0.0, 112.0, 410.0])
@pytest.mark.parametrize("at_s", [0.0, 0.5, 3.5, 9.0, 12.5])
def test_one_false_reading_is_counted_and_changes_nothing(value, at_s):
    lie = once(lambda mast: mast.elapsed_s >= at_s, lambda at: (value, at[1] - 9))
    mast = Mast(habit=lie)
    figures = measure(mast)
    assert (figures.false_readings, figures.tolerance_deg) == (1, 0)
    assert figures.az.rate_deg_s == approx(4.1, rel=0.02)
    assert mast.angles == approx((100, 30))


def test_one_failed_reading_is_counted():
    assert measure(Mast(habit=once(lambda mast: mast.angles[0] > 105, junk))).failed_readings == 1


@pytest.mark.parametrize(("habit", "expected"), [(None, True), (wraps, False)])
def test_a_reading_above_360_is_seen_where_the_moves_lead_there(habit, expected):
    mast = Mast(G5500, (355.0, 30.0), habit=habit)
    assert measure(mast, replace(G5500, az_range=(350, 450))).reads_above_360 is expected


def test_a_controller_with_no_stop_is_reported():
    def refuse():
        raise RefusedError("not implemented")

    for stop in (refuse, lambda: None):
        mast = Mast()
        mast.stop = stop
        assert measure(mast).obeys_stop is False


@pytest.mark.parametrize("coast_deg", [0, 1, 2])
@pytest.mark.parametrize("start", [(0.0, 0.0), (20.0, 10.0), (9.0, 5.0), (1.0, 9.0)])
def test_it_coasts_to_rest_inside_narrow_limits(start, coast_deg):
    mast = Mast(start=start, flaws=f"coast={coast_deg}")
    measure(mast, Mount((0, 20), (0, 10)))
    for axis, high in enumerate((20, 10)):
        assert -1e-6 <= mast.reach(axis)[0] <= mast.reach(axis)[1] <= high + 1e-6
    assert mast.angles == approx(start, abs=0.15)


@pytest.mark.parametrize(
    ("mast", "told", "cause"),
    [
        (Mast(), Mount((0, 90)), "azimuth reads 100, outside the limits 0:90"),
        (Mast(), Mount(floor=35), "elevation reads 30, outside"),
        (Mast(), Mount((97, 103)), "too narrow"),
        (Mast(start=(20.0, 30.0), flaws="read_call=5"), G5500, "may mean 380"),
        (Mast(habit=lambda mast, at: (at[0] + 6 * mast.elapsed_s, at[1])), None, "do not agree"),
        (Mast(habit=lambda *_: None), None, "needs read-back"),
    ],
)
def test_refusals_move_nothing(mast, told, cause):
    with pytest.raises(SurveyError, match=cause):
        measure(mast, told)
    assert not mast.orders


def test_a_mount_that_moved_while_the_question_waited_is_left_alone():
    mast = Mast()
    survey = Survey(SimulatedProbe(mast), Mount())
    plan = survey.plan()
    mast.habit = lambda _, at: (at[0] + 90, at[1])
    with pytest.raises(SurveyError, match="has moved"):
        survey.run(plan)
    assert not mast.orders


@pytest.mark.parametrize("start", [360.0, 380.0, 449.0])
def test_a_wrapped_reading_is_caught_before_the_long_way_round(start):
    mast = Mast(G5500, (start, 30.0), habit=wraps)
    with pytest.raises(SurveyError, match=r"wrong way.*wraps at 360.*are stopped"):
        measure(mast, G5500)
    assert mast.reach(0)[0] > start - 3.5


@pytest.mark.parametrize(
    ("goal", "cause", "furthest_deg"),
    [((0, 30), "azimuth went the wrong way", 3), ((300, 43), "further than planned", 18)],
)
def test_a_runaway_is_stopped_at_once(goal, cause, furthest_deg):
    mast = Mast()
    mast.move = lambda *_: Mast.move(mast, *goal)
    with pytest.raises(SurveyError, match=f"{cause}.*are stopped"):
        measure(mast)
    mast.advance(60)
    assert abs(mast.angles[0] - 100) < furthest_deg


def test_a_runaway_that_ignores_the_stop_is_not_called_stopped():
    mast = Mast()
    mast.move, mast.stop = lambda *_: Mast.move(mast, 0, 30), lambda: None
    with pytest.raises(SurveyError, match="switch it off"):
        measure(mast)


@pytest.mark.parametrize(("at_s", "most_s"), [(0.0, 13), (3.0, 12), (13.0, 12)])
def test_a_jam_stops_the_motors(at_s, most_s):
    """The first move is waited for longest, since the controller may be booting."""
    mast = Mast()
    mast.jams_at_s = at_s
    with pytest.raises(SurveyError, match="jammed"):
        measure(mast)
    assert mast.orders[-1] == "stop" and mast.elapsed_s < at_s + most_s


def test_read_back_that_dies_stops_the_motors():
    mast = Mast(habit=lambda mast, at: junk() if mast.orders else at)
    with pytest.raises(LinkError, match="junk"):
        measure(mast)
    assert mast.orders[1] == "stop"


def test_the_lines_fit_a_station_file_that_needs_no_location(tmp_path):
    station, trace = tmp_path / "station.toml", tmp_path / "trace.csv"
    station.write_text("version = 1\n[mount]\naz_rate = 4\n[rotator]\nflaws = 'tolerance=2'\n")
    result = satpoint("measure", "--station", station, "--el-rate", 2, "--yes", "--trace", trace)
    figures = tomli.loads(result.out)
    known = {"az_rate": 4, "el_rate": 2, "delay": 0.2, "resolution": 0.1, "tolerance": 2}
    assert (result.status, figures) == (0, approx(known, abs=0.03))
    assert make_mount(figures).tolerance == 2
    assert "# backlash cannot be measured" in result.out
    assert "1. to azimuth 13, elevation 13" in result.err
    first = next(row for row in trace_rows(trace) if row["call"] == "move")
    assert (first["az_deg"], first["el_deg"]) == ("13.0", "13.0")


def test_what_a_very_slow_link_cannot_show_is_a_comment():
    result = satpoint("measure", "--flaws", "read_call=5", "--yes")
    assert (result.status, tomli.loads(result.out)) == (0, {"tolerance": 0})
    assert "# az_rate is not known" in result.out


def test_an_azimuth_only_mount_has_no_elevation_figures():
    (row,) = satpoint("measure", "--preset", "azimuth-only", "--yes", "--json").rows
    assert row["az_rate"] == approx(6, rel=0.05)
    assert not [key for key in row if key.startswith("el_")]


@pytest.mark.parametrize("answer", ["yes\n", "Y", "", "\n", "no\n", "yes please\n"])
def test_only_yes_moves_it(answer, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    result = satpoint("measure", "--trace", tmp_path / "trace.csv")
    moved = any(row["call"] == "move" for row in trace_rows(tmp_path / "trace.csv"))
    agreed = answer in ("yes\n", "Y")
    assert (moved, bool(result.out), result.status) == (agreed, agreed, 0 if agreed else 1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--no-read-back"], "needs read-back"), (["--trace", "."], "cannot write the trace")],
)
def test_bad_input_is_one_message(flags, cause):
    result = satpoint("measure", "--yes", *flags)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_an_absent_rotator_is_one_message():
    result = satpoint("measure", "--yes", "--rotator", f"127.0.0.1:{free_port()}")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)


def test_through_hamlibs_gs232_driver(tmp_path):
    emulator = Gs232b(tmp_path, rate=(11.0, 8.0), start=(120.0, 40.0)).plug_in()
    rotator = ("--rotator", emulator.address, "--rotator-model", emulator.model)
    (row,) = satpoint("measure", *rotator, "--yes", "--json").rows
    emulator.unplug()
    assert (row["az_rate"], row["el_rate"]) == approx((11, 8), rel=0.15)
    assert (row["resolution"], row["tolerance"], row["delay"]) == approx((1, 0, 0.05), abs=0.15)
    assert all(120 <= az <= 133 and 40 <= el <= 53 for az, el in emulator.moves)
    assert (emulator.read(), emulator.log[-1]) == ((120, 40), "stop")


@pytest.mark.parametrize(("number", "asking"), [(signal.SIGINT, False), (signal.SIGTERM, True)])
def test_a_signal_stops_the_motors_and_saves_the_trace(processes, tmp_path, number, asking):
    emulator, trace = SmallServer(rate=2.0).plug_in(), tmp_path / "trace.csv"
    flags = ("--rotator", emulator.address, "--trace", trace, *([] if asking else ["--yes"]))
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    program = processes.start("satpoint", "measure", *flags, **pipes)
    next(line for line in program.stderr if b"Ctrl-C" in line)
    assert program.stderr.read(4) == (b"Make" if asking else b"satp")
    wait_until(lambda: asking or emulator.moves)
    program.send_signal(number)
    assert (program.wait(20), program.stdout.read()) == (130, b"")
    emulator.unplug()
    assert program.stderr.read().count(b"interrupted") == 1
    calls = [row["call"] for row in trace_rows(trace) if row["call"] != "read"]
    assert calls == ([] if asking else ["move", "stop"])
    assert emulator.read()[0] < 5
