# SPDX-License-Identifier: GPL-3.0-or-later
"""Satellites that share a number, and satellites that change their names."""

import json
from dataclasses import replace

import pytest
from gnuradio.satpoint import InputError, Station, Tracking
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.elements.identity import cannot_be_one
from gnuradio.satpoint.orbits.elements.reissue import reissued
from gnuradio.satpoint.orbits.elements.source import ElementSource
from gnuradio.satpoint.orbits.satellite import Satellite
from gnuradio.satpoint.orbits.timing import Timing
from gnuradio.satpoint.tracking.retiming import key_of
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.processes import satpoint

ALPHA, BETA = replace(LOW, name="ALPHA", number=99999), replace(POLAR, name="BETA", number=99999)
OBJECT_J = replace(LOW, name="OBJECT J", number=44832)
SKY = ("--station", "48,11", "--time", EPOCH, "--json", "--elements")


def names(text):
    return [Satellite(sets).name for sets in Catalogue(text, "keps").satellites()]


@pytest.mark.parametrize("number", [0, 70000, 81234, 98765, 99999, 270001, 799_500_001, None])
@pytest.mark.parametrize("change", [{}, {"anomaly": 10.01}, {"day": 147.0}])
def test_under_a_placeholder_even_siblings_in_one_orbit_stay_apart(number, change):
    pair = [replace(ALPHA, number=number), replace(ALPHA, name="BETA", number=number, **change)]
    catalogue = Catalogue(json.dumps([each.omm() for each in pair]), "keps")
    found = [catalogue.select(name) for name in ("alpha", "beta")]
    assert [[each.name for each in sets] for sets in found] == [["ALPHA"], ["BETA"]]
    assert len({key_of(Satellite(sets)) for sets in found}) == 2
    if number is not None:
        with pytest.raises(InputError, match=f"share the number {number}.*ALPHA, BETA"):
            catalogue.select(number)


@pytest.mark.parametrize(
    "change",
    [{"anomaly": 10.3}, {"node": 100.0, "day": 118.0}, {"inclination": 97.0, "day": 300.0}],
)
def test_a_permanent_number_is_not_believed_against_the_orbits(change):
    one = replace(ALPHA, number=12345)
    assert names(one.tle() + replace(one, name="BETA", **change).tle()) == ["ALPHA", "BETA"]


@settings(max_examples=15)
@given(
    st.floats(0.001, 60), st.sampled_from([LOW, POLAR, replace(LOW, revs=2.0, eccentricity=0.6)])
)
def test_old_and_new_names_of_one_object_merge(days, orbit):
    (old,) = Catalogue(replace(orbit, name="FOX-1B", number=43017).tle(), "x").select("*")
    new = reissued(old, Timing(), EPOCH + days * 86400)
    catalogue = Catalogue(f"AO-91\n{new.tle}\n{old.text}", "keps")
    for wanted in ("FOX-1B", "AO-91", 43017, "*"):
        assert [each.name for each in catalogue.select(wanted)] == ["AO-91", "FOX-1B"]


def test_an_object_that_was_confused_with_a_sibling_merges_and_the_new_name_is_said():
    text = OBJECT_J.tle() + replace(OBJECT_J, name="SMOG-P", day=117.3).tle()
    result = satpoint("look", *SKY, text, "--sat", "object j")
    assert result.rows[0]["target"] == "SMOG-P"
    assert result.err.count("taking 'object j' to mean SMOG-P") == 1


def test_real_objects_stay_whole_over_eight_years_and_three_spellings(data):
    files = ("nasa-2018.all", "amateur-2026-04.tle", "amateur-2026-04.json", "active-2026-07.csv")
    texts = [(name, (data / "elements" / name).read_text(errors="replace")) for name in files]
    objects = list(Catalogue(texts, "all").satellites())
    assert len(objects) == len({sets[0].norad for sets in objects})
    assert sum(len({each.name for each in sets}) > 1 for sets in objects) > 30


def test_real_siblings_are_told_apart_by_their_orbits(data):
    catalogue = ElementSource(str(data / "doppler" / "2019-12-07.tle")).catalogue
    assert cannot_be_one(*catalogue.select("OBJECT D"), *catalogue.select("OBJECT H"))


def test_spellings_of_one_name_merge_under_a_placeholder():
    spelt = [replace(LOW, name=name).tle() for name in ("TS-1", "ts 01", "", LOW.name)]
    assert names("".join(spelt)) == [LOW.name]


def test_a_made_up_constellation_may_give_all_one_number():
    text = "".join(replace(LOW, name=f"SAT {n}", number=1).tle() for n in range(1500))
    assert Catalogue(text, "keps").select("sat 1234")[0].name == "SAT 1234"


def test_a_damaged_set_is_not_replaced_by_its_neighbour():
    catalogue = Catalogue(ALPHA.tle() + BETA.tle().replace("97.7", "97.8"), "keps")
    with pytest.raises(InputError, match=r"BETA.*checksum"):
        catalogue.select("BETA")


def test_sets_with_no_name_go_by_their_designators_or_get_a_warning(caplog):
    bare = [replace(each, name="").tle() for each in (ALPHA, BETA)]
    assert names(bare[0] + bare[1].replace("26001A", "26001B")) == ["26001A", "26001B"]
    assert len(Catalogue("".join(bare), "keps").select(99999)) == 2
    assert "are different orbits" in caplog.text


def test_passes_over_a_whole_file_and_over_a_schedule_are_those_of_each_alone():
    def passes(text, *flags):
        rows = satpoint("passes", *SKY, text, *flags).rows
        return sorted((row["target"], round(row["aos"] / 10)) for row in rows)

    alone, both = passes(ALPHA.tle()) + passes(BETA.tle()), ALPHA.tle() + BETA.tle()
    assert passes(both) == alone == passes(both, "--sat", "ALPHA", "--sat", "BETA")


@pytest.mark.parametrize(
    ("old", "new", "followed"),
    [
        (OBJECT_J, replace(OBJECT_J, name="SMOG-P", day=118.0), "SMOG-P"),
        (OBJECT_J, replace(POLAR, number=OBJECT_J.number), "OBJECT J"),
        (ALPHA, replace(ALPHA, name="BETA"), "ALPHA"),
    ],
)
def test_a_reload_follows_a_new_name_but_not_another_satellite(tmp_path, old, new, followed):
    (file := tmp_path / "keps").write_text(old.tle())
    core = Tracking(Station("48,11", EPOCH), {"elements": file, "sat": old.name}, None, print)
    assert core.at(EPOCH).pointing.target == old.name
    file.write_text(new.tle())
    assert core.selection.source.refresh()
    assert core.at(EPOCH + 1).pointing.target == followed
    assert ("keeping its old elements" in core.selection.trouble) == (followed == old.name)


def test_transmitters_under_a_shared_number_go_by_name(tmp_path):
    def look(text, sat, *flags):
        return satpoint("look", *SKY, text, "--sat", sat, "--transmitters", tmp_path, *flags)

    def satyaml(name, hz):
        text = f"name: {name}\nnorad: 99999\ntransmitters:\n  beacon:\n    frequency: {hz}\n"
        (tmp_path / f"{name}.yml").write_text(text)

    both = ALPHA.tle() + BETA.tle()
    (tmp_path / "99999.trsp").write_text("[Telemetry]\nDOWN_LOW=145900000\n")
    assert look(ALPHA.tle(), "ALPHA").rows[0]["frequency"] == 145.9e6
    assert "may be another satellite's" in look(both, "BETA").err
    assert look(both, "BETA", "--transmitter", "telemetry").rows[0]["frequency"] == 145.9e6
    satyaml("Alpha", 437.1e6)
    assert "may be another satellite's" in look(BETA.tle(), "BETA").err
    satyaml("Beta", 437.2e6)
    assert [look(both, n).rows[0]["frequency"] for n in ("ALPHA", "BETA")] == [437.1e6, 437.2e6]
