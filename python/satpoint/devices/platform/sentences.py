# SPDX-License-Identifier: GPL-3.0-or-later
"""What one NMEA sentence or gpsd report says. pynmea2 does the framing and the checksum."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Any

import pynmea2

from ...inputs.times import unix_time

KNOT_M_S = 1852 / 3600
_VALID_HEADING_MARKS = {"HDT": ("T",), "THS": ("A", "E", "M", "S")}
_XDR_NAMES = {"PITCH": "pitch", "PTCH": "pitch", "TRIM": "pitch", "ROLL": "roll", "HEEL": "roll"}


class THS(pynmea2.TalkerSentence):
    """True heading and status. Defining the class is how pynmea2 learns a sentence."""

    fields = (("Heading", "heading"), ("Mode", "mode"))


@dataclass
class Report:
    """`values` has `platform` keys, and also magnetic, variation, course and speed."""

    kind: str
    talker: str = ""
    values: dict[str, float] = field(default_factory=dict)
    time_of_day_s: float | None = None
    date: float | None = None  # UNIX seconds at its midnight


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


def _rmc(report: Report, words: list[str]) -> None:
    if words[1].upper() != "A" or words[11].upper() == "N":
        raise ValueError("void fix")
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
        raise ValueError("void fix")
    _time(report, words[0])
    _position(report, words[1:5])
    _optional(report, "alt_m", words[8], 1e5, 0.3048 if words[9].upper() == "F" else 1.0)


def _zda(report: Report, words: list[str]) -> None:
    _time(report, words[0])
    if all(words[:4]):
        report.date = unix_time(datetime(int(words[3]), int(words[2]), int(words[1])))


def _vtg(report: Report, words: list[str]) -> None:
    if words[8].upper() != "N" and words[1].upper() == "T":
        _bearing(report, "course", words[0])
        _optional(report, "speed", words[6], 9000, 1 / 3.6)
        _optional(report, "speed", words[4], 5000, KNOT_M_S)


def _true_heading(report: Report, words: list[str]) -> None:
    if words[0] and words[1].upper() not in _VALID_HEADING_MARKS[report.kind]:
        raise ValueError("void heading")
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


def _pashr(report: Report, words: list[str]) -> None:
    if not re.fullmatch(r"[\d.]*", words[1]):  # one of Ashtech's other sentences
        return
    _time(report, words[1])
    _bearing(report, "magnetic" if words[3].upper() == "M" else "heading", words[2])
    _optional(report, "roll", words[4], 180)
    _optional(report, "pitch", words[5], 90)


def _psxn(report: Report, words: list[str]) -> None:
    if words[1] == "23":
        _optional(report, "roll", words[2], 180)
        _optional(report, "pitch", words[3], 90)
        _bearing(report, "heading", words[4])


_READERS: dict[str, Callable[[Report, list[str]], None]] = {
    "RMC": _rmc,
    "GGA": _gga,
    "ZDA": _zda,
    "VTG": _vtg,
    "HDT": _true_heading,
    "THS": _true_heading,
    "HDG": _magnetic_heading,
    "HDM": _magnetic_heading,
    "XDR": _xdr,
    "ASH": _pashr,
    "SXN": _psxn,
}


def parse_sentence(text: str) -> Report | None:
    """None for a sentence of no use here; ValueError for a damaged or void one."""
    try:
        sentence = pynmea2.parse(text)
    except pynmea2.SentenceTypeError:
        return None
    except pynmea2.ParseError as error:
        raise ValueError(error.args[0][0]) from None
    except (IndexError, KeyError):
        raise ValueError("the sentence is cut short") from None
    kind = getattr(sentence, "manufacturer", None) or getattr(sentence, "sentence_type", "")
    if kind not in _READERS:
        return None
    report = Report(kind, getattr(sentence, "talker", "P"))
    _READERS[kind](report, [word.strip() for word in sentence.data] + [""] * 12)
    return report


_GPSD_KEYS: dict[str, dict[str, tuple[str, float]]] = {
    "TPV": {
        "lat": ("lat", 90),
        "lon": ("lon", 180),
        "alt": ("alt_m", 1e5),
        "altMSL": ("alt_m", 1e5),
        "track": ("course", 360),
        "speed": ("speed", 1e4),
    },
    "ATT": {
        "heading": ("heading", 360),
        "mheading": ("magnetic", 360),
        "pitch": ("pitch", 90),
        "roll": ("roll", 180),
    },
}


def parse_gpsd(text: str) -> Report | None:
    try:
        found: Any = json.loads(text)
    except RecursionError:
        raise ValueError("the report is nested too deeply") from None
    kind = str(found.get("class"))
    if kind not in _GPSD_KEYS or (kind == "TPV" and found.get("mode") not in (2, 3)):
        return None
    report = Report(kind, str(found.get("device", ""))[:80])
    for theirs, (ours, limit) in _GPSD_KEYS[kind].items():
        if (value := found.get(theirs)) is not None:
            if type(value) not in (int, float) or not abs(value) <= limit:
                raise ValueError(f"impossible {theirs}")
            report.values[ours] = float(value)
    if isinstance(found.get("time"), str):
        time = unix_time(found["time"])
        report.time_of_day_s = time % 86400
        report.date = time - time % 86400
    return report
