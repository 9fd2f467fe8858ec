# SPDX-License-Identifier: GPL-3.0-or-later
"""The README's three steps with a simulated RTL-SDR, and a pass of the ISS that is up right now."""

import json
import math
import os
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from sgp4 import omm
from sgp4.api import Satrec
from skyfield.api import EarthSatellite, load, wgs84

from tests.support.elements import EPOCH, LOW
from tests.support.processes import ROOT
from tests.support.rtlsdr import RtlSdr
from tests.support.web import element_server

DOWNLINK_HZ = 437.8e6  # what `satpoint init` offers for the ISS
HALF_PASS_S = 325.0  # from the rise to the culmination
_LIGHT_KM_S = 299_792.458
_STATION_SOUTH_DEG = 2.7  # of the ground track, for a culmination near 50 degrees

Message = dict[str, Any]


@dataclass(frozen=True)
class Look:
    az_deg: float
    el_deg: float
    range_km: float
    frequency_hz: float  # with Doppler


class LivePass:
    """Elements and a station for a pass that culminates at a given UNIX time.

    The satellite is at the northern end of its ground track then, so the pass always goes from west
    to east, north of the station. Its true path comes from skyfield, and not from our own code.
    """

    def __init__(self, culmination: float) -> None:
        day = LOW.day + (culmination - EPOCH) / 86400
        orbit = replace(LOW, name="ISS (ZARYA)", number=25544, day=day, perigee=90.0, anomaly=0.0)
        self.elements = orbit.formats()["csv"]
        unused = ("MEAN_MOTION_DOT", "MEAN_MOTION_DDOT", "EPHEMERIS_TYPE", "ELEMENT_SET_NO")
        fields = {"CLASSIFICATION_TYPE": "U", "OBJECT_ID": "2026-001A", "REV_AT_EPOCH": 0}
        record = Satrec()
        omm.initialize(record, {**dict.fromkeys(unused, 0), **fields, **orbit.omm()})
        self._timescale = load.timescale(builtin=True)
        satellite = EarthSatellite.from_satrec(record, self._timescale)
        lat, lon = wgs84.latlon_of(satellite.at(self._time(culmination)))
        lat_deg = round(lat.degrees - _STATION_SOUTH_DEG, 4)
        lon_deg = round(lon.degrees, 4)
        self.place = f"{lat_deg},{lon_deg}"
        self._site = wgs84.latlon(lat_deg, lon_deg)
        self._sight = satellite - self._site

    def _time(self, unix_time: float) -> Any:
        return self._timescale.from_datetime(datetime.fromtimestamp(unix_time, timezone.utc))

    def look(self, unix_time: float) -> Look:
        position = self._sight.at(self._time(unix_time))
        el, az, distance, _, _, range_rate = position.frame_latlon_and_rates(self._site)
        frequency_hz = DOWNLINK_HZ * (1 - range_rate.km_per_s / _LIGHT_KM_S)
        return Look(az.degrees, el.degrees, distance.km, frequency_hz)


def _environment_outside_run() -> dict[str, str]:
    """This process's, without what its own `./run` added, which would mislead another checkout."""
    environment = dict(os.environ)
    environment.pop("GRC_BLOCKS_PATH", None)
    if venv := environment.pop("VIRTUAL_ENV", None):
        folders = environment["PATH"].split(os.pathsep)
        environment["PATH"] = os.pathsep.join(each for each in folders if each != f"{venv}/bin")
    return environment


class RealStation:
    """A new user's computer: an empty home folder, a dongle, and CelesTrak on loopback.

    Commands are typed as in the README, behind the `./run` of `checkout`.
    """

    def __init__(self, home: Path, celestrak_url: str, checkout: Path) -> None:
        self.dongle = RtlSdr(home, DOWNLINK_HZ)
        self._home = home
        self._checkout = checkout
        self._environment = {
            **_environment_outside_run(),
            "XDG_CONFIG_HOME": str(home / "config"),
            "XDG_CACHE_HOME": str(home / "cache"),
            "SATPOINT_CELESTRAK_URL": celestrak_url,
            "no_proxy": "127.0.0.1",
            "QT_QPA_PLATFORM": "offscreen",
        }
        self._process: subprocess.Popen[str] | None = None
        self._messages: list[Message] = []
        self._bytes_read = 0
        self._messages_file = home / "console.jsonl"
        self._messages_file.write_text("")
        self._log_file = home / "real_station.log"

    def _command(self, *words: object, **variables: str) -> list[str]:
        """The variables are set after `./run`, whose installing needs the real home folder."""
        settings = [f"{name}={value}" for name, value in {"HOME": self._home, **variables}.items()]
        return [str(self._checkout / "run"), "env", *settings, *map(str, words)]

    def _type(self, *words: object, answers: Sequence[str] = ()) -> None:
        done = subprocess.run(
            self._command(*words),
            input="".join(f"{answer}\n" for answer in answers),
            cwd=self._checkout,
            env=self._environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    def set_up(self) -> None:
        """Lets `./run` install and build, which takes minutes in a fresh checkout."""
        self._type("true")

    def init(self, *flags: object, answers: Sequence[str] = ()) -> None:
        """Step 1: `satpoint init`."""
        self._type("satpoint", "init", *flags, answers=answers)

    def open_and_run(self) -> None:
        """Steps 2 and 3. GRC's Run button generates the program as grcc does, and starts it."""
        self._type("grcc", "-o", self._home, "examples/real_station.grc")
        probe = Path(__file__).with_name("gui_probe.py")
        words = ("python", "-u", probe, "real_station.py")
        with self._log_file.open("w") as log:
            self._process = subprocess.Popen(
                self._command(*words, self._messages_file, **self.dongle.environment),
                cwd=self._home,
                env=self._environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                text=True,
            )

    def ask(self, **request: object) -> None:
        """Sends one of gui_probe.py's requests, such as `press="Stop"`."""
        assert self._process and self._process.stdin
        print(json.dumps(request), file=self._process.stdin, flush=True)

    def log(self) -> str:
        return self._log_file.read_text()

    def messages(self, kind: str, since: float = -math.inf) -> list[Message]:
        """The console's messages of that kind so far. Those with a time are later than `since`."""
        assert self._process and self._process.poll() is None, self.log()
        with self._messages_file.open("rb") as file:
            file.seek(self._bytes_read)
            whole_lines = [line for line in file if line.endswith(b"\n")]
        self._bytes_read += sum(map(len, whole_lines))
        self._messages += map(json.loads, whole_lines)
        return [
            each
            for each in self._messages
            if each["kind"] == kind and each.get("time", math.inf) > since
        ]

    def close(self) -> int | None:
        """Closes the window, and returns the program's exit status."""
        if self._process is None:
            return None
        assert self._process.stdin
        self._process.stdin.close()
        try:
            return self._process.wait(timeout=30)
        finally:
            self._process.kill()


@contextmanager
def real_station(
    home: Path, after_rise_s: float, checkout: Path = ROOT
) -> Iterator[tuple[RealStation, LivePass]]:
    """A station whose pass began `after_rise_s` ago. A negative time is before the rise."""
    with element_server() as server:
        station = RealStation(home, server.url, checkout)
        station.set_up()
        live_pass = LivePass(time.time() + HALF_PASS_S - after_rise_s)
        server.answer = (200, live_pass.elements, 0)
        try:
            yield station, live_pass
        finally:
            station.close()
