# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint.geometry import paper
from gnuradio.satpoint.geometry.earth import DAY_S, Site
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.horizon import FLAT, Horizon, parse_horizon
from gnuradio.satpoint.orbits.observer import Observer
from gnuradio.satpoint.orbits.passes import find_passes, next_pass, passes_of_each
from gnuradio.satpoint.orbits.satellite import Satellite
from gnuradio.satpoint.orbits.sharing import ScheduledTarget, share_the_antenna, wanted_passes
from gnuradio.satpoint.orbits.targets import Geostationary, OrbitPlanePass
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support.elements import EPOCH, LOW, POLAR

SITE = Site(56.85, 53.2)
OBSERVER = Observer(SITE)
MOLNIYA = replace(LOW, inclination=63.4, eccentricity=0.72, perigee=270.0, revs=2.006, drag=0)


def satellite(orbit):
    return Satellite(Catalogue(orbit.tle(), "test").select("*"))


@pytest.mark.parametrize("orbit", [LOW, POLAR, MOLNIYA, replace(LOW, eccentricity=0.0)])
def test_passes_agree_with_sampling_every_second(orbit):
    target, times = satellite(orbit), EPOCH + np.arange(2 * DAY_S)
    el = OBSERVER.angles(target, times)[1]
    passes = find_passes(OBSERVER, target, times[0], times[-1])
    edges = [t for each in passes for t in (each.aos, each.los) if times[0] < t < times[-1]]
    assert edges == approx(times[np.flatnonzero(np.diff(el > 0))] + 0.5, abs=0.6)
    for each in passes[1:-1]:
        assert each.max_el == approx(el[(times > each.aos) & (times < each.los)].max(), abs=0.05)


def test_a_high_mask_hides_no_pass_that_clears_it():
    mask = parse_horizon(60)
    for delay_s in range(0, 700, 50):  # wherever the samples fall
        target = OrbitPlanePass(SITE, 400, 0.5, 90, EPOCH + 1000 + delay_s)
        (found,) = find_passes(Observer(SITE, "spherical"), target, EPOCH, EPOCH + 3000, mask)
        assert found.tca == approx(EPOCH + 1000 + delay_s, abs=1)


@st.composite
def orbits(draw):
    revs = draw(st.sampled_from([1.0027, 2.006]) | st.floats(0.5, 16.2) | st.floats(14, 16.2))
    roundest = 1 - 6560 / (42241 * revs ** (-2 / 3))  # the perigee clears the air
    angles = {key: draw(st.floats(0, 359)) for key in ("node", "perigee")}
    eccentricity = min(draw(st.floats(0, 1)) * roundest, 0.8)
    tilt = draw(st.floats(0, 120))
    return replace(LOW, revs=revs, eccentricity=eccentricity, inclination=tilt, drag=0, **angles)


@settings(max_examples=15)
@given(st.lists(orbits(), min_size=1, max_size=5), st.floats(-90, 90), st.floats(-5, 50))
def test_a_fleet_of_any_orbits_is_up_just_when_sampling_says(fleet, lat_deg, lowest_deg):
    observer, times = Observer(Site(lat_deg, 10.0)), EPOCH + np.arange(1, DAY_S, 10.0)
    targets, mask = [satellite(each) for each in fleet], Horizon([(0, lowest_deg)])
    for target, passes in zip(
        targets, passes_of_each(observer, targets, EPOCH, EPOCH + DAY_S, mask), strict=True
    ):
        el, up = observer.angles(target, times)[1], np.zeros(len(times), bool)
        for each in passes:
            up |= (inside := (each.aos < times) & (times < each.los))
            assert each.target is target and each.max_el > el[inside].max(initial=-90) - 0.01
        assert np.all((up == (el > lowest_deg)) | (np.abs(el - lowest_deg) < 0.002))


def test_satellites_of_every_kind_are_searched_together_as_they_are_alone():
    later = replace(satellite(LOW).set_at(EPOCH), epoch=EPOCH + DAY_S)
    targets = [
        satellite(replace(LOW, revs=16.4, drag=99999)),  # decays within the day
        Satellite([satellite(LOW).set_at(EPOCH), later]),
        satellite(replace(LOW, revs=1.0027, inclination=0.1, node=140.0)),
        satellite(POLAR),
    ]
    for fleet in (targets, [*targets, Geostationary(53)]):
        together = passes_of_each(OBSERVER, fleet, EPOCH, EPOCH + DAY_S)
        for target, passes in zip(fleet, together, strict=True):
            alone = find_passes(OBSERVER, target, EPOCH, EPOCH + DAY_S)
            assert [p.los for p in passes] == approx([p.los for p in alone], abs=0.01)


def test_a_grazing_pass_of_seconds_is_found():
    offset = paper.offset_for_peak_deg(0.002, paper.EARTH_RADIUS_KM + 500)
    target = OrbitPlanePass(SITE, 500, offset, 0, EPOCH + 777)
    (found,) = find_passes(Observer(SITE, "spherical"), target, EPOCH, EPOCH + 3000)
    assert 0 < found.los - found.aos < 15


def test_a_pass_under_way_keeps_its_true_rise():
    whole = next_pass(OBSERVER, satellite(LOW), EPOCH)
    assert next_pass(OBSERVER, satellite(LOW), whole.tca).aos == approx(whole.aos, abs=0.1)


def test_always_up_never_up_and_decayed():
    (always,) = find_passes(OBSERVER, Geostationary(53), EPOCH, EPOCH + DAY_S)
    assert not always.rises and not always.sets
    assert next_pass(OBSERVER, Geostationary(-120), EPOCH) is None
    assert next_pass(OBSERVER, satellite(replace(LOW, inclination=5.0)), EPOCH) is None
    falling = satellite(replace(LOW, revs=16.3, drag=99999))
    assert next_pass(OBSERVER, falling, EPOCH + 400 * DAY_S) is None
    assert "decayed" in falling.why_unknown(EPOCH + 400 * DAY_S)


@pytest.mark.parametrize(("days", "inclination"), [(400, 97.0), (-400, 51.6)])
def test_a_decay_is_seen_on_either_side_of_the_epoch(days, inclination):
    """By then SGP4's drag polynomial has put it back above the ground, with no error."""
    falling = satellite(replace(LOW, revs=15.9, drag=99999, inclination=inclination))
    assert np.isfinite(falling.position(np.array([EPOCH - np.sign(days) * DAY_S]))).all()
    assert np.isnan(falling.position(np.array([EPOCH + days * DAY_S]))).all()


def test_the_mask_moves_rise_and_set():
    mask, target = parse_horizon("0:15 170:15 190:4 350:4"), OrbitPlanePass(SITE, 500, 3, 90, EPOCH)
    (found,) = find_passes(OBSERVER, target, EPOCH - 900, EPOCH + 900, mask)
    assert OBSERVER.angles(target, np.array([found.aos, found.los]))[1] == approx([4, 15], abs=0.01)


def test_masked_passes_of_a_fleet_agree_with_sampling_every_second():
    mask, times = (
        parse_horizon("0:25 100:25 101:3 200:3 201:40 220:40 221:8"),
        EPOCH + np.arange(DAY_S),
    )
    targets = [satellite(each) for each in (LOW, MOLNIYA, POLAR)]
    found = passes_of_each(OBSERVER, targets, times[0], times[-1], mask)
    for target, passes in zip(targets, found, strict=True):
        az, el = OBSERVER.angles(target, times)
        clear, lap = el > mask.elevation_at(az), np.cumsum(el < 3)
        spans = [times[clear & (lap == each)][[0, -1]] for each in np.unique(lap[clear])]
        ours = np.clip([(each.aos, each.los) for each in passes], times[0], times[-1])
        assert ours == approx(np.array(spans), abs=1)


def test_schedule_settles_an_overlap_by_priority_and_leaves_time_to_slew():
    early, late = (OrbitPlanePass(SITE, 500, 3, 90, EPOCH + delay) for delay in (0, 300))

    def granted(*targets):
        wanted = wanted_passes(OBSERVER, targets, (EPOCH - 900, EPOCH + 900), FLAT)
        return share_the_antenna(wanted, 60.0)

    first, second = granted(ScheduledTarget(early), ScheduledTarget(late, priority=1))
    assert (second.start, second.end) == (second.whole.aos, second.whole.los)
    assert first.end == second.start - 60
    first, second = granted(ScheduledTarget(late), ScheduledTarget(early))
    assert (first.end, second.start) == (first.whole.los, first.whole.los + 60)
    assert [
        each.target
        for each in granted(ScheduledTarget(early, min_peak_deg=80), ScheduledTarget(late))
    ] == [late]
