# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets that were joined onto one line, and AMSAT's verbose form."""

from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.elements.source import ElementSource
from gnuradio.satpoint.orbits.satellite import Satellite

from tests.support.elements import LOW, POLAR

# One set in both forms, from amsat-bb of 20 September 2012, "Decoding Keps".
AO7_TLE = """AO-07
1 07530U 74089B   12256.61218065 -.00000027  00000-0  10000-3 0  4795
2 07530 101.4099 250.4681 0012001 109.6272 250.6089 12.53591141731001
"""
AO7 = """Satellite: AO-07
Catalog number: 07530
Epoch time:      12256.61218065
Element set:     479
Inclination:      101.4099 deg
RA of node:       250.4681 deg
Eccentricity:    0.0012001
Arg of perigee:   109.6272 deg
Mean anomaly:     250.6089 deg
Mean motion:   12.53591141 rev/day
Decay rate:       -2.7e-07 rev/day^2
Epoch rev:           73100
Checksum:              262
"""


def sets_in(text, ignore_checksums=False):
    catalogue = Catalogue(text, "keps", ignore_checksums)
    assert not catalogue.damage
    return [each for sets in catalogue.satellites() for each in sets]


@pytest.mark.parametrize("joint", [" ", "", "   ", "\t", ",", '", "', ";", " | ", "\\r\\n", "<br>"])
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("collapsed", [True, False])
def test_sets_joined_onto_one_line(joint, named, collapsed):
    lines = [line for each in (LOW, POLAR) for line in (*[each.name] * named, *each.lines())]
    joined = joint.join(" ".join(line.split()) if collapsed else line for line in lines)
    if joint or named or not collapsed:  # else nothing shows where a line 2 ends
        assert sets_in(joined) == sets_in("\n".join(lines))
    else:
        with pytest.raises(InputError, match="checksum"):
            Catalogue(joined, "keps")


def test_damage_on_a_joined_line_is_named_and_spoils_nothing_else():
    last = replace(LOW, name="LAST", number=70003)
    text = LOW.tle().replace("51.6", "52.6") + POLAR.tle() + last.tle()[:-30]
    catalogue = Catalogue("\n" + text.replace("\n", " "), "keps")
    assert catalogue.select("PO-7")[0].inclination_deg == 97.7
    assert [(each.place, each.norad) for each in catalogue.damage] == [
        ("line 2", 70001),
        ("line 2", 70003),
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"SB KEPS @ AMSAT $ORB12257.O\nSatellite: any\nTO ALL RADIO AMATEURS BT\n\n{AO7}\n/EX\n",
        AO7.upper().replace("\n", " "),
        AO7.replace("\n", "\n> ").replace(" deg", "\u00b0").replace(".", ","),
        f"<html><body><pre>{AO7}</pre></body></html>",
        AO7.partition("Decay")[0].replace(" deg", "deg"),
    ],
    ids=["bulletin", "one line", "quoted", "web page", "short"],
)
def test_the_verbose_form_gives_the_set_of_its_tle(text):
    assert [replace(each, bstar=1e-4) for each in sets_in(text)] == sets_in(AO7_TLE)


def test_of_both_forms_in_one_mail_the_tle_is_flown():
    (sets,) = Catalogue(AO7_TLE + AO7, "mail").satellites()
    assert Satellite(sets).set_at(0.0).bstar == 1e-4


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("101.4099", "102.4099", "checksum is 262 but the set adds up to 263"),
        ("101.4099 deg", "101.4099 rad", "not in deg"),
        ("101.4099", "101.4O99", "inclination"),
        ("0.0012001", "0.0O12001", "eccentricity"),
        ("Mean motion:   12.53591141 rev/day\n", "", "no mean motion"),
        ("12256.61218065", "1225.661218065", "not a year and a day"),
    ],
)
def test_a_damaged_verbose_set_is_named_and_spoils_no_other(old, new, cause):
    other = AO7.replace("AO-07", "AO-70").replace("07530", "07503")
    catalogue = Catalogue(f"{other}\n{AO7.replace(old, new)}", "keps")
    assert catalogue.select("AO-70")[0].norad == 7503
    with pytest.raises(InputError, match=f"line 15.*{cause}"):
        catalogue.select(7530)


def test_the_verbose_checksum_can_be_overridden():
    assert sets_in(AO7.replace("101.4", "102.4"), True)[0].inclination_deg == 102.4099


def test_the_decay_rate_stands_in_for_the_drag_term_of_real_sets(data):
    misses_km = []
    for (real,) in ElementSource(str(data / "elements/amateur-2026-04.tle")).catalogue.satellites():
        one, two = real.tle.split("\n")
        text = (
            f"Epoch time: {one[18:32]}\nInclination: {two[8:16]}\nRA of node: {two[17:25]}\n"
            f"Eccentricity: .{two[26:33]}\nArg of perigee: {two[34:42]}\n"
            f"Mean anomaly: {two[43:51]}\nMean motion: {two[52:63]}\nDecay rate: {one[33:43]}\n"
        )
        later = np.array([real.epoch + 3 * 86400])
        places = [Satellite(sets).position(later) for sets in (sets_in(text), [real])]
        misses_km.append(np.linalg.norm(places[0] - places[1]))
    assert np.nanpercentile(misses_km, 90) < 2
