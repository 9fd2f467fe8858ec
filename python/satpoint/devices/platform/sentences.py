# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads one NMEA sentence. pynmea2 does the framing and the checksum."""

import binascii
import re
from collections.abc import Callable
from datetime import datetime, timezone

import pynmea2

from ...inputs.times import unix_time
from .report import ANGLES, Report

KNOT_M_S = 1852 / 3600
_VALID_HEADING_MARKS = {"HDT": ("T",), "THS": ("A", "E", "M", "S")}
_XDR_NAMES = {"PITCH": "pitch", "PTCH": "pitch", "TRIM": "pitch", "ROLL": "roll", "HEEL": "roll"}
_SUBTYPED = ("PSXN", "PSAT", "PASHR")  # a first field that is no time tells these apart
_USELESS_ERROR_DEG = 9.99  # Applanix's estimates stop at 9.999


def _number(text: str, limit: float) -> float:
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text.strip(), re.A) or abs(float(text)) > limit:
        raise ValueError(f"impossible value {text}")
    return float(text)


def _signed(text: str, letter: str, letters: str, limit: float) -> float:
    if letter.upper() not in tuple(letters):
        raise ValueError(f"no side given for {text}")
    return _number(text, limit) * (1 if letter.upper() == letters[0] else -1)


def _coordinate(text: str, letter: str, letters: str, limit: float) -> float:
    """From DDMM.MMM, however few digits its degrees have."""
    packed = _signed(text, letter, letters, limit * 100)
    degrees, minutes = divmod(abs(packed), 100)
    if minutes >= 60 or text.startswith("-"):
        raise ValueError(f"impossible coordinate {text}")
    return (degrees + minutes / 60) * (-1 if packed < 0 else 1)


def _position(report: Report, words: list[str]) -> None:
    report.values["lat"] = _coordinate(words[0], words[1], "NS", 90)
    report.values["lon"] = _coordinate(words[2], words[3], "EW", 180)


def _time(report: Report, text: str) -> None:
    if text:
        if not (match := re.fullmatch(r"([01]\d|2[0-3])([0-5]\d)([0-6]\d(\.\d*)?)", text)):
            raise ValueError(f"impossible time {text}")
        report.time_of_day_s = int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3])


def _optional(report: Report, key: str, text: str, limit: float, scale: float = 1.0) -> None:
    if text:
        report.values[key] = _number(text, limit) * scale


def _bearing(report: Report, key: str, text: str) -> None:
    if text.startswith("-") and _number(text, 360):
        raise ValueError(f"impossible bearing {text}")
    _optional(report, key, text, 360)


def _no_fix(report: Report) -> None:
    report.mark_void("it has no fix", "position", "altitude")


def _rmc(report: Report, words: list[str]) -> None:
    if words[1].upper() != "A" or words[11].upper() == "N":
        return _no_fix(report)
    _time(report, words[0])
    _position(report, words[2:6])
    _optional(report, "speed", words[6], 5000, KNOT_M_S)
    _bearing(report, "course", words[7])
    if words[0] and words[8]:  # a receiver that does not know the time has made up the date
        report.date = datetime.strptime(words[8], "%d%m%y").replace(tzinfo=timezone.utc).timestamp()
    if words[9] and words[10]:
        report.values["variation"] = _signed(words[9], words[10], "EW", 180)


def _gga(report: Report, words: list[str]) -> None:
    if not words[5].strip("0"):
        return _no_fix(report)
    _time(report, words[0])
    _position(report, words[1:5])
    _optional(report, "alt_m", words[8], 1e5, 0.3048 if words[9].upper() == "F" else 1.0)


def _gll(report: Report, words: list[str]) -> None:
    """Before NMEA 2.0 it ended after the longitude."""
    if not words[0] or words[5].upper() not in ("A", "") or words[6].upper() == "N":
        return _no_fix(report)
    _time(report, words[4])
    _position(report, words[:4])


def _gns(report: Report, words: list[str]) -> None:
    """Its last field is no guide: sound fixes come with V, and Trimble's with U."""
    if not words[5]:  # one constellation's part in the fix that came before
        return
    if not words[5].upper().strip("N"):  # a letter for each constellation
        return _no_fix(report)
    _time(report, words[0])
    _position(report, words[1:5])
    _optional(report, "alt_m", words[8], 1e5)


def _zda(report: Report, words: list[str]) -> None:
    _time(report, words[0])
    if all(words[:4]):
        year = datetime.strptime(words[3], "%y" if len(words[3]) == 2 else "%Y").year
        report.date = unix_time(datetime(year, int(words[2]), int(words[1])))


def _vtg(report: Report, words: list[str]) -> None:
    if words[8].upper() != "N" and words[1].upper() == "T":
        _bearing(report, "course", words[0])
        _optional(report, "speed", words[6], 9000, 1 / 3.6)
        _optional(report, "speed", words[4], 5000, KNOT_M_S)


def _true_heading(report: Report, words: list[str]) -> None:
    if not words[0]:
        report.mark_void("it is blank", "heading")
    elif words[1].upper() not in _VALID_HEADING_MARKS[report.kind]:
        report.mark_void("it is not marked as valid", "heading")
    else:
        _bearing(report, "heading", words[0])


def _magnetic_heading(report: Report, words: list[str]) -> None:
    _bearing(report, "magnetic", words[0])
    if report.kind == "HDG":
        if words[0] and words[1].strip("0."):
            report.values["magnetic"] += _signed(words[1], words[2], "EW", 180)
        if words[3] and (words[4] or words[3].strip("0.")):
            report.values["variation"] = _signed(words[3], words[4], "EW", 180)


def _xdr(report: Report, words: list[str]) -> None:
    for index in range(len(words) - 3):  # not by fours: some devices drop a field
        kind, value, unit, name = (word.upper() for word in words[index : index + 4])
        if kind == "A" and unit in ("D", "") and name in _XDR_NAMES:
            _optional(report, _XDR_NAMES[name], value, 90 if _XDR_NAMES[name] == "pitch" else 180)


def _attitude(report: Report, heading: str, pitch: str, roll: str, key: str = "heading") -> None:
    _bearing(report, key, heading)
    _optional(report, "pitch", pitch, 90)
    _optional(report, "roll", roll, 180)
    if not report.values:
        report.mark_void("it is blank", *ANGLES)


def _pashr(report: Report, words: list[str]) -> None:
    _time(report, words[0])
    key = "magnetic" if words[2].upper() == "M" else "heading"
    _attitude(report, words[1], words[4], words[3], key)
    for name, error in zip(("roll", "pitch", "heading"), words[6:9], strict=True):
        if re.fullmatch(r"\d+\.?\d*", error, re.A) and float(error) >= _USELESS_ERROR_DEG:
            report.mark_void("it puts its own error at 10 degrees or more", name)
    report.flags = _flags(("aiding", "imu"), words[9:11])


def _psxn_quality(report: Report, words: list[str]) -> None:
    report.flags = _flags(("heading", "tilt"), words[2:4])


def _flags(names: tuple[str, ...], words: list[str]) -> dict[str, float]:
    return {name: int(word) for name, word in zip(names, words, strict=True) if word.isdecimal()}


def _psxn_attitude(report: Report, words: list[str]) -> None:
    _attitude(report, words[2], words[1], words[0])


def _hemisphere(report: Report, words: list[str]) -> None:
    """Its last field is N, or G while it coasts on its gyro. Either is a true heading."""
    _time(report, words[0])
    _attitude(report, words[1], words[2], words[3])
    if not words[1]:
        report.mark_void("it is blank", "heading")


def _vectornav(report: Report, words: list[str]) -> None:
    """Yaw is clockwise from magnetic north, from -180 to 180."""
    _optional(report, "magnetic", words[0], 360)
    _optional(report, "pitch", words[1], 90)
    _optional(report, "roll", words[2], 180)


READERS: dict[str, Callable[[Report, list[str]], None]] = {
    "RMC": _rmc,
    "GGA": _gga,
    "GLL": _gll,
    "GNS": _gns,
    "ZDA": _zda,
    "VTG": _vtg,
    "HDT": _true_heading,
    "THS": _true_heading,
    "HDG": _magnetic_heading,
    "HDM": _magnetic_heading,
    "XDR": _xdr,
    "PASHR": _pashr,
    "PSXN,20": _psxn_quality,
    "PSXN,23": _psxn_attitude,
    "PSAT,HPR": _hemisphere,
    "VNYMR": _vectornav,
    "VNYPR": _vectornav,
}


def parse_sentence(text: str) -> Report:
    """An empty report for a sentence of no use here; ValueError for a damaged one."""
    body, _, checksum = text[1:].partition("*")
    address, *words = (word.strip() for word in body.split(","))
    address = address.upper()
    if address.startswith("VN") and re.fullmatch("[0-9A-Fa-f]{4}", checksum):
        if int(checksum, 16) != binascii.crc_hqx(body.encode(), 0):
            raise ValueError("CRC does not match")
    else:
        _check_framing(text)
    if address in _SUBTYPED and re.fullmatch(r"[A-Za-z]\w{,5}|\d\d", words[0]):
        report = Report(f"{address},{words.pop(0).upper()}")
    elif address.startswith(("P", "VN")):
        report = Report(address)
    else:
        report = Report(address[2:], address[:2])
    if report.kind in READERS:
        READERS[report.kind](report, words + [""] * 12)
    return report


def _check_framing(text: str) -> None:
    try:
        pynmea2.parse(text)
    except pynmea2.SentenceTypeError:
        pass  # its checksum has passed
    except pynmea2.ParseError as error:
        raise ValueError(error.args[0][0]) from None
    except (IndexError, KeyError):
        raise ValueError("the sentence is cut short") from None
