# SPDX-License-Identifier: GPL-3.0-or-later
"""When to record, from what the tracker says."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from ..geometry.pointing import About
from .track import Point, Track

_CLOCK_SET_S = 5.0
_MOST_WAITING = 1000


@dataclass(eq=False)
class Take:
    """One pass of one target, which becomes one recording."""

    target: str
    start: float
    end: float
    about: About
    track: Track

    def note(self, point: Point) -> None:
        if point.time <= self.start:
            self.track = Track(point)
        else:
            self.track.note(point)


class Takes:
    """A pointing may come before its samples or after them, so rise and set are kept as times."""

    def __init__(self) -> None:
        self._waiting: deque[Take] = deque(maxlen=_MOST_WAITING)
        self._last: Take | None = None
        self._time = -math.inf

    def hear(self, point: Point, about: About) -> None:
        time, prediction = point.time, point.prediction
        pointing, aos, last = prediction.pointing, prediction.aos, self._last
        if time < self._time - _CLOCK_SET_S:
            for each in self._waiting:
                each.end = -math.inf
            last = None
        self._time = time
        wanted = pointing.visible or (aos is not None and aos > time)
        start = min(aos or time, time) if pointing.visible else aos or time
        goes_on = last and wanted and last.target == pointing.target and time < last.end
        if last and goes_on and (pointing.visible or time < last.start):
            last.start = start if time < last.start else last.start
        else:
            if last:
                last.end = min(last.end, time)
                start = max(start, last.end) if last.start < last.end else start
            last = Take(pointing.target, start, math.inf, about, Track(point)) if wanted else None
            self._waiting.extend([last] if last else [])
        if last:
            last.end = prediction.los if prediction.los and prediction.los >= time else math.inf
            last.about = about if time <= last.start else last.about
            last.note(point)
        self._last = last

    def cut(self, time: float, count: int, rate: float) -> Iterator[tuple[Take, int, int, bool]]:
        """Of samples from that time: each take, its first and its end, and whether it is over."""
        for take in list(self._waiting):
            first, end = (
                math.ceil(min(max((edge - time) * rate - 1e-3, 0), count + 1))
                for edge in (take.start, take.end)
            )
            if over := end <= count or take.end <= take.start:
                self._waiting.remove(take)
            if over or first < count:
                yield take, first, min(end, count), over
