# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs so long that a reader which is quadratic in them would meet the suite's timeout."""

import pytest
from gnuradio.satpoint import InputError, Station
from gnuradio.satpoint.mount.pointing_model import read_model
from gnuradio.satpoint.radio.lists import TransmitterSource
from gnuradio.satpoint.settings.gpredict import read_gpredict

RUN = 500_000
QTH = "[QTH]\nLAT=48\nLON=11\nALT=5"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="file"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return save


@pytest.mark.parametrize(
    "text",
    [
        "\n" * RUN + QTH,
        "[" * RUN + "\n" + QTH,
        QTH + " " * RUN + "m",
        f"version = 1\n# {'.' * RUN}\nlocation = '48,11,5'",
        'version = 1\nlocation = "48,11,5"\n[events]\non_rise = """\necho \\""" '
        + "." * 99
        + '"""',
    ],
    ids=range(5),
)
def test_a_station_is_read_past_a_long_run(saved, text):
    site = Station(saved(text)).site
    assert (site.lat_deg, site.lon_deg, site.alt_m) == (48, 11, 5)


@pytest.mark.parametrize("read", [Station, read_model])
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a." * 2000 + "a = 1", "line 2: a key is nested too deeply"),
        ("[" + '"=" . ' * 2000 + "a]", "line 2: a key is nested too deeply"),
        ("x = {" + "'#'." * 2000 + "a = 1}", "line 2: a key is nested too deeply"),
        ("x = 0x" + "f" * 20_000, "line 2: a key or a number is too long"),
        ("x = " + "[" * 20_000, "nested too deeply"),
        ("['line 99']\n['line 99']", "not valid TOML"),
    ],
    ids=range(6),
)
def test_toml_that_would_be_costly_is_refused(saved, read, line, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(f"version = 1\n{line}\n"))


def test_deep_yaml_is_refused(saved):
    with pytest.raises(InputError, match="nested too deeply"):
        TransmitterSource(saved("transmitters:\n  a: " + "[" * 200 + "]" * 200))


def test_gpredicts_settings_are_read_past_a_long_run(saved, tmp_path):
    saved(QTH, "home.qth")
    (tmp_path / "hwconf").mkdir()
    saved(f"[Rotator]\nodd{' ' * RUN}line\nHost=mast\n  Port=4534\n", "hwconf/mast.rot")
    assert read_gpredict(tmp_path, None, None).options["rotator"] == {"address": "mast:4534"}
