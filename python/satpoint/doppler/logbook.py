# SPDX-License-Identifier: GPL-3.0-or-later
"""The folder of what the tracker has heard and learnt: a .dat for each pass, and learnt.json."""

import json
import os
import threading
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..inputs.errors import InputError, plain
from ..inputs.text import read_text, write_atomically
from ..inputs.values import number
from .bursts import Point
from .files import strf_line
from .knowledge import Carrier, Knowledge, Lateness

FORMAT_VERSION = 1
_FILE = "learnt.json"
_MOST_WAITING = 100_000
_LARGEST = 1e11
_LATEST_S, _FASTEST_SLIP_S_PER_DAY, _FURTHEST_SHARE = 1e4, 1e3, 0.01


class Logbook:
    """Notes wait in memory until `save`, so that a slow disk never holds up the pointing."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(os.path.expanduser(folder))
        self._lines: dict[str, list[str]] = {}  # by file
        self._known: dict[str, Knowledge] | None = None
        self._noting, self._saving = threading.Lock(), threading.Lock()
        self._may_replace = True

    def load(self) -> dict[str, Knowledge]:
        """By satellite. A file that cannot be read raises InputError, and is then left alone."""
        path = self._folder / _FILE
        try:
            return _parse(read_text(path)) if os.path.exists(path) else {}
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            self._may_replace = False
            cause = error if isinstance(error, InputError) else "it is damaged"
            raise InputError(
                f"{plain(path, 200)} is not used, so nothing outlasts this run: {cause}"
            ) from None

    def note_points(self, pass_name: str, points: list[Point], site_id: int) -> None:
        with self._noting:
            if sum(map(len, self._lines.values())) < _MOST_WAITING:
                lines = self._lines.setdefault(f"{pass_name}.dat", [])
                lines += [strf_line(each, site_id) for each in points]

    def note_knowledge(self, known: dict[str, Knowledge]) -> None:
        self._known = dict(known) if self._may_replace else None

    def save(self) -> None:
        """What cannot be written raises InputError, and waits for the next time."""
        with self._saving:
            with self._noting:
                waiting = {name: list(lines) for name, lines in self._lines.items()}
            known = self._known
            if not waiting and known is None:
                return
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
                for name, lines in waiting.items():
                    self._append(name, lines)
            except OSError as error:
                where = plain(self._folder, 200)
                raise InputError(f"cannot write in {where}: {error.strerror}") from None
            if known is not None:
                satellites = {name: asdict(each) for name, each in known.items()}
                text = json.dumps({"version": FORMAT_VERSION, "satellites": satellites}, indent=1)
                write_atomically(self._folder / _FILE, f"{text}\n".encode())
                self._known = None if self._known is known else self._known

    def _append(self, name: str, lines: list[str]) -> None:
        with open(self._folder / name, "a") as file:
            file.writelines(lines)
        with self._noting:
            del self._lines[name][: len(lines)]
            if not self._lines[name]:
                del self._lines[name]


def _parse(text: str) -> dict[str, Knowledge]:
    document = json.loads(text)
    if document["version"] != FORMAT_VERSION:
        raise InputError(f"it has format version {plain(document['version'])}: upgrade gr-satpoint")
    return {name: _knowledge(each) for name, each in document["satellites"].items()}


def _knowledge(entry: dict[str, Any]) -> Knowledge:
    def numbers(table: dict[str, Any]) -> dict[str, Any]:
        return {
            key: value
            if value is True or value is False
            else number(value, key, -_LARGEST, _LARGEST)
            for key, value in table.items()
        }

    lateness = Lateness(**numbers(entry["lateness"])) if entry["lateness"] else None
    if lateness:
        number(lateness.late_s, "late_s", -_LATEST_S, _LATEST_S)
        number(abs(lateness.slip_s_per_day), "slip_s_per_day", 0, _FASTEST_SLIP_S_PER_DAY)
        most = (max(lateness.late_variance, 0) * max(lateness.slip_variance, 0)) ** 0.5
        if not abs(lateness.covariance) < most:
            raise InputError("its variances are impossible")
    carriers = {int(hz): Carrier(**numbers(each)) for hz, each in entry["carriers"].items()}
    for hz, carrier in carriers.items():
        number(carrier.offset_hz, "offset_hz", -_FURTHEST_SHARE * hz, _FURTHEST_SHARE * hz)
    return Knowledge(lateness, carriers)
