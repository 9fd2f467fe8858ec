# SPDX-License-Identifier: GPL-3.0-or-later
"""The tracker's own loop, stepped. The truth is skyfield's."""

from dataclasses import replace
from shutil import copytree

import numpy as np
import pytest
from gnuradio.satpoint.geometry.pointing import Signal, Strength
from gnuradio.satpoint.settings.station import Station
from gnuradio.satpoint.tracking.core import Tracking
from pytest import approx

from benchmarks.learning import HEARD, LEFT_ALONE, fly
from benchmarks.look_alikes import SCENES
from tests.support.doppler import HERE, NOMINAL_HZ, TruePass, late_by, passes
from tests.support.elements import POLAR
from tests.support.processes import satpoint

(FIRST, SECOND, *_) = (TruePass(POLAR, a - 100, b + 100) for a, b, el in passes(POLAR) if el > 25)
EARLY = late_by(POLAR, -30)  # elements by which the satellite is 30 s late


def tracker(said=None, elements=EARLY, **options):
    options = {"elements": elements.tle(), "frequency": NOMINAL_HZ, "learn": True, **options}
    return Tracking(
        Station(HERE, FIRST.rise), options, None, (said if said is not None else []).append
    )


def listen(tracking, truth=FIRST, offset_hz=3000.0, until_s=60, stream=None):
    """A packet every 10 s. `stream` gives the signals from the frequency and the update."""
    updates = []
    for time in np.arange(truth.rise, truth.peak + until_s).tolist():
        updates.append(update := tracking.at(time, 1.0))
        figures, heard_hz = update.figures, truth.shifted_hz(time) + offset_hz
        centre_hz = NOMINAL_HZ * (1 - figures["range_rate_km_s"] / 299792.458)
        centre_hz += figures["carrier_offset_hz"]
        signals = stream(heard_hz, centre_hz) if stream else [heard_hz - centre_hz + 50e3]
        sent = round(time - truth.rise) % 10 == 1
        heard = tuple(Signal(hz, 3000) for hz in (signals if sent else signals[1:]))
        tracking.add_strength(Strength(time, 0.0, 10.0, heard, 0.0 if stream else 50e3))
    return updates


@pytest.fixture(scope="module")
def learnt(tmp_path_factory):
    folder = tmp_path_factory.mktemp("doppler")
    tracking = tracker(doppler_log=folder, site_id=42)
    updates = listen(tracking)
    tracking.learning.logbook.save()
    return tracking, updates, folder


def test_the_timing_moves_the_pointing_the_path_the_set_and_the_radio_smoothly(learnt):
    _, updates, _ = learnt
    last, late_s = updates[-1], [each.figures["late_s"] for each in updates]
    time, pointing = last.figures["time"], last.pointing
    assert late_s[0] == 0 and late_s[-1] == approx(30, abs=0.7)
    assert np.abs(np.diff(late_s)).max() < 0.71
    az, el = FIRST.direction(time)
    assert (pointing.az, pointing.el) == approx((az % 360, el), abs=0.4)
    assert pointing.path.end == last.figures["los"] == approx(FIRST.set, abs=1.5)
    assert pointing.direction_at(time + 100)[1] == approx(FIRST.direction(time + 100)[1], abs=0.2)
    assert last.frequencies_hz["freq"] == approx(FIRST.shifted_hz(time) + 3000, abs=30)


def test_the_next_rise_is_moved_too_and_a_restart_remembers_it(learnt):
    for tracking in (learnt[0], tracker(doppler_log=learnt[2])):
        figures = tracking.at(SECOND.rise - 200).figures
        assert figures["aos"] == approx(SECOND.rise, abs=5)
        assert figures["carrier_offset_hz"] == approx(3000, abs=100)


def test_newer_elements_end_the_timing_but_not_the_transmitters_offset(learnt):
    figures = tracker(elements=POLAR, doppler_log=learnt[2]).at(SECOND.rise).figures
    assert (figures["late_s"], figures["carrier_offset_hz"]) == (0, approx(3000, abs=100))


def test_switching_off_or_forgetting_goes_back_to_the_elements(learnt):
    tracking, time = tracker(doppler_log=learnt[2]), SECOND.rise
    tracking.configure(time, learn=False)
    assert tracking.at(time - 200).figures["aos"] == approx(SECOND.rise - 30, abs=1)
    tracking.configure(time, learn=True)
    assert tracking.at(time).figures["late_s"] > 20
    tracking.learning.forget()
    last = [tracking.at(time + step).figures for step in range(1, 60)][-1]
    assert (last["late_s"], last["carrier_offset_hz"]) == approx((0, 0), abs=1e-6)


def test_fit_reads_the_log_and_agrees(learnt, tmp_path):
    (log,) = learnt[2].glob("*.dat")
    lines = log.read_text().splitlines()  # strf reads every line, of under 80 characters
    assert all(len(line) < 80 and line.split()[3] == "0042" for line in lines)
    (tmp_path / "keps").write_text(EARLY.tle())
    (row,) = satpoint(
        "fit", log, "--station", "48,11", "--elements", tmp_path / "keps", "--json"
    ).rows
    assert (row["late_s"], row["carrier_hz"]) == (approx(30, abs=0.1), approx(437.003e6, abs=5))


@pytest.mark.parametrize(
    ("options", "stream"),
    [
        ({"uncorrected": True}, lambda heard, _: [heard - NOMINAL_HZ]),
        ({"converter": "500M", "converter_inverts": True}, lambda heard, centre: [centre - heard]),
        ({}, lambda heard, centre: [heard - centre, 0.0]),
    ],
    ids=["before any correction", "an inverting converter", "a retuned radio's own spike"],
)
def test_other_receivers(options, stream):
    last = listen(tracker(**options), stream=stream, until_s=0)[-1]
    assert last.figures["late_s"] == approx(30, abs=1)


def test_a_signal_beyond_the_limits_is_not_the_satellite():
    updates = listen(tracker(max_offset="1k"), until_s=-150)
    assert {(u.figures["late_s"], u.figures["carrier_offset_hz"]) for u in updates} == {(0, 0)}


def test_max_unproven_0_leaves_the_tuning_alone_until_there_is_proof():
    offsets_hz = [
        u.figures["carrier_offset_hz"] for u in listen(tracker(max_unproven=0), until_s=0)
    ]
    assert not any(offsets_hz[:70]) and offsets_hz[-1] == approx(3000, abs=60)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"frequency": None}, "without its downlink's frequency"),
        ({"geo": "25.9E"}, "has no elements to correct"),
        ({}, "no strength"),
    ],
)
def test_it_says_why_it_cannot_learn(options, cause):
    tracking = tracker(said := [], **options)
    for step_s in (0, 70):
        tracking.at(FIRST.rise + step_s)
    assert [each for each in said if each.topic == "learning" and cause in each.text]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("with a birdie", marks=pytest.mark.slow),
        "with another satellite",
        "a carrier that drifts 1 Hz/s",
    ],
)
def test_it_keeps_to_the_satellite(name):
    run = fly(HEARD[name], 1, flown_s=480)
    assert run.worst_hz < 200 and run.timing_error_s < 2


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        ("good elements", 7),
        ("only a birdie", 1),
        ("the same, heard before the rise", 1),
        ("only another satellite", 3),
    ],
)
def test_it_changes_nothing(name, seed):
    run = fly(scene := LEFT_ALONE[name], seed, flown_s=400 - scene.begins_s)
    assert not run.late_s.any()
    assert np.abs(run.correction_hz).max() < (150 if scene.ours else 1)


def test_the_seeker_hands_over_the_timing_that_it_had_found():
    """Or it would count twice, and the antenna would leave the beam as the tracker caught up."""
    run = fly(replace(HEARD["6-degree beam, both"], late_s=30), 3, flown_s=400)
    catching_up = run.error_deg[np.flatnonzero(run.late_s)[0] :][:500]
    assert run.late_s[-1] == approx(-30, abs=2)
    assert np.sqrt(np.mean(catching_up**2)) < 1.7  # 1 dB; counted twice, it is 2.5


def test_the_tuning_stays_on_packets_whose_odds_are_even():
    assert fly(HEARD["packets"], 22, flown_s=130).worst_hz < 200


def test_noise_on_a_low_pass_is_not_taken_for_a_warming_transmitter():
    assert fly(HEARD["packets"], 8, flown_s=430).timing_error_s < 2


@pytest.mark.parametrize(
    ("late_s", "offset_hz"), [(-20, 3000), (30, -2000)], ids=["timing", "carrier"]
)
def test_what_was_learnt_wrongly_is_unlearnt_on_the_next_pass(learnt, tmp_path, late_s, offset_hz):
    """As after a twin was proven, or the transmitter has restarted elsewhere."""
    copytree(learnt[2], tmp_path, dirs_exist_ok=True)
    truth = TruePass(late_by(EARLY, late_s), SECOND.rise - 200, SECOND.set + 100)
    tracking = tracker(said := [], doppler_log=tmp_path)
    last = listen(tracking, truth, offset_hz, until_s=0)[-1]
    assert last.figures["late_s"] == approx(late_s, abs=1)
    heard_hz = truth.shifted_hz(last.figures["time"]) + offset_hz
    assert last.frequencies_hz["freq"] == approx(heard_hz, abs=100)
    assert len([each for each in said if "afresh" in each.text]) == 1


def test_a_look_alike_that_passes_for_an_unknown_satellite_does_not_overturn_a_known_one():
    unknown, known = (
        fly(SCENES[name], 112, flown_s=400)
        for name in ("the defaults", "ours was learnt an orbit ago")
    )
    assert unknown.moved_s > 5 and known.moved_s == 0
