# SPDX-License-Identifier: GPL-3.0-or-later
import json
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.geometry.angles import separation_deg
from gnuradio.satpoint.geometry.earth import Site
from gnuradio.satpoint.inputs.text import MAX_BYTES, decode, read_text
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.elements.source import ElementSource
from gnuradio.satpoint.orbits.observer import Observer
from gnuradio.satpoint.orbits.satellite import Satellite
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.elements import EPOCH, LOW, POLAR, Orbit

OBSERVER, TIMES = Observer(Site(48.0, 11.0)), EPOCH + np.array([0.0, 4000.0, 86400.0])
angles = st.integers(0, 3_599_999).map(lambda n: n / 1e4)
orbits = st.builds(
    Orbit,
    name=st.just("TESTSAT É"),
    number=st.integers(1, 99_999),
    inclination=angles.map(lambda angle: round(angle / 2, 4)),
    node=angles,
    eccentricity=st.integers(0, 100_000).map(lambda n: n / 1e7),
    perigee=angles,
    anomaly=angles,
    revs=st.integers(100, 1500).map(lambda n: n / 100),
)


def sky(catalogue, wanted="*"):
    return OBSERVER.angles(Satellite(catalogue.select(wanted)), TIMES)


@settings(max_examples=40)
@given(
    orbits, st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]), st.booleans()
)
def test_every_format_of_one_orbit_gives_the_same_angles(orbit, encoding, windows):
    expected = sky(Catalogue(orbit.tle(), "tle"))
    for name, text in orbit.formats().items():
        saved = (text.replace("\n", "\r\n") if windows else text).encode(encoding)
        catalogue = Catalogue(decode(saved, name), name)
        assert separation_deg(*sky(catalogue, orbit.number), *expected).max() < 1e-4, name


@settings(max_examples=600)
@given(
    st.sampled_from(list(LOW.formats().values())),
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 9),
            st.binary(max_size=3) | st.sampled_from([b"-", b"9e99", b"\n", b'"', b"[", b"."]),
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_any_mutation_gives_a_result_or_our_error(text, edits):
    content = text.encode()
    for place, cut, new in edits:
        at = int(place * len(content))
        content = content[:at] + new + content[at + cut :]
    try:
        look = OBSERVER.look(
            Satellite(Catalogue(decode(content, "file"), "file").select("*")), EPOCH
        )
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert np.isfinite(list(look.row().values())).all()


@pytest.mark.parametrize(("field", "number"), [("A0000", 100000), ("Z9999", 339999), ("    7", 7)])
def test_alpha5_and_padded_numbers(field, number):
    assert Catalogue("\n".join(LOW.lines(field)), "x").select(number)[0].norad == number


def test_nine_digit_numbers_come_as_omm():
    text = replace(LOW, number=799_999_999).formats()["json"]
    assert np.isfinite(sky(Catalogue(text, "x"), "799999999")).all()


def test_lines_pasted_into_one_field():
    source = ElementSource(" ".join((LOW.tle() + POLAR.tle()).split("\n")))
    assert source.catalogue.select("PO-7")[0].norad == POLAR.number


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (LOW.lines()[1].replace("51.6", "52.6"), "line 3.*checksum"),
        (LOW.lines()[1][:50], "line 3.*cut short"),
        (replace(LOW, number=70003).lines()[1], "line 3.*two satellites"),
    ],
)
def test_a_damaged_set_is_named_and_spoils_nothing_else(second, cause):
    catalogue = Catalogue("\n".join([LOW.name, LOW.lines()[0], second, POLAR.tle()]), "keps")
    assert catalogue.select("PO-7")[0].inclination_deg == 97.7
    with pytest.raises(InputError, match=cause):
        catalogue.select(LOW.number)


def test_the_checksum_can_be_overridden():
    text = LOW.tle().replace("51.6", "52.6")
    assert Catalogue(text, "x", ignore_checksums=True).select("*")[0].inclination_deg == 52.6


def test_choosing_by_name():
    others = [
        replace(LOW, name=name, number=n) for n, name in enumerate(["PO-73", "TWIN A", "TWIN B"], 1)
    ]
    catalogue = Catalogue("".join(orbit.tle() for orbit in (POLAR, *others)), "keps")
    assert {catalogue.select(name)[0].norad for name in ("po-7", "PO-07", "Polar 7")} == {70002}
    with pytest.raises(InputError, match=r"ambiguous.*TWIN A.*TWIN B"):
        catalogue.select("twin")
    with pytest.raises(InputError, match="did you mean POLAR 7"):
        catalogue.select("POLER 7")


def test_of_several_sets_the_nearest_epoch_is_used():
    later = replace(LOW, day=127.25, inclination=60.0)
    both, times = (
        Satellite(Catalogue(later.tle() + LOW.tle(), "x").select("*")),
        EPOCH + np.array([1e5, 8e5]),
    )
    for index, orbit in enumerate((LOW, later)):
        alone = Satellite(Catalogue(orbit.tle(), "x").select("*"))
        assert both.position(times)[:, index] == pytest.approx(alone.position(times)[:, index])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps({**LOW.omm(), "MEAN_ELEMENT_THEORY": "DSST"}), "DSST"),
        (json.dumps({**LOW.omm(), "EPHEMERIS_TYPE": 4}), "SGP4-XP"),
        ('<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><a>&d;</a>', "entities"),
        ("<a>" * 100_000, "nested"),
        ("[" * 100_000, "nested"),
        ("<html><body>Not found</body></html>", "HTML page"),
        ("", "no orbital elements"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_not_sgp4_elements_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        Catalogue(text, "x")


def test_size_limit(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="128 MiB"):
        read_text(tmp_path / "huge")


def test_a_name_cannot_drive_the_terminal():
    name = (
        Catalogue(replace(LOW, name="A\x1b[2J\u202eB").formats()["json"], "x").select("*")[0].name
    )
    assert name.isprintable()


@pytest.mark.parametrize(
    ("file", "wanted", "number"),
    [
        ("amateur-2026-04.tle", "ISS", 25544),
        ("amateur-2026-04.json", "AO-07", 7530),
        ("active-2026-07.csv", "iss", 25544),
        ("amateur-2026-09-excerpt.csv", "100465", 100465),
        ("nasa-2018.all", "AO-7", 7530),
        ("25544.sat", "*", 25544),
        ("celestrak-nusat8.kvn", "*", 45018),
        ("celestrak-nusat8.xml", "*", 45018),
        ("spacetrack-nusat8.json", "*", 45018),
    ],
)
def test_real_files(data, file, wanted, number):
    catalogue = ElementSource(str(data / "elements" / file)).catalogue
    assert catalogue.select(wanted)[0].norad == number
    assert not catalogue.damage


def test_real_files_are_read_whole(data):
    def names(file):
        return [
            s[0].name for s in ElementSource(str(data / "elements" / file)).catalogue.satellites()
        ]

    assert len(names("amateur-2026-04.tle")) == len(names("amateur-2026-04.json")) == 96
    assert any(name.startswith("2 ") for name in names("3le-small-2023.tle"))
