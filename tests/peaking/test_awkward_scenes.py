# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole loop on worn mounts and real kinds of signal, told only the preset and the beam."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from benchmarks.hardware import K3NG_TUNED, MD01, STEPPERS
from benchmarks.keying import Packets
from benchmarks.reception import Band
from benchmarks.scenes import SCENES, half_a_beam_off, low_pass, still
from benchmarks.seeking import DISH, YAGI, Scene, seek

# Too little is heard in these for every pass to be within 1 dB.
SLOW_TO_LEARN = ("short-packets-k3ng", "rare-packets-interferer-steppers", "cw-tumbling-k3ng-stock")
# Silent for a quarter of the scored time, and with the peak beyond a limit.
OUT_OF_REACH = ("late-transmitter-k3ng", "geo-at-the-stop-steppers")
SLOW_TO_RUN = (
    "carrier-erc",
    "cw-tumbling-k3ng-stock",
    "geo-at-the-stop-steppers",
    "geo-k3ng",
    "geo-neighbour-md01",
    "late-readings-md01",
    "narrow-md01",
    "power-alone-k3ng-stock",
    "short-packets-k3ng",
    "spin-rot2prog",
    "sun-rot2prog",
    "transponder-erc",
)
PACKETS = Scene(YAGI, (40, 60), band=Band(keying=Packets(1, 10)), tick_s=0.2, mask_deg=0)


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW_TO_RUN)) for name in SCENES],
)
def test_it_gains_and_never_makes_things_worse(name):
    # Harm is greatest while it is in doubt, so where that ends early the rest is left out.
    flown_s = np.inf if name in SLOW_TO_LEARN else 360
    right, off = replace(SCENES[name], flown_s=flown_s), half_a_beam_off(SCENES[name])
    open_loop, aligned, misaligned = seek(right, 2, on=False), seek(right, 2), seek(off, 2)
    assert aligned.scored_loss_db < open_loop.scored_loss_db + 0.3
    if name in (*SLOW_TO_LEARN, *OUT_OF_REACH):
        assert misaligned.scored_loss_db < seek(off, 2, on=False).scored_loss_db + 0.3
    elif name == "transponder-erc":  # one pass in four is misled at first by the users' levels
        losses_db = [misaligned.scored_loss_db, *(seek(off, s).scored_loss_db for s in (0, 1, 3))]
        assert np.mean(losses_db) < 1 and max(losses_db) < 3
    else:  # open loop loses 3 dB
        assert misaligned.scored_loss_db < 1
    assert (aligned.false_lock_share + misaligned.false_lock_share) / 2 < 0.02
    assert aligned.starts_a_minute <= 2 * open_loop.starts_a_minute + 10
    assert not any(run.stalled for run in (open_loop, aligned, misaligned))


def test_a_packet_every_ten_seconds_is_a_signal_and_the_status_does_not_flap():
    run = seek(half_a_beam_off(PACKETS), 0)
    assert run.mean_loss_db(200) < 0.5
    states = run.states[round(40 / PACKETS.tick_s) :]
    assert set(states) == {"climbing", "locked"}
    assert sum(before != after for before, after in pairwise(states)) <= 3


def test_the_status_gives_the_loss_and_the_gain():
    last = seek(Scene(off_deg=1.5, duration_s=150), 2).statuses[-1]
    assert last.state == "locked"
    assert (last.figures["loss_db"], last.figures["gain_db"]) == approx((0.1, 3.0), abs=0.4)


@pytest.mark.parametrize("with_snr", [True, False])
def test_a_beam_that_covers_the_plausible_error_never_searches(with_snr):
    silent = replace(low_pass(K3NG_TUNED, 8), snr_db=-100, with_snr=with_snr, flown_s=400)
    run = seek(silent, 0)
    assert not {"searching", "locked"} & set(run.states)
    assert run.scored_loss_db < seek(silent, 0, on=False).scored_loss_db + 0.15
    assert "searching" in seek(replace(silent, with_snr=True, flown_s=250), 0, max_error=15).states


def test_max_error_and_search_each_bound_a_search():
    silent = Scene(snr_db=-100, duration_s=90)
    for options, bound_deg in (({"max_error": 4}, 4), ({"max_error": 20, "search": 2}, 6)):
        assert 0.7 * bound_deg < seek(silent, 1, **options).offset_deg.max() <= bound_deg
    assert seek(silent, 1, search=0).offset_deg.max() == approx(0, abs=1e-5)


def test_a_silent_pass_is_searched_for_only_a_small_share_of_it():
    states = seek(replace(low_pass(MD01, 2), snr_db=-100), 0).states
    assert 0 < states.count("searching") < 0.12 * len(states)


@pytest.mark.parametrize("on_after_s", [20, 24, 30])
def test_a_search_yields_to_a_transmitter_that_comes_on(on_after_s):
    run = seek(Scene(snr_db=25, dropout_s=(0, on_after_s), duration_s=80), 1)
    searching = run.seconds[np.array(run.states) == "searching"]
    assert searching[0] < on_after_s < searching[-1] < on_after_s + 6
    assert run.mean_loss_db(searching[-1] + 1, searching[-1] + 3) < 0.1


def test_a_pass_that_falls_silent_is_not_searched():
    assert "searching" not in seek(replace(low_pass(MD01, 2), dropout_s=(150, 1e9)), 0).states


@pytest.mark.parametrize("seed", range(4))
def test_it_stays_with_its_satellite_beside_a_stronger_neighbour(seed):
    run = seek(half_a_beam_off(still(MD01, 2, Band(neighbour=(2.5, 6.0)))), seed)
    assert run.scored_loss_db < 0.4
    assert run.states[-1] == "locked"


@pytest.mark.parametrize("with_snr", [True, False])
def test_a_carrier_that_the_beam_does_not_shape_is_never_locked(with_snr):
    def undo_the_beam(self, index, beam):
        return -50.0, 15.0 if with_snr else None

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("benchmarks.reception.Receiver.reading", undo_the_beam)
        run = seek(Scene(replace(DISH, beamwidth=10), (40, 50), tick_s=0.2), 0)
    assert "locked" not in run.states[300:]
    assert run.mean_loss_db(60) < 0.3


@pytest.mark.parametrize(("az", "beamwidth"), [(359.9, 10), (0.1, 30), (359.0, 3)])
def test_it_never_orders_a_turn_past_the_stop(az, beamwidth):
    scene = still(STEPPERS, beamwidth, direction=(az, 25), duration_s=200)
    scene = replace(scene, mount=replace(scene.mount, beamwidth=beamwidth))
    for each in (scene, half_a_beam_off(scene), replace(scene, snr_db=-100)):
        assert seek(each, 0).az_travel_deg < 200


def test_a_still_target_past_the_stop_is_worth_one_turn_in_the_end():
    mount = replace(DISH, az_range=(0, 360), az_rate=12, el_rate=12, beamwidth=10)
    scene = Scene(mount, direction=(359.5, 10), drift_deg_s=0.0, duration_s=900, tick_s=0.2)
    run = seek(replace(scene, truth=replace(scene.truth, az_zero=4.5)), 0)
    assert 350 < run.az_travel_deg < 500
    assert run.mean_loss_db(60, 200) > 1.5
    assert run.mean_loss_db(750) < 0.3


@pytest.mark.parametrize("keying", [Packets(0.6, 25), None])
@pytest.mark.parametrize("seed", [2, 6])
def test_a_carrier_on_the_horizon_is_not_followed(keying, seed):
    scene = SCENES["rare-packets-interferer-steppers"]
    run = seek(replace(scene, band=replace(scene.band, keying=keying)), seed)
    assert run.scored_loss_db < 0.45
