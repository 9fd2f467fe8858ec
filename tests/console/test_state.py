# SPDX-License-Identifier: GPL-3.0-or-later
"""What a console makes of its messages, with no window."""

import time

import pytest
from gnuradio.satpoint.console.notices import Severity
from gnuradio.satpoint.console.readouts import Readout, direction_heading, readouts
from gnuradio.satpoint.console.state import ConsoleState
from gnuradio.satpoint.geometry.pointing import (
    Path,
    Pointing,
    Position,
    Prediction,
    Status,
    Strength,
)
from pytest import approx


@pytest.fixture
def clock(monkeypatch):
    seconds = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: seconds[0])
    return seconds


def say(state, source, name, fault=False, topic="", speaker=None):
    figures = {"source": source, "speaker": speaker or source}
    state.add_status(Status(name, f"{name} text", fault, figures, topic))
    return [(each.text, each.severity) for each in state.notices()]


def tracking():
    state = ConsoleState()
    pointing = Pointing(100, 30, 1000.0, range_km=900, target="X")
    state.add_prediction(Prediction(pointing, (100, 29), None, 4725.0, -3.0, 437.8e6))
    state.position.put(Position(1000.0, 100, 30.5, 280, 149.5))
    say(state, "rotator", "tracking")
    return state


def test_the_figures():
    texts = {row: each.text for row, each in readouts(tracking()).items()}
    assert (
        texts.items()
        >= {
            "pass": "sets in 1:02:05",
            "clock": "1970-01-01 00:16:40 UTC",
            "satellite": "az 100.0°, el 29.0°",
            "range": "900 km, -3.00 km/s",
            "doppler": "+4.38 kHz",
            "mount": "az 280.0°, el 149.5°, flipped",
            "error": "0.50°",
            "rotator": "tracking",
        }.items()
    )


def test_a_reading_is_placed_where_the_antenna_was_from_the_prediction():
    state = tracking()
    state.add_strength(Strength(1000.0, -40))
    (reading,) = state.beam_readings
    assert (reading.cross_deg, reading.up_deg) == approx((0, 1.5), abs=1e-6)


def test_the_countdown_runs_on_between_messages_until_the_tracker_falls_silent(clock):
    state, shown = ConsoleState(), []
    state.add_prediction(Prediction(Pointing(9, 0, 1000.0, visible=False), (9, 0), 1090.0))
    for clock[0] in (0, 1, 2, 4):
        shown.append((readouts(state)["pass"].text[-4:], readouts(state)["clock"].text[-6:-4]))
    assert shown == [("1:30", "40"), ("1:29", "41"), ("1:28", "42"), ("1:30", "40")]


def test_the_rise_point_is_not_called_the_satellite(clock):
    state, path = tracking(), Path(0.0, 1.0, [0, 1], [0, 1])
    assert direction_heading(state) == "Satellite"
    state.add_prediction(
        Prediction(Pointing(9, 0, 1000.0, visible=False, path=path), (9, 0), 1090.0)
    )
    assert direction_heading(state) == "Rise point"
    assert readouts(state)["pass"].text == "rises in 1:30"


def test_a_lost_link_makes_the_mounts_figures_stale_at_once():
    state = tracking()
    say(state, "rotator", "disconnected", True)
    shown = readouts(state)
    assert shown["rotator"] == shown["error"] == Readout("not known", stale=True)
    assert shown["antenna"].stale and shown["mount"].stale and not shown["satellite"].stale


def test_silence_makes_them_stale_but_a_slow_link_does_not(clock):
    state = tracking()
    clock[0] = 4.0
    assert readouts(state)["antenna"] == Readout("az 100.0°, el 30.5° (0:04 ago)", stale=True)
    assert [each.text for each in state.notices()] == ["The tracker has fallen silent"]
    state.position.put(state.position.value)
    clock[0] = 9.0
    assert not readouts(state)["antenna"].stale


def test_a_notice_stands_until_its_own_end(clock):
    state = ConsoleState()
    say(state, "tracker", "warning", True, "elements")
    say(state, "rotator", "stalled", True, speaker="rotator a")
    say(state, "rotator", "rehearsal", topic="rehearsal")
    say(state, "tracker", "error", True)
    clock[0] = 3600.0
    say(state, "rotator", "connected", speaker="rotator a")
    say(state, "rotator", "tracking", speaker="rotator b")
    assert say(state, "tracker", "tracking") == [
        ("Rotator a: stalled text", Severity.FAULT),
        ("Rotator: rehearsal text", Severity.WARNING),
        ("Tracker: warning text", Severity.WARNING),
    ]
    say(state, "tracker", "cleared", topic="elements")
    say(state, "rotator", "cleared", topic="rehearsal")
    assert say(state, "rotator", "tracking", speaker="rotator a") == []


def test_a_flood_of_warnings_does_not_push_out_a_fault():
    state = ConsoleState()
    say(state, "rotator", "runaway", True)
    for number in range(300):
        notices = say(state, "tracker", "warning", True, str(number))
    assert notices[0] == ("Rotator: runaway text", Severity.FAULT) and len(notices) == 100
