# SPDX-License-Identifier: GPL-3.0-or-later
import io
import re

import pytest
import tomli
from gnuradio.satpoint import Station
from gnuradio.satpoint.geometry.earth import Site
from gnuradio.satpoint.settings.station_file import config_folder, default_file

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.processes import satpoint


def written():
    station = Station("default")
    return station.site, station.settings


def test_flags_become_a_commented_file_that_other_commands_find(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / 'my "keps"').write_text(LOW.tle() + POLAR.tle())
    flags = (
        "--preset",
        "g5500",
        "--az-range",
        "-10:400",
        "--rotator",
        "/dev/null",
        "--rotator-model",
        603,
    )
    sats = ("--elements", 'my "keps"', "--sat", 70001, "--freq", "145.9M")
    assert satpoint("init", "--station", "-33.9,18.4,20", *flags, *sats).status == 0
    monkeypatch.chdir("/")
    site, settings = written()
    assert site == Site(-33.9, 18.4, 20)
    assert (settings.mount.az_range, settings.rotator.connection.model) == ((-10, 400), 603)
    assert satpoint("look", "--time", EPOCH, "--json").rows[0].keys() >= {"doppler_hz"}
    assert f"# {LOW.name}" in default_file().read_text()


def test_every_suggestion_in_the_file_works_once_its_mark_is_removed():
    satpoint("init", "--station", "JN58")
    text = re.sub(r"(?m)^# (\w+ = )", r"\1", default_file().read_text())
    default_file().write_text(text)
    written()[1].check()
    assert tomli.loads(text)["tracking"]["min_peak"] == 10


def test_it_asks_for_what_the_flags_leave_out(monkeypatch):
    answers = "JN58\nG5500\n127.0.0.1:4533\niss, AO-7\n\n145.95M\n"  # and then the input ends
    monkeypatch.setattr("sys.stdin", io.StringIO(answers))
    result = satpoint("init", "--beamwidth", 12)
    assert result.status == 0 and "?" not in result.out
    _, settings = written()
    assert [(t.value, t.frequency_hz) for t in settings.targets] == [
        ("iss", 437.8e6),
        ("AO-7", 145.95e6),
    ]
    assert (settings.mount.el_range, settings.mount.beamwidth) == ((0, 180), 12)
    assert (settings.elements.source, settings.rotator.connection.address) == (
        "amateur",
        "127.0.0.1:4533",
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "left unanswered"),
        (("--station", "120,45"), "swapped"),
        (("--station", "JN58", "--rotator", "/dev/null"), "model number"),
        (("--station", "JN58", "--elements", LOW.tle(), "--sat", "TS-9"), "did you mean"),
        (("--gpredict",), "there is no folder"),
    ],
)
def test_a_mistake_writes_nothing(monkeypatch, flags, cause):
    monkeypatch.setattr("sys.stdin", io.StringIO())
    result = satpoint("init", *flags)
    assert result.status == 2 and cause in result.err
    assert not default_file().exists()


def test_a_file_is_replaced_only_on_request():
    satpoint("init", "--station", "10,20")
    assert "--force" in satpoint("init", "--station", "30,40").err
    assert written()[0] == Site(10, 20)
    satpoint("init", "--station", "30,40", "--force")
    assert written()[0] == Site(30, 40)


@pytest.fixture
def gpredict():
    """Laid out as Gpredict 2.3 leaves it."""
    folder = config_folder() / "Gpredict"
    _, one, two = LOW.tle().splitlines()
    for name, text in {
        "gpredict.cfg": "[GLOBAL]\nDEFAULT_QTH=Home.qth\nOPEN_MODULES=Mine\nTIME_FORMAT=%H:%M\n",
        "sample.qth": "[QTH]\nLAT=55.6167\nLON=12.6500\nALT=5\n",
        "Home.qth": "[QTH]\nLOCATION=Cape Town\nLAT=-33.9000\nLON=18.4000\nALT=20\n",
        "modules/Amateur.mod": "[GLOBAL]\nSATELLITES=24278;25544;\n",
        "modules/Mine.mod": "[GLOBAL]\nSATELLITES=70001;\n",
        "satdata/70001.sat": f"[Satellite]\nVERSION=1.1\nNAME={LOW.name}\nTLE1={one}\nTLE2={two}\n",
        "hwconf/mast.rot": "[Rotator]\nHost=localhost\nPort=4534\nMaxAz=450\nMinEl=2\nMaxEl=180\n",
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def test_gpredicts_station_satellites_and_rotator_are_imported(gpredict):
    assert satpoint("init", "--gpredict", "--beamwidth", 25).status == 0
    site, settings = written()
    assert (site, settings.rotator.connection.address) == (Site(-33.9, 18.4, 20), "localhost:4534")
    assert (settings.mount.az_range, settings.mount.el_range, settings.mount.beamwidth) == (
        (0, 450),
        (2, 180),
        25,
    )
    assert {row["target"] for row in satpoint("passes", "--time", EPOCH, "--json").rows} == {
        LOW.name
    }


@pytest.mark.parametrize("keys", ["AzType=1", "MinAz=-180\nMaxAz=180\nAzStopPos=0"])
def test_of_several_rotators_one_is_named_and_its_limits_are_kept(gpredict, keys):
    (gpredict / "hwconf/south.rot").write_text(f"[Rotator]\nHost=localhost\nPort=4533\n{keys}\n")
    assert "mast, south" in satpoint("init", "--gpredict", gpredict).err
    said = satpoint("init", "--gpredict-rotator", "south").err
    assert ("stop is at 0" in said) == ("AzStopPos" in keys)
    assert written()[1].mount.az_range == (-180, 180)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [(("--elements", 7530), ("sat", "7530")), (("--sat", "Sun"), ("body", "Sun"))],
)
def test_the_target_suits_what_was_given(flags, expected):
    satpoint("init", "--station", "JN58", *flags)
    assert [(each.kind, each.value) for each in written()[1].targets] == [expected]


def test_the_suggested_offset_is_the_presets_own():
    satpoint("init", "--station", "JN58", "--preset", "g5400")
    assert "# az_offset = 180" in default_file().read_text()
