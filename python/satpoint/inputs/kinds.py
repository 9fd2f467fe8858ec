# SPDX-License-Identifier: GPL-3.0-or-later
"""What a text is instead, once its reader has refused it."""

import functools
import os
import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from .errors import InputError, plain
from .text import read_text

Reader = TypeVar("Reader", bound=Callable[..., Any])

_HEAD = 20_000


class Kind(NamedTuple):
    name: str
    step: str
    sign: str  # a pattern, for lines whose blanks have been run together and stripped
    sure: bool = True  # otherwise the reader's own complaint is kept

    def shows_in(self, head: str) -> bool:
        return bool(re.search(self.sign, head, re.I | re.M))

    def instead_of(self, expected: "Kind", origin: str, title: str = "") -> InputError:
        name = f"{self.name} titled '{plain(title)}'" if title else self.name
        return InputError(f"{origin} looks like {name}, not {expected.name}: {self.step}")


def _headed(*headings: str) -> str:
    return "^(?![#!<])" + "".join(rf"(?=.{{0,400}}(?<![a-z])({h})(?![a-z]))" for h in headings)


ELEMENTS = Kind(
    "orbital elements",
    "give it with --elements",
    r"1 \w{1,5} ?\w? .{0,12}\d\.\d{8} |\bMEAN_ANOMALY\b|RA of node ?:",
)
STATION = Kind(
    "a station file",
    "give it with --station",
    r"^\[\[? ?(location|tracking|mount|satellites|events) ?\]|^(location|elements|LAT|LON) ?="
    r"|^\[rotator\]\n(?!host)|\A\w+\n-?[\d.]+\n-?[\d.]+\n-?\d+\n?\Z",
)
POINTING_MODEL = Kind("a pointing model", "give it with --pointing-model", r"^\[ ?terms ?\]")
TRANSMITTERS = Kind(
    "a list of transmitters",
    "give it with --transmitters",
    r"^(DOWN|UP)_LOW ?=|\"downlink_low\"|^transmitters:",
)
CALIBRATION_LOG = Kind(
    "a calibration log",
    "fit it with 'satpoint calibrate', whose --output is for --pointing-model",
    rf"calibration log\W+version|^: ?ALTAZ|{_headed('mount_az|encoder_az')}",
)
PLATFORM_LOG = Kind(
    "a log of position or attitude",
    "read it with 'satpoint platform'",
    rf"\$[A-Z]{{4,6}},.{{0,200}}\*[\dA-F]{{2}}|\"class\" ?: ?\"(TPV|ATT)\""
    rf"|{_headed('heading|yaw|pitch|roll')}",
    sure=False,
)
DOPPLER = Kind(
    "measured Doppler",
    "fit it with 'satpoint fit'",
    rf"^[56]\d{{4}}\.\d+ \d{{8,11}}\.\d+ \S+ \d+$|{_headed('time|mjd|utc', 'frequency|freq|hz')}",
    sure=False,
)
GROUND_TRACK = Kind(
    "a ground track",
    "give it with --ground-track",
    _headed("time|utc|timestamp", "lat|latitude", "lon|longitude|lng"),
    sure=False,
)
HORIZON = Kind(
    "a horizon mask",
    "give it with --mask",
    r"BEGIN AzElMask|^\[landscape\]|\bH_hor\b|^az\w*\W+(deg\W+)?(el|alt)\w*\W*(deg\W*)?$"
    r"|\A(#.*\n)*(-?\d{1,3}(\.\d+)?[ ,;]+-?\d\d?(\.\d+)?(\n|\Z)){3}",
    sure=False,
)
SITES = Kind(
    "strf's list of sites",
    "give it to 'satpoint fit' with --sites",
    r"^\d{4} [A-Z]{2} [-+]?\d+\.\d+ [-+]?\d+\.\d+ -?\d",
)
RECORDING = Kind("a SigMF recording's metadata", "give it to Pass Replay", r"\"core:datatype\"")

_FOR_ELEMENTS = (
    "ask its source for a TLE or an OMM, or give times, latitudes, longitudes and heights with "
    "--ground-track"
)
_KINDS = (
    Kind("a spreadsheet in XML", "save the sheet as CSV", r"<Workbook\b|<office:spreadsheet"),
    Kind("a document in XML", "save it as plain text", r"<w:wordDocument|<office:text"),
    Kind("a KML or GPX file", "convert it to CSV, for --ground-track", r"<(kml|gpx)\b"),
    Kind(
        "an HTML page",
        "if it is an error or a login page, fetch the file again; if it shows the file, save the "
        "raw text instead",
        r"\A(<\?xml.{0,200}?>\s?)?(<!--(?s:.){0,500}?-->\s?)?<(!doctype html|html|head|body)\b",
    ),
    Kind("state vectors (a CCSDS OEM)", _FOR_ELEMENTS, r"CCSDS_OEM_VERS|<oem\b"),
    Kind("a state vector (a CCSDS OPM or OCM)", _FOR_ELEMENTS, r"CCSDS_O[PC]M_VERS|<o[pc]m\b"),
    Kind("state vectors (an STK ephemeris)", _FOR_ELEMENTS, r"^BEGIN Ephemeris"),
    Kind("state vectors (an SP3 file)", _FOR_ELEMENTS, r"\A#[a-d][PV]\d{4} "),
    Kind("state vectors (a laser-ranging CPF)", _FOR_ELEMENTS, r"^H1 CPF"),
    Kind("a state vector (a VCM)", _FOR_ELEMENTS, r"VECTOR/COVARIANCE MESSAGE"),
    Kind("an ephemeris from JPL Horizons", _FOR_ELEMENTS, r"^\$\$SOE|JPL/HORIZONS"),
    Kind("a GNSS almanac or RINEX file", _FOR_ELEMENTS, r"almanac for PRN|RINEX VERSION"),
    Kind("a list of objects with no orbits (SATCAT)", "ask for GP data", r"OPS_STATUS_CODE"),
    Kind("a link to a file", "give the address, or the file itself", r"^\[InternetShortcut\]"),
    Kind("a Git LFS pointer", "fetch the file with git lfs pull", r"\Aversion https://git-lfs"),
    Kind("a flowgraph", "open it in gnuradio-companion", r"\Aoptions:\nparameters:|<flow_graph>"),
    Kind("a log of passes", "open it in a spreadsheet", r"gr-satpoint pass log"),
    Kind("what the tracker has learnt", "give its folder with --doppler-log", r"\"lateness\":"),
    Kind(
        "part of Gpredict's settings",
        "take them over with 'satpoint init --gpredict'",
        r"^\[(Rotator|Radio)\]\nHost=|^\[GLOBAL\]",
    ),
    *(RECORDING, POINTING_MODEL, STATION, TRANSMITTERS, ELEMENTS, CALIBRATION_LOG, PLATFORM_LOG),
    Kind("state vectors", _FOR_ELEMENTS, _headed("x", "y", "z", "v_?x|x_?dot"), sure=False),
    *(SITES, DOPPLER, GROUND_TRACK, HORIZON),
)


def _head(text: str) -> str:
    return "\n".join(filter(None, (" ".join(line.split()) for line in text[:_HEAD].split("\n"))))


def explained(error: InputError, text: str, origin: str, expected: Kind) -> InputError:
    """A better error if the text is plainly of another kind, and otherwise the same."""
    head = _head(text)
    if expected.shows_in(head):
        return error
    if len(re.findall("[\x00-\x08\x0e-\x1a\ufffd]", head)) > len(head) / 50:
        return InputError(f"{origin} is binary data, not text: it cannot be {expected.name}")
    if (kind := next((each for each in _KINDS if each.shows_in(head)), None)) is None:
        return error
    if not kind.sure:
        return InputError(f"{error}; if it is {kind.name}, {kind.step}")
    title = re.search(r"<title>([^<]{1,200})</title>", head, re.I)
    return kind.instead_of(expected, origin, title[1] if title else "")


def reads(expected: Kind, refusing: Kind | None = None) -> Callable[[Reader], Reader]:
    """For a function whose first argument may name a file: its refusals are `explained`.

    `refusing` is a kind that it would take for its own.
    """

    def decorate(reader: Reader) -> Reader:
        @functools.wraps(reader)
        def read(source: Any, *arguments: Any, **options: Any) -> Any:
            path, origin = os.path.expanduser(str(source)), plain(source, 200)
            if not os.path.isfile(path):  # a pipe cannot be read twice
                return reader(source, *arguments, **options)
            if refusing and refusing.shows_in(_head(read_text(path))):
                raise refusing.instead_of(expected, origin)
            try:
                return reader(source, *arguments, **options)
            except InputError as error:
                raise explained(error, read_text(path), origin, expected) from None

        return cast(Reader, read)

    return decorate
