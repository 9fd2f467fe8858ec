# SPDX-License-Identifier: GPL-3.0-or-later
"""What each sentence means, and when its sensor says not to believe it."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.nmea import GGA, RMC, Listener, sentence
from tests.support.processes import satpoint

GLL = "GPGLL,4807.038,S,01131.000,E,123519,A,A"
GNS = "GNGNS,123519.00,4807.038,S,01131.000,E,NAN,13,0.9,25.63,11.24,,,V"
PLACE = {"lat": -48.1173, "lon": 11.516667}
HPR = "PSAT,HPR,123519.00,90.5,1.5,-2.5,N"
YMR = "VNYMR,-089.500,+001.500,-002.500,+0.2,+0.0,+0.4,+0.0,+0.0,-9.8,+0.0,+0.0,+0.0"
TILT = {"pitch": 1.5, "roll": -2.5}
WHOLE = {"heading": 90.5, **TILT}
PSXN = "PSXN,23,-2.5,1.5,90.5,0.1"


def pashr(flags, angles="90.5,T,-2.5,1.5", errors="0.1,0.1,0.5"):
    return f"PASHR,123519.00,{angles},0.1,{errors},{flags}"


def att(**keys):
    return json.dumps({"class": "ATT", "device": "compass", **WHOLE, **keys})


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (GLL, PLACE),
        ("LCGLL,4807.038,S,01131.000,E", PLACE),
        (GNS, {**PLACE, "alt_m": 25.63}),
        (HPR, WHOLE),
        ("PSAT,HPR,123519.00,90.5,1.5,,G", {"heading": 90.5, "pitch": 1.5}),
        ("PSAT,HPR,123519.00,,1.5,-2.5,N", TILT),
        (YMR, {"heading": 274.5, **TILT}),
        ("VNYPR,+086.500,+001.500,-002.500", WHOLE),
        (pashr("1,1"), WHOLE),
        (pashr("0,1"), WHOLE),  # unaided
        (pashr("1,0"), WHOLE),  # SBG and OxTS
        (pashr("4,4"), WHOLE),  # Trimble
        (pashr("2"), WHOLE),
        (pashr("1,2", errors="0.2,0.2,71.5"), TILT),
        (att(mag_st="M", pitch_st="N"), WHOLE),
        (att(mag_st="C"), TILT),
        (att(pitch_st="P", pitch=999), {"heading": 90.5, "roll": -2.5}),
    ],
)
def test_sentences(body, expected):
    assert Listener(variation="4E").hear(body) == [approx(expected)]


@pytest.mark.parametrize(
    "body",
    [
        GLL.replace("A,A", "V,A"),
        GLL.replace("A,A", "A,N"),
        GNS.replace("NAN", "NNN"),
        RMC + ",N",
        GGA.replace(",1,08", ",0,08"),
        "HEHDT,,T",
        "INTHS,77.5,V",
        "PSAT,HPR,123519.00,,,,N",
        "PASHR,,,T,,,,,,,0,1",
        pashr("0,0"),
        *(pashr(flags, "0.00,T,+0.00,-0.00") for flags in ("0,0", "1,0", "0,1", "0")),
    ],
)
def test_what_is_marked_invalid_is_not_used_and_is_told_once(body):
    listener = Listener()
    assert listener.hear(*[body] * 100) == []
    assert listener.decoder.counts["bad"] == 100
    (warning,) = listener.said("warning")
    assert body[:4] in warning


@pytest.mark.parametrize(
    "body", ["GPGNS,123519.00,,,,,,8,,,,1.0,23", "PSAT,GBS,123519.00,1,1,1", "PASHR,ACK"]
)
def test_their_relatives_are_no_fault(body):
    listener = Listener()
    assert (listener.hear(body), listener.statuses) == ([], [])
    assert listener.decoder.counts["ignored"] == 1


def test_vectornavs_crc():
    body = "VNYPR,+086.500,+001.500,-002.500"
    crc = 0
    for byte in body.encode():  # CRC-16-CCITT, bit by bit
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ 0x1021 * (crc >> 15)) & 0xFFFF
    lines = f"${body}*{crc:04X}", f"${body}*{crc ^ 1:04X}"
    assert Listener(variation=4).hear(*lines) == [WHOLE]


@pytest.mark.parametrize(("imu_ok", "good", "bad"), [(1, "2,1", "2,0"), ("0", "0,0", "1,1")])
def test_the_user_says_which_way_pashrs_flag_runs(imu_ok, good, bad):
    assert Listener(imu_ok=imu_ok).hear(pashr(bad), pashr(good), pashr(bad)) == [WHOLE]


def test_a_pashr_flag_of_zero_is_believed_with_a_note_until_there_is_a_second_sign():
    listener = Listener()
    assert listener.hear("PASHR,,,T,,,,,,,0,1", pashr("1,0"), pashr("1,0")) == [WHOLE] * 2
    assert ["--imu-ok 1" in text for text in listener.said("note")] == [True]
    assert Listener().hear(pashr("2,1"), pashr("2,0")) == [WHOLE]
    assert Listener().headings(*["HEHDT,200,T", pashr("1,0")] * 3) == [200] * 3


@pytest.mark.parametrize(
    ("quality", "expected"),
    [("2,2,1,1", [WHOLE]), ("0,0,2,0", [TILT]), ("0,0,0,2", [{"heading": 90.5}]), ("0,0,2,2", [])],
)
def test_seapaths_quality_holds_until_the_next(quality, expected):
    listener = Listener()
    assert listener.hear(f"PSXN,20,{quality}", PSXN, PSXN) == expected * 2
    assert listener.hear("PSXN,20,0,0,0,0", PSXN) == [WHOLE]


@pytest.mark.parametrize(("hdt_offset", "expected"), [(0, []), (0.25, [13.25, 14.25])])
def test_seapaths_own_hdt_fails_with_it_but_another_compass_takes_over(hdt_offset, expected):
    listener = Listener()

    def cycle(heading, quality):
        hdt = f"GPHDT,{heading + hdt_offset},T"
        return listener.headings(hdt, f"PSXN,20,0,0,{quality},0", f"PSXN,23,1,1,{heading},0")

    cycle(10, 0)
    assert cycle(11, 0) + cycle(12, 2) == [11]
    assert cycle(13, 2) + cycle(14, 2) == expected


def test_gpsd_does_not_bring_back_what_the_sentence_marked_invalid():
    bodies = pashr("0,0"), *["GPHDT,90.5,T", att()] * 2
    assert Listener().hear(*bodies) == [{"heading": 90.5}] * 2
    assert Listener(variation=4).hear("HCHDG,90.5,,,0.0,E", att()) == [{"heading": 94.5}, TILT]


@given(
    st.sampled_from([GLL, GNS, HPR, YMR, pashr("1,0"), "PSXN,20,0,0,2,2"]),
    st.integers(0, 70),
    st.integers(0, 70),
    st.text("0123456789.,-N²٣", max_size=12),
)
def test_any_damage_under_a_valid_checksum_is_survived(body, at, cut, new):
    for update in Listener(variation=0).hear(body[:at] + new + body[at + cut :], PSXN):
        assert abs(update.get("lat", 0)) <= 90 and 0 <= update.get("heading", 0) < 360


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (
            [sentence("PRDID,1,2,3"), sentence("GPGSV,1,1,00")] * 2,
            "it has PRDID GPGSV, and we read",
        ),
        (["!AIVDM,1,1,,A,0,0*16"], "it has AIVDM"),
        ([sentence("PSXN,20,2,2,2,2"), sentence(PSXN)], "it has PSXN,20 PSXN,23\n"),
    ],
)
def test_a_useless_log_is_refused_with_the_names_of_its_sentences(tmp_path, lines, words):
    (tmp_path / "log").write_text("\n".join(lines))
    assert words in satpoint("platform", tmp_path / "log").err
