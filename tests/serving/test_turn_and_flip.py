# SPDX-License-Identifier: GPL-3.0-or-later
"""A client's choice of cable turn and flip, from its requests to the mount's angles."""

from dataclasses import replace

import numpy as np
import pytest
from gnuradio import satpoint
from gnuradio.satpoint.geometry.angles import upright
from gnuradio.satpoint.geometry.attitude import Attitude
from gnuradio.satpoint.geometry.pointing import Pointing, Position
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.pointing_model import PointingModel
from gnuradio.satpoint.mount.preference import PreferenceFilter
from gnuradio.satpoint.serving.terms import ClientTerms
from pytest import approx

from tests.support.bench import Bench
from tests.support.processes import free_port, is_listening, wait_until
from tests.support.rotctld_client import Client

OVERLAP = Mount((0, 450), (0, 180), az_rate=60, el_rate=60)


def with_model(**terms):
    return replace(OVERLAP, model=PointingModel(**terms))


def fly(requests, mount=OVERLAP, start=(0, 0), seeker_az=lambda _: 0.0, heading=0.0):
    """The mount's angles after each request, which it is given time to reach."""
    terms, preferences, bench = ClientTerms(), PreferenceFilter(), Bench(mount, start)
    places = []
    for index, request in enumerate(requests):
        terms.add(*request)
        az, el = upright(*request)
        pointing = Pointing(
            az + seeker_az(index), el, attitude=Attitude(heading), preferred=terms.preferred
        )
        if not preferences.accepts(pointing, mount):
            pointing = replace(pointing, preferred=None)
        places.append(bench.run(pointing, 12, 0.5))
    assert all(mount.allows(order) for order in bench.orders)
    return np.array(places)


@pytest.mark.parametrize(
    ("mount", "requests", "expected"),
    [
        (OVERLAP, [(400, 10)], (400, 10)),
        (OVERLAP, [(400, 10), (40, 10)], (40, 10)),
        (OVERLAP, [(40, 10), (220, 170)], (220, 170)),
        (OVERLAP, [(400, 150)], (400, 150)),
        (OVERLAP, [(455, 10), (445, 10)], (445, 10)),
        (replace(OVERLAP, az_range=(-180, 540)), [(340, 10), (-20, 10)], (-20, 10)),
        (replace(OVERLAP, floor=5), [(266, 180)], (266, 175)),
        (replace(OVERLAP, el_range=(0, 0)), [(400, 40)], (400, 0)),
        (with_model(az_zero=10, el_zero=2), [(400, 10)], (410, 12)),
        (with_model(el_zero=2), [(266, 180)], (266, 180)),
        (with_model(collimation=2), [(400, 0)], (398, 0)),
        # Outside the limits:
        (OVERLAP, [(452, 10)], (92, 10)),
        (OVERLAP, [(700, 60)], (160, 120)),
        (with_model(az_zero=10), [(445, 10)], (95, 10)),
        (replace(OVERLAP, el_range=(0, 90)), [(220, 170)], (40, 10)),
        (replace(OVERLAP, el_range=(0, 120)), [(220, 170)], (40, 10)),
    ],
)
def test_a_choice_is_kept_within_the_limits(mount, requests, expected):
    assert fly(requests, mount)[-1] == approx(expected, abs=0.1)


def test_the_turn_is_counted_from_north_on_a_mount_that_faces_elsewhere():
    assert fly([(500, 10)], heading=100)[-1] == approx((400, 10))


def test_a_chosen_pass_is_flown_as_it_is_sent():
    requests = [(az, 20) for az in range(400, 300, -10)]
    assert fly(requests) == approx(np.array(requests))


@pytest.mark.parametrize(
    ("earlier", "el"), [([], 20), ([(300, 170), (330, 20)], 20), ([], 160)], ids=str
)
def test_bearings_that_cross_north_go_on_into_the_overlap(earlier, el):
    places = fly([*earlier, *[(az % 360, el) for az in range(345, 390, 10)]], start=(340, el))
    assert places[-5:] == approx(np.array([(az, el) for az in range(345, 390, 10)]))


def test_a_plain_client_gets_the_nearest_turn():
    assert fly([(20, 20), (5, 20), (350, 20)], start=(340, 20))[:, 0] == approx([380, 365, 350])


@pytest.mark.parametrize("azimuths", [range(-25, 30, 10), range(475, 420, -10)])
def test_a_pass_that_starts_outside_the_limits_is_not_swung_round_when_it_enters(azimuths):
    places = fly([(az, 20) for az in azimuths], replace(OVERLAP, el_range=(0, 90)))
    assert np.abs(np.diff(places[:, 0])) == approx(10)


def test_a_seekers_dither_across_a_limit_changes_nothing():
    places = fly([(449, 10)] * 6, seeker_az=lambda index: 8.0 * (-1) ** index)
    assert places[:, 0] == approx([450, 441] * 3)


@pytest.mark.parametrize(
    ("requests", "reading", "expected"),
    [
        ([(40, 10)], {"mount_az": 410}, (40, 10)),
        ([(400, 10)], {"mount_az": 410}, (400, 10)),
        ([(400, 10)], {"mount_az": 50}, (40, 10)),  # it has yet to go round
        ([(400, 10)], {"mount_az": 50, "declined_az": 400, "declined_el": 10}, (400, 10)),
        ([(400, 10)], {"mount_az": 50, "declined_az": 700, "declined_el": 10}, (40, 10)),
        ([(220, 170)], {"mount_az": 230, "mount_el": 170}, (220, 170)),
    ],
)
def test_a_position_is_given_in_the_clients_terms(requests, reading, expected):
    terms = ClientTerms()
    for request in requests:
        terms.add(*request)
    position = Position(0.0, 40, 10, az_offset=10, **{"mount_el": 10, **reading})
    assert terms.express((40, 10), position, 0.0) == approx(expected)


def test_the_choice_passes_through_the_seeker_to_the_mount_and_back(graph):
    port = free_port()
    server, seeker = satpoint.rotctld_server(str(port)), satpoint.peak_seeker(10)
    rotator = satpoint.hamlib_rotator(
        az_range="0:450", el_range="0:180", az_offset=10, az_rate=300, el_rate=300
    )
    graph.wire("pointing", server, seeker)
    graph.wire("pointing", seeker, rotator)
    graph.wire("position", rotator, server, seeker)
    position = graph.tap(rotator, "position")
    graph.start()
    wait_until(lambda: is_listening(port))
    client = Client(port)
    for request, expected in (
        ((400, 10), (410, 10)),
        ((40, 10), (50, 10)),
        ((500, 10), (150, 10)),
        ((100, 170), (110, 170)),
    ):
        client.ask("P {} {}".format(*request))
        client.reaches(*request)
        position.next(lambda p, expected=expected: (p["mount_az"], p["mount_el"]) == expected)
