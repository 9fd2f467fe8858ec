# SPDX-License-Identifier: GPL-3.0-or-later
import json

import pytest
from gnuradio.satpoint import InputError, Station, Tracking
from gnuradio.satpoint.radio.lists import TransmitterSource
from gnuradio.satpoint.radio.transmitter import Channel, choose_channel
from pytest import approx

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.processes import satpoint

ROWS = [
    {"description": "Old beacon", "downlink_low": 145_800_000, "alive": False},
    {
        "description": "CW beacon",
        "downlink_low": 145_900_000,
        "downlink_drift": 10_000,
        "mode": "CW",
    },
    {"description": "Command", "downlink_low": None, "uplink_low": 435_000_000},
    {"description": "Damaged", "downlink_low": "soon"},
    {
        "description": "Mode U/V linear",
        **{"downlink_low": 145_925_000, "downlink_high": 145_975_000, "mode": "USB"},
        **{"uplink_low": 432_125_000, "uplink_high": 432_175_000, "invert": True},
    },
]
SATNOGS = json.dumps(
    [{**row, "norad_cat_id": LOW.number} for row in ROWS]
    + [{"description": "Telemetry", "downlink_low": 437_250_000, "norad_cat_id": POLAR.number}]
)
TRSP = "[Packet]\nDOWN_LOW=437100000\nMODE=GMSK\n\n[Packet]\nDOWN_LOW=437200000\n"
SATYAML = """name: TS-3
norad: 70003
data:
  &tlm Telemetry:
    telemetry: ax25
transmitters:
  9k6 FSK downlink:
    frequency: 436.500e+6
    modulation: FSK
    data:
    - *tlm
"""


@pytest.fixture
def folder(tmp_path):
    for name, text in {
        "db.json": SATNOGS,
        "70004.trsp": TRSP,
        "ts3.yml": SATYAML,
        "x.json": "[{",
    }.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_folder_may_hold_all_three_forms(folder):
    listed = TransmitterSource(str(folder)).content
    assert {norad: [each.centre_hz for each in found] for norad, found in listed.items()} == {
        LOW.number: [145_800_000, 145_901_459, 145_950_000],
        POLAR.number: [437_250_000],
        70003: [436_500_000],
        70004: [437_100_000, 437_200_000],
    }


@pytest.mark.parametrize(
    ("words", "given_hz", "expected"),
    [
        ("BEACON", None, Channel(145_901_459, mode="CW")),
        ("old", None, Channel(145_800_000)),
        ("lin", None, Channel(145_950_000, 432_150_000, "USB", "LSB")),
        ("", 145_960_000, Channel(145_960_000, 432_140_000, "USB", "LSB")),
        ("", 29e6, Channel(29e6)),
    ],
)
def test_the_choice_prefers_the_active_and_mirrors_an_inverting_uplink(
    folder, words, given_hz, expected
):
    assert (
        choose_channel("X", TransmitterSource(str(folder)).of(LOW.number), words, given_hz)
        == expected
    )


@pytest.mark.parametrize(
    ("file", "norad", "words", "downlink_hz", "uplink_hz"),
    [
        ("satnogs-iss-ao7.json", 25544, "repeater", 437_800_000, 145_990_000),
        ("satnogs-iss-ao7.json", 25544, "Mode V APRS", 145_825_000, 145_825_000),
        ("satnogs-iss-ao7.json", 25544, "crew", 145_800_000, None),
        ("satnogs-iss-ao7.json", 7530, "U/V beacon", 145_973_000, None),
        ("7530.trsp", 7530, "current", 145_973_340, None),
        ("7530.trsp", 7530, "U/V lin", 145_949_840, 432_149_600),
    ],
)
def test_real_lists(data, file, norad, words, downlink_hz, uplink_hz):
    channel = choose_channel(
        "X", TransmitterSource(str(data / "transmitters" / file)).of(norad), words, None
    )
    assert (channel.downlink_hz, channel.uplink_hz) == (downlink_hz, uplink_hz)


def test_look_takes_the_frequency_from_a_url_or_lists_the_choices(server):
    server.answer = (200, SATNOGS, 0)
    look = ("look", "--station", "48,11", "--elements", LOW.tle(), "--time", EPOCH, "--json")
    (row,) = satpoint(*look, "--transmitters", server.url, "--transmitter", "linear").rows
    assert row["frequency"] == 145.95e6
    assert row["doppler_hz"] == approx(-145.95e6 * row["range_rate_km_s"] / 299792.458)
    said = satpoint(*look, "--transmitters", server.url).err
    assert "145.9015 MHz CW beacon; 145.9500 MHz Mode U/V linear" in said and "Old" not in said
    assert len(server.paths) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html>", "an HTML page"),
        ("Nothing yet", "lists no downlink"),
        ("[{", "not valid JSON"),
        ('{"next": "2", "results": []}', "one page of several"),
        ("[A]\nDOWN_LOW=437.8", "not in Hz"),
        ("transmitters:\n  a: {frequency: [1]}", "not one value"),
    ],
)
def test_an_unusable_list_is_named_for_what_it_is(tmp_path, text, cause):
    (tmp_path / "list").write_text(text)
    with pytest.raises(InputError, match=cause):
        TransmitterSource(str(tmp_path / "list"))


def test_a_schedule_is_retuned_for_each_satellite_and_a_choice_is_kept(folder):
    statuses, options = [], {"elements": LOW.tle() + POLAR.tle(), "transmitters": folder}
    core = Tracking(
        Station("48,11", EPOCH),
        {**options, "nominal_freq": True},
        ["TS-1", "PO-7"],
        statuses.append,
    )
    core.follow_pass(LOW.name, None, EPOCH)
    assert core.at(EPOCH).frequencies_hz == {} and "several downlinks" in statuses[0].text
    core.tune(statuses[-1].outlook.downlinks[1].transmitter)
    core.follow(None, EPOCH)
    tuned, heard = None, set()
    for time in range(round(EPOCH), round(EPOCH) + 86400, 300):
        update = core.at(time)
        tuned = update.frequencies_hz.get("freq", tuned)
        heard.add((update.pointing.target, tuned))
    assert heard == {(LOW.name, 145.95e6), (POLAR.name, 437.25e6)}


def test_an_oscillator_above_the_signal_turns_the_spectrum_round():
    options = {
        "plane": "420,3,90",
        "frequency": "4781.5M",
        "converter": "5950M",
        "converter_inverts": True,
    }
    update = Tracking(Station("48,11", EPOCH), options, None, lambda _: None).at(EPOCH - 100)
    approaching_hz = -4781.5e6 * update.figures["range_rate_km_s"] / 299792.458
    assert approaching_hz > 50e3
    assert update.frequencies_hz["freq"] == approx(1168.5e6 - approaching_hz, abs=5)


def test_an_oscillator_on_the_wrong_side_gets_a_warning():
    statuses, options = [], {"geo": 11, "frequency": "4781.5M", "converter": "5950M"}
    Tracking(Station("48,11", EPOCH), options, None, statuses.append).at(EPOCH)
    assert "set converter_inverts" in statuses[0].text


def test_a_frequency_outside_the_named_passband_is_refused(folder):
    with pytest.raises(InputError, match="outside the passband"):
        choose_channel("X", TransmitterSource(str(folder)).of(LOW.number), "linear", 145.85e6)


def test_the_users_tone_goes_with_its_own_transmitter(folder):
    options = {"elements": LOW.tle(), "transmitters": folder, "transmitter": "linear", "tone": 67}
    core, tones = Tracking(Station("48,11", EPOCH), options, None, lambda _: None), []
    for words in ("CW", "U/V linear"):
        core.tune(words)
        core.at(EPOCH)
        tones.append(core.tuning.channel.tone_hz)
    assert tones == [None, 67]
