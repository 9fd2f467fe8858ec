# SPDX-License-Identifier: GPL-3.0-or-later
import time
from datetime import date, datetime, timedelta, timezone

import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.inputs.times import unix_time
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.processes import satpoint

HALF_PAST_SIX = 1777314600  # date -ud 2026-04-27T18:30 +%s


def test_spellings_of_one_moment():
    spellings = (
        *("2026-04-27T18:30", "2026-04-27 18:30:00Z", "2026-04-27t18:30:00.000000000z"),
        *("20260427T183000Z", "20260427_1830", "20260427183000", "2026-117T18:30:00"),
        *("2026-W18-1T18:30", "2026/4/27 18:30 UTC", "2026-Apr-27 18:30", "2026-04-27 18h30"),
        *("27.4.2026 18.30", "27. 4. 2026, 18.30.00", "27/04/2026 18:30", "27 Apr 2026 18:30"),
        *("4/27/2026 6:30:00 PM", "April 27th, 2026 at 6:30 p.m.", "2026-04-28 12:30am +6"),
        *("2026-04-27 12:30 PM UTC-6", "2026-04-27 20:30 UTC+2", "2026-04-27T20:30+0200"),
        *("2026-04-27 24:00 GMT+05:30", "2026-04-27 3pm -03:30", "2026-04-27T22:30:00+04:00"),
        *("Mon, 27 Apr 2026 18:30:00 GMT", "Mon Apr 27 18:30:00 UTC 2026"),
        "Mon Apr 27 2026 20:30:00 GMT+0200 (Central European Summer Time)",
        *(
            "18:30 27.4.2026",
            "6:30 PM, 4/27/26",
            "Mon 27 Apr 18:30:00 UTC 2026",
            "2026 Apr 27 18:30",
        ),
        *("2026-04-27 20:30 (UTC+2)", "2026-04-27 14:30:00 -0400 EDT", "27.4.2026 18.30 Uhr"),
        *("2026-04-27T20:30+02:00[Europe/Berlin]", "2026-04-27 18:30:00:000", "20260427T183000.Z"),
        *("1777314600", "1777314600000", "1777314600000000", "1777314600000000000"),
        *("2026-04-27_18-30", "2026-04-27T18-30-00", "2026-04-27_18_30", "2026-04-27T13-05:30"),
        *("1.7773146e9", 1777314600000, 1.7773146e18),
    )
    assert {each: unix_time(each) for each in spellings} == dict.fromkeys(spellings, HALF_PAST_SIX)
    assert unix_time(date(2026, 4, 27)) == unix_time("2026-04-27") == HALF_PAST_SIX - 66600
    assert unix_time("2026-04-27T18:30:00,123456789") == approx(HALF_PAST_SIX + 0.123457, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-04-27 15:00.5", "minutes and seconds"),
        ("45:00,5", "minutes and seconds"),
        ("2026-04-27T18.30", "decimal hours"),
        ("2026-04-27T10-05", "minutes or in an offset"),
        ("2099042718", "YYYYMMDDHH or UNIX"),
        ("2026-04-27 18.5", "decimal hours"),
        ("18:30", "no date"),
        ("04/05/2026", "day first"),
        ("27.04.26 18:30", "year first"),
        ("2026-04-27 18:30 CEST", r"such as UTC\+2"),
        ("2026-04-27 18:30 AM", "hour 18 with AM"),
        ("2026-04-27 18:61", "not a date"),
        ("27/04/26", "year first"),
        ("4/5/26", "year first"),
        ("2026-04-27 18:30-19:00", "not a date"),
        ("2026-02-30", "not a date"),
        ("2026-366T00:00", "not a date"),
        ("1926-04-27", "year 1926"),
    ],
)
def test_a_doubtful_time_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        unix_time(text)


@given(
    st.datetimes(datetime(1960, 1, 1), datetime(2190, 1, 1)),
    st.integers(-48, 56),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S.%f%z", "%Y%m%dT%H%M%S.%f%z", "%d.%m.%Y %H.%M.%S,%f UTC%z"]),
)
def test_what_the_standard_library_writes_is_read_back(moment, quarters, form):
    moment = moment.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    assert unix_time(moment.strftime(form)) == approx(moment.timestamp(), abs=2e-6)


def test_now_is_the_present():
    before = time.time()
    sky = ("--station", "0,0", "--orbit", "500,0,0,0", "--json")
    (row,) = satpoint("look", *sky, "--time", "now", "--epoch", "Now").rows
    assert before - 1 <= row["time"] <= time.time() + 1
    assert row["el"] == approx(90, abs=0.1)
