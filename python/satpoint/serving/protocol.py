# SPDX-License-Identifier: GPL-3.0-or-later
"""The rotctld protocol, as Hamlib 4.5's own daemon speaks it."""

import re
from typing import Protocol

from .. import __version__
from ..inputs.figures import figure
from ..mount.mount import Angles

OK, INVALID, TIMED_OUT, NOT_AVAILABLE = 0, -1, -5, -11
# Any direction is taken, and the mount's own limits apply after that.
AZ_RANGE, EL_RANGE = (-360.0, 720.0), (-90.0, 180.0)

_LONG_NAMES = {"P": "set_pos", "p": "get_pos", "S": "stop", "K": "park", "_": "get_info"}
_NOT_OFFERED = {"M", "move", "R", "reset", "C", "set_conf", "w", "send_cmd", "1", "dump_caps"}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?", re.A)
_SEPARATORS = {"+": "\n", ";": ";", "|": "|", ",": ","}  # each asks for an extended answer
_MODEL = 2  # a rotator on the network
_STATE = (
    "1",
    str(_MODEL),
    # Older Hamlibs read the limits by position, and would take `max_az=720` for 0.
    *(f"{deg:f}" for deg in AZ_RANGE + EL_RANGE),
    *(
        f"{key}={deg:f}"
        for key, deg in zip(
            ("min_az", "max_az", "min_el", "max_el"), AZ_RANGE + EL_RANGE, strict=True
        )
    ),
    "south_zero=0",
    "rot_type=AzEl",
    "done",
)


class Rotator(Protocol):
    def move(self, az_deg: float, el_deg: float) -> None: ...
    def position(self) -> Angles | None: ...
    def stop(self) -> None: ...
    def park(self) -> None: ...


def answer(line: str, rotator: Rotator) -> str | None:
    """None ends the connection."""
    if re.search(r"\sHTTP/\d", line):  # a web page must not move the mast through a browser
        return None
    line = line.strip()
    if not line or line[0] == "#":
        return ""
    separator = _SEPARATORS.get(line[0])
    word, *arguments = line[1 if separator else 0 :].split() or [""]
    name = _LONG_NAMES.get(word, word.removeprefix("\\"))
    if name in ("q", "Q", "quit", "exit"):
        return None
    code, values = _obey(name, arguments, rotator)
    if separator is None:
        return "".join(f"{value}\n" for _, value in values) or f"RPRT {code}\n"
    echo = [" ".join([f"{name}:", *arguments])] * (code != INVALID)
    labelled = [f"{label}: {value}" if label else value for label, value in values]
    return separator.join([*echo, *labelled, f"RPRT {code}\n"])


def _obey(name: str, arguments: list[str], rotator: Rotator) -> tuple[int, list[tuple[str, str]]]:
    if name == "set_pos":
        if len(arguments) != 2 or not all(map(_NUMBER.fullmatch, arguments)):
            return INVALID, []
        az, el = (float(each.replace(",", ".")) for each in arguments)
        if not (AZ_RANGE[0] <= az <= AZ_RANGE[1] and EL_RANGE[0] <= el <= EL_RANGE[1]):
            return INVALID, []
        rotator.move(az, el)
    elif name in _NOT_OFFERED:
        return NOT_AVAILABLE, []
    elif name == "stop":  # whatever follows it
        rotator.stop()
    elif arguments:
        return INVALID, []
    elif name == "get_pos":
        if (place := rotator.position()) is None:
            return TIMED_OUT, []
        return OK, [("Azimuth", figure(place[0], ".2f")), ("Elevation", figure(place[1], ".2f"))]
    elif name == "park":
        rotator.park()
    elif name == "get_info":
        return OK, [("Info", f"gr-satpoint {__version__}")]
    elif name == "dump_state":
        return OK, [("", line) for line in _STATE]
    else:
        return INVALID, []
    return OK, []
