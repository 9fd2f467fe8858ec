# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio.satpoint.geometry.angles import separation_deg, to_angles, upright
from gnuradio.satpoint.serving import protocol
from gnuradio.satpoint.serving.requests import RequestTrack, in_the_terms_of
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmarks.skies import pass_peaking_at


@pytest.mark.parametrize(("every_s", "places"), [(0.2, 2), (1, 2), (3, 2), (1, 1)])
@pytest.mark.parametrize("peak_deg", [40, 89])
def test_it_leads_a_client_that_sends_where_the_satellite_is(peak_deg, every_s, places):
    path, track, errors, lags = pass_peaking_at(peak_deg, 10), RequestTrack(), [], []
    middle = (path.start + path.end) / 2
    for index, time in enumerate(np.arange(middle - 60, middle + 60, 0.2).tolist()):
        true = to_angles(path.vector_at(time))
        if index % round(every_s / 0.2) == 0:
            request = round(true[0], places), round(true[1], places)
            track.add(time, *request)
        soon = to_angles(path.vector_at(time + 0.5))
        errors.append(separation_deg(*track.at(time).direction_at(time + 0.5), *soon))
        lags.append(separation_deg(*request, *soon))
    assert np.mean(errors[50:]) < np.mean(lags[50:]) / 6


@pytest.mark.parametrize("requests", [[10, 11], [10, 20, 30], [10, 12, 10, 12]])
def test_a_few_moves_by_hand_are_not_carried_on(requests):
    track = RequestTrack()
    for second, az in enumerate(requests):
        track.add(second, az, 20)
    assert track.at(second + 1).az == requests[-1]


@given(st.lists(st.tuples(st.floats(0, 4), st.floats(-3, 3), st.floats(-3, 3)), min_size=1))
def test_it_stays_near_the_last_request_and_ends_on_it(steps):
    track, time, request = RequestTrack(), 0.0, (359.0, 80.0)
    for gap_s, right, up in steps:
        time, request = time + gap_s, (request[0] + right, min(max(request[1] + up, 0), 180))
        track.add(time, *request)
    for later_s, within_deg in ((1, 20), (9, 20), (1000, 1e-5)):
        aim = track.at(time + later_s)
        assert separation_deg(aim.az, aim.el, *request) < within_deg


@given(az=st.floats(-180, 540), el=st.floats(0, 180))
def test_an_antenna_on_the_request_answers_with_the_request(az, el):
    assert in_the_terms_of((az, el), *upright(az, el)) == approx((az, el), abs=1e-9)


class Mast(list):
    def move(self, *angles):
        self.append(angles)

    def position(self):
        return 1.0, -0.001


@pytest.mark.parametrize(
    ("line", "reply"),
    [  # as rotctld 4.5.4 answers
        ("p", "1.00\n0.00\n"),
        ("+p", "get_pos:\nAzimuth: 1.00\nElevation: 0.00\nRPRT 0\n"),
        (";\\get_pos", "get_pos:;Azimuth: 1.00;Elevation: 0.00;RPRT 0\n"),
        ("+P 1 2", "set_pos: 1 2\nRPRT 0\n"),
        ("\\set_pos 12,5 3", "RPRT 0\n"),
        ("\\foo", "RPRT -1\n"),
        ("q", None),
    ],
)
def test_answers(line, reply):
    assert protocol.answer(line, Mast()) == reply


@given(st.text("P 0123456789.-+eEnaNif_٣", max_size=14) | st.sampled_from(["P nan 0", "P 1e99 0"]))
def test_no_line_asks_for_what_is_not_a_direction(line):
    mast = Mast()
    protocol.answer(line, mast)
    assert all(-360 <= az <= 720 and -90 <= el <= 180 for az, el in mast)


def test_the_limits_can_be_read_by_position_or_by_name():
    lines = protocol.answer("\\dump_state", Mast()).splitlines()
    assert [float(line) for line in lines[2:6]] == [-360, 720, -90, 180]
    assert "max_az=720.000000" in lines and lines[-1] == "done"
