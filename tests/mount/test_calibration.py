# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import astuple, replace

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.geometry.angles import displaced, separation_deg, to_angles
from gnuradio.satpoint.mount.calibration import PLAYS, calibrate
from gnuradio.satpoint.mount.calibration_log import (
    Observation,
    append_observation,
    read_observations,
)
from gnuradio.satpoint.mount.pointing_model import TERMS, PointingModel, read_model, write_model
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.signal import lfilter
from scipy.spatial.transform import Rotation

from benchmarks.calibration import (
    CROOKED,
    IDEAL,
    WITH_PLAY,
    error_after_five_passes_deg,
    error_deg,
    fit_five_passes,
)
from benchmarks.skies import EPOCH, pass_peaking_at
from tests.support.processes import satpoint

models = st.builds(PointingModel, *[st.floats(-3, 3)] * 7)


def observed(model, az, el, noise_deg=0.0):
    random = np.random.default_rng(1)
    mount = np.array(model.apply(az, el)) + random.normal(0, noise_deg, (2, len(az)))
    return [Observation(*row) for row in np.vstack([az, el, mount]).T]


def logged(plays, ways=(1, -1, 1, -1, 1), noise_deg=0.2, flipped=False, sides=True, seed=0):
    """A row every 5 s of passes that are each a little late, with errors that last a minute."""
    random, rows, keep = np.random.default_rng(seed), [], np.exp(-5 / 60)
    for index, way in enumerate(ways):
        path = pass_peaking_at(random.uniform(20, 75), random.uniform(0, 360), 550)
        track = np.array([way * np.unwrap(path.az, period=360), path.el])[:, path.el > 5]
        true, rates = track[:, ::5], np.gradient(track, path.step_s, axis=1)[:, ::5]
        kicks = random.normal(0, noise_deg * np.sqrt(1 - keep**2), true.shape)
        peak = displaced(*(true - random.normal(0, 0.5) * rates), *lfilter([1], [1, -keep], kicks))
        side = np.sign(rates) * [[1], [-1 if flipped else 1]]
        mount = CROOKED.apply(*peak, flipped) + side * np.array(plays)[:, None] / 2
        for step, row in enumerate(np.vstack([true, mount, rates, side]).T.tolist()):
            time = EPOCH + 6000 * index + 5 * step
            rows.append(Observation(*row[:4], time, "TS-1", *row[4 : 8 if sides else 6]))
    return rows


def rms_over_the_sky(model):
    return np.sqrt((error_deg(model) ** 2).mean())


@given(models, st.floats(0, 360), st.floats(0, 75), st.booleans())
def test_reverse_undoes_apply(model, az, el, flipped):
    assert separation_deg(*model.reverse(*model.apply(az, el, flipped)), az, el) < 1e-3


@given(models, st.floats(0, 360), st.floats(0, 180))
def test_the_model_is_a_chain_of_rotations(model, az, el):
    axis_el = el - model.el_zero
    drooped = axis_el - model.sag * np.cos(np.radians(axis_el))
    beam = [0, 1, 0]
    for axis, angle in zip(
        "zxyzyx",
        (
            -model.collimation,
            drooped,
            model.axis_skew,
            model.az_zero - az,
            model.tilt_east,
            -model.tilt_north,
        ),
        strict=True,
    ):
        beam = Rotation.from_euler(axis, angle, degrees=True).apply(beam)
    assert separation_deg(*model.reverse(az, el), *to_angles(beam)) < 1e-5


@pytest.mark.parametrize("az_zero", [2.0, -179.9])
def test_known_terms_are_recovered_despite_outliers(az_zero):
    random, truth = np.random.default_rng(2), replace(CROOKED, az_zero=az_zero)
    rows = observed(truth, random.uniform(0, 360, 200), random.uniform(5, 80, 200), 0.01)
    rows[::10] = [replace(row, mount_el=row.mount_el + 4.8) for row in rows[::10]]
    fit = calibrate(rows)
    assert (~fit.kept).sum() == 20
    for term in TERMS:
        assert (
            abs(getattr(fit.model, term) - getattr(truth, term))
            < 4 * fit.uncertainty_deg[term]
            < 0.1
        )


def test_one_spot_on_the_sky_gives_only_the_zeros():
    fit = calibrate(observed(CROOKED, np.full(50, 160.0), np.linspace(30, 30.2, 50), 0.03))
    assert list(fit.uncertainty_deg) == ["az_zero", "el_zero"]


@pytest.mark.parametrize("flipped", [False, True])
@pytest.mark.parametrize("sides", [True, False])
def test_the_play_of_each_axis_is_recovered(flipped, sides):
    fit = calibrate(logged((1.0, 0.4), noise_deg=0.005, flipped=flipped, sides=sides))
    assert fit.play_deg == approx({"az_play": 1.0, "el_play": 0.4}, abs=0.02)
    assert astuple(fit.model) == approx(astuple(CROOKED), abs=0.1)
    assert fit.rms_deg(fit.after_deg) < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_five_noisy_passes_give_the_play_and_a_model_without_it(seed):
    fit = calibrate(logged((0.7, 0.7), seed=seed))
    for name in PLAYS:
        assert abs(fit.play_deg[name] - 0.7) < 3 * fit.play_uncertainty_deg[name] < 0.6
    assert rms_over_the_sky(fit.model) < 0.3


@pytest.mark.slow
def test_a_tight_mount_gets_no_play_and_as_good_a_model():
    for seed in range(3):
        rows = logged((0.0, 0.0), seed=seed)
        fit = calibrate(rows)
        assert 0 <= min(fit.play_deg.values()) <= fit.backlash_deg < 0.15
        assert rms_over_the_sky(fit.model) < rms_over_the_sky(calibrate(rows, TERMS).model) + 0.03


def test_an_axis_that_only_turned_one_way_has_no_play_fitted():
    fit = calibrate(logged((0.7, 0.7), ways=(1,) * 5, noise_deg=0.02))
    assert fit.play_deg == approx({"el_play": 0.7}, abs=0.05)


def test_one_late_pass_is_not_taken_for_play():
    for seed in range(3):
        rows = logged((0.0, 0.0), ways=(1,), seed=seed)
        fit = calibrate(rows)
        assert not fit.backlash_deg
        assert astuple(fit.model) == approx(astuple(calibrate(rows, TERMS).model))


def test_the_command_gives_the_play(tmp_path):
    log = str(tmp_path / "log")
    for row in logged((0.7, 0.7), noise_deg=0.002):
        append_observation(log, row)
    out = satpoint("calibrate", log, "--plot", tmp_path / "plot.svg").out
    assert out.endswith("[mount]:\nbacklash = 0.70\n")
    assert "el play 0.70" in (tmp_path / "plot.svg").read_text()
    (figures,) = satpoint("calibrate", log, "--json").rows
    assert figures["play"] == approx(dict.fromkeys(PLAYS, 0.7), abs=0.01)
    assert figures["backlash"] == approx(0.7, abs=0.01)
    assert (tuple(figures["terms"]), tuple(figures["play_uncertainty"])) == (TERMS, PLAYS)
    (figures,) = satpoint("calibrate", log, "--terms", "az_zero,el_zero", "--json").rows
    assert (figures["play"], figures["backlash"]) == ({}, None)
    assert "cannot determine" in satpoint("calibrate", log, "--terms", "el_play").err


def test_the_mmt_telescope(data):
    fit = calibrate(read_observations(str(data / "pointing" / "k_and_e.dat")))
    assert len(fit.kept) == 80
    assert 3600 * np.sqrt((fit.after_deg**2).sum(axis=0).mean()) <= 1.4


@pytest.mark.slow
def test_five_passes_teach_a_crooked_mount():
    before, after = error_after_five_passes_deg(1, replace(IDEAL, tick_s=0.2))
    assert before.max() > 2
    assert np.sqrt((after**2).mean()) < 0.15


@pytest.mark.slow
def test_five_passes_teach_a_mount_with_play():
    fit = fit_five_passes(1, WITH_PLAY)
    assert rms_over_the_sky(fit.model) < 0.3
    assert fit.backlash_deg == approx(0.7, abs=0.3)


def test_log_and_model_survive_saving(tmp_path):
    log, row = (
        str(tmp_path / "log.csv"),
        Observation(10, 20, 371.5, 159, 1777e6, '=A,"B"', 0.1, 0.2, -0.25, None),
    )
    append_observation(log, row)
    with open(log, "a") as file:
        file.write("2026-04-24T03:06:40Z,cut,1")
    append_observation(log, row)
    assert read_observations(log) == [replace(row, target="'" + row.target)] * 2
    write_model(tmp_path / "model.toml", CROOKED, {"sag": 0.1})
    assert astuple(read_model(str(tmp_path / "model.toml"))) == approx(astuple(CROOKED))


def test_format_version_1_stays_readable(tmp_path):
    (tmp_path / "model").write_text(
        "version = 1\n[terms]\naz_zero = 1.5\nsag = 0.1\n[uncertainty]\nsag = 0.01\n"
    )
    assert read_model(str(tmp_path / "model")) == PointingModel(az_zero=1.5, sag=0.1)
    (tmp_path / "log").write_text(
        "# gr-satpoint calibration log, version 1\n"
        "time,target,az,el,mount_az,mount_el,az_rate,el_rate\n"
        "2026-04-27T18:30:00Z,ISS,10,20,11,21,0.1,0.2\n"
    )
    assert read_observations(str(tmp_path / "log")) == [
        Observation(10, 20, 11, 21, 1777314600, "ISS", 0.1, 0.2)
    ]
    (tmp_path / "model").write_text("version = 2\n")
    with pytest.raises(InputError, match="upgrade"):
        read_model(str(tmp_path / "model"))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "", "\n2026-04-27T18:30:05Z,cut,1"])
def test_a_version_1_log_can_be_added_to(tmp_path, ending):
    log = tmp_path / "log"
    old = (
        "# gr-satpoint calibration log, version 1\n"
        "time,target,az,el,mount_az,mount_el,az_rate,el_rate\n"
        "2026-04-27T18:30:00Z,ISS,10,20,11,21,0.1,0.2" + ending
    ).encode()
    log.write_bytes(old)
    first = Observation(10, 20, 11, 21, 1777314600, "ISS", 0.1, 0.2)
    added = replace(first, az_side=1.0, el_side=-0.5)
    for _ in range(50):
        append_observation(str(log), added)
    assert read_observations(str(log)) == [first] + [added] * 50
    assert log.read_bytes().startswith(old)
    assert log.read_text().count("version 2") == 1


def test_faults_in_a_later_table_are_named(tmp_path, caplog):
    log = tmp_path / "log"
    log.write_text("az,el,mount_az,mount_el\n1,2,3,4\n")
    append_observation(str(log), Observation(1, 2, 3, 4, az_side=1.5))
    assert read_observations(str(log)) == [Observation(1, 2, 3, 4)]
    assert "line 5: az_side must be from -1 to 1" in caplog.text
    log.write_text(log.read_text().replace("version 2", "version 3"))
    with pytest.raises(InputError, match="version 3: upgrade"):
        read_observations(str(log))


def test_sides_come_from_the_rates_unless_they_were_logged():
    rising = Observation(10, 20, 10, 20, az_rate=-0.1, el_rate=0.2)
    assert rising.sides == (-1, 1)
    assert replace(rising, mount_az=190, mount_el=160).sides == (-1, -1)
    assert replace(rising, az_side=0.0, el_side=-0.5).sides == (0, -0.5)
    assert Observation(10, 20, 10, 20).sides == (0, 0)
