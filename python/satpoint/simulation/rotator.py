# SPDX-License-Identifier: GPL-3.0-or-later
"""A rotator with limited speed, whole steps, a delay, and the flaws of a real one."""

import math
import random
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..inputs.document import checked_keys
from ..inputs.errors import InputError, plain
from ..inputs.values import is_blank, number
from ..mount.mount import Angles, Mount, Span

_GUST_PERIODS_S = (1.3, 3.1, 7.7, 19.0)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Flaws:
    """Pairs are azimuth and elevation."""

    play_deg: Angles = (0.0, 0.0)  # the whole of it, between the sensor and the antenna
    ignores_deg: Angles = (0.0, 0.0)  # the controller starts no motor for a smaller move
    stops_short_deg: Angles = (0.0, 0.0)  # it cuts the power this far before the goal
    coast_deg: Angles = (0.0, 0.0)  # from full speed, once the power is cut
    noise_deg: Angles = (0.0, 0.0)  # of the sensor, rms
    bow_deg: Angles = (0.0, 0.0)  # the sensor reads this much too high in the middle of its range
    wind_deg: Angles = (0.0, 0.0)  # rms bending, which the sensor does not see
    reading_age_s: float = 0.0  # when the call returns
    command_delay_s: float = 0.0  # on the wire, before the mount's own delay
    read_call_s: float = 0.0
    move_call_s: float = 0.0

    @classmethod
    def of(cls, mount: Mount) -> "Flaws":
        """Only those that the mount declares."""
        tolerance = mount.tolerances_deg
        return cls((mount.backlash, mount.backlash), tolerance, tolerance)


# What each key sets. One that sets two fields comes first, so that a narrower key overrides it.
_ANGLE_KEYS = {
    "backlash": ("play_deg",),
    "play": ("play_deg",),
    "tolerance": ("ignores_deg", "stops_short_deg"),
    **{key: (f"{key}_deg",) for key in ("ignores", "stops_short", "coast", "noise", "bow", "wind")},
}
_TIME_KEYS = {
    "call": ("read_call_s", "move_call_s"),
    **{key: (f"{key}_s",) for key in ("reading_age", "command_delay", "read_call", "move_call")},
}
FLAW_KEYS = (*_ANGLE_KEYS, *_TIME_KEYS)


def parse_flaws(value: str | Mapping[str, Any] | None, mount: Mount) -> Flaws:
    """The mount's own, changed by `KEY=VALUE,...`. An angle's key may begin `az_` or `el_`."""
    one_axis = [f"{axis}_{key}" for key in _ANGLE_KEYS for axis in ("az", "el")]
    given = checked_keys(_as_table(value), (*FLAW_KEYS, *one_axis), "flaws")
    flaws = Flaws.of(mount)
    changes: dict[str, Any] = {}
    for prefix, axes in (("", (0, 1)), ("az_", (0,)), ("el_", (1,))):
        for key, names in _ANGLE_KEYS.items():
            if prefix + key in given:
                least = -10 if key == "bow" else 0
                size = number(given[prefix + key], f"flaws: {prefix}{key}, in degrees,", least, 10)
                for name in names:
                    before = changes.get(name, getattr(flaws, name))
                    changes[name] = tuple(size if i in axes else before[i] for i in (0, 1))
    for key, names in _TIME_KEYS.items():
        if key in given:
            seconds = number(given[key], f"flaws: {key}, in seconds,", 0, 10)
            changes.update(dict.fromkeys(names, seconds))
    return replace(flaws, **changes)


def _as_table(value: object) -> dict[str, Any]:
    if isinstance(value, Mapping):
        return {str(key): size for key, size in value.items()}
    table = {}
    for item in filter(str.strip, [] if is_blank(value) else str(value).split(",")):
        key, _, size = (part.strip() for part in item.partition("="))
        if not (key and size):
            raise InputError(
                f"flaws '{plain(value)}' should be KEY=VALUE,KEY=VALUE, such as play=0.7,call=0.3"
            )
        if key in table:
            raise InputError(f"flaws: '{plain(key)}' is given twice")
        table[key] = size
    return table


class _Axis:
    """Moves in straight pieces with exact ends, so the size of a step changes nothing."""

    def __init__(
        self, index: int, angle: float, rate: float, limits: Span, flaws: Flaws, seed: int
    ) -> None:
        self._rate, self._limits = rate, limits
        self._half_play, self._coast = flaws.play_deg[index] / 2, flaws.coast_deg[index]
        self._ignores, self._short = flaws.ignores_deg[index], flaws.stops_short_deg[index]
        self._noise, self._age_s = flaws.noise_deg[index], flaws.reading_age_s
        self._bow = flaws.bow_deg[index] if limits[0] < limits[1] else 0.0
        # Separate streams, so that looking at the mount does not change how it moves.
        self._for_control, self._for_reading, weather = (
            random.Random(6 * seed + 3 * index + stream) for stream in range(3)
        )
        self._gust = flaws.wind_deg[index] * math.sqrt(2 / len(_GUST_PERIODS_S))
        self._gusts = [
            (math.tau / period_s * weather.uniform(0.8, 1.25), weather.uniform(0, math.tau))
            for period_s in (_GUST_PERIODS_S if self._gust else ())
        ]
        self.shaft = self._load = self._started_at = angle
        self._way = 0.0  # of the latest start
        self._cut_at: float | None = None  # set while the motor is wanted
        self._rest_at: float | None = None  # set while it coasts
        self._history = deque([(0.0, angle)])
        self.starts, self.travelled_deg = 0, 0.0

    def antenna(self, time_s: float) -> float:
        if not self._gusts:
            return self._load
        return self._load + self._gust * sum(math.sin(w * time_s + p) for w, p in self._gusts)

    def read(self, time_s: float) -> float:
        angle = self._shaft_at(time_s - self._age_s) if self._age_s else self.shaft
        return angle + self._sensor_error(angle, self._for_reading)

    def go(self, goal: float) -> None:
        error = goal - self.shaft - self._sensor_error(self.shaft, self._for_control)
        way = 1.0 if error > 0 else -1.0
        sensed = goal - way * self._short
        cut_at = sensed - self._sensor_error(sensed, self._for_control)
        ahead = way * (cut_at - self.shaft) > (_ROUNDING if self._short else 0.0)
        if self._cut_at is not None and way == self._way and ahead:
            self._cut_at = cut_at
            return
        self.halt()
        if not ahead or abs(error) < self._ignores - _ROUNDING:
            return
        if self._rest_at is not None and way * (self._rest_at - self.shaft) > 0:
            if way * (self._rest_at - cut_at) >= 0:
                return  # it will coast there
            self._rest_at = None
        self._started_at = self.shaft if self._rest_at is None else self._rest_at
        self._way, self._cut_at = way, cut_at
        self.starts += 1

    def halt(self) -> None:
        if self._cut_at is not None and self._rest_at is None:
            # A short move never reaches full speed.
            coast = min(self._coast, abs(self.shaft - self._started_at))
            self._rest_at = self.shaft + self._way * coast if coast else None
        self._cut_at = None

    def run(self, time_s: float, end_s: float) -> None:
        while True:
            if self._rest_at is not None:  # at the mean speed of an even slowing
                goal, rate = self._rest_at, self._rate / 2
            elif self._cut_at is not None:
                goal, rate = self._cut_at, self._rate
            else:
                return
            if self._age_s:
                self._remember(time_s)
            left, reach = goal - self.shaft, rate * (end_s - time_s)
            if abs(left) > reach:
                self._turn_to(self.shaft + math.copysign(reach, left), end_s)
                return
            time_s = min(time_s + abs(left) / rate, end_s)
            self._turn_to(goal, time_s)
            if self._rest_at is None:
                self.halt()
            else:
                self._rest_at = None

    def _turn_to(self, angle: float, time_s: float) -> None:
        self.travelled_deg += abs(angle - self.shaft)
        self.shaft = angle
        self._load = min(max(self._load, angle - self._half_play), angle + self._half_play)
        if self._age_s:
            self._remember(time_s)

    def _remember(self, time_s: float) -> None:
        history = self._history
        if time_s > history[-1][0]:
            history.append((time_s, self.shaft))
            while history[1][0] < time_s - self._age_s:
                history.popleft()

    def _shaft_at(self, time_s: float) -> float:
        before_s, before = self._history[0]
        for after_s, after in self._history:
            if after_s > time_s:
                share = (after_s - time_s) / (after_s - before_s) if after_s > before_s else 0.0
                return after + share * (before - after)
            before_s, before = after_s, after
        return self.shaft

    def _sensor_error(self, angle: float, chance: random.Random) -> float:
        error = chance.gauss(0.0, self._noise) if self._noise else 0.0
        if self._bow:
            low, high = self._limits
            error += self._bow * math.sin(math.pi * (angle - low) / (high - low))
        return error


class SimulatedRotator:
    """Like a cheap controller, it goes wherever it is told: the limits are the caller's job.

    Calls return at once. A caller that is to feel the link's pace waits until it is `ready`.
    """

    def __init__(
        self, mount: Mount, start: Angles | None = None, flaws: Flaws | None = None, seed: int = 0
    ) -> None:
        self.flaws = flaws or Flaws.of(mount)
        self._resolution, self._delay_s = mount.resolution, mount.delay
        az, el = map(float, start or mount.park_position)
        self._az = _Axis(0, az, mount.az_rate, mount.az_range, self.flaws, seed)
        self._el = _Axis(1, el, mount.el_rate, mount.el_range, self.flaws, seed)
        self._orders: deque[tuple[float, Angles | None]] = deque()
        self._ready_at_s = 0.0
        self.elapsed_s = 0.0

    @property
    def angles(self) -> Angles:
        """Of the shafts, where the sensors are."""
        return self._az.shaft, self._el.shaft

    @property
    def antenna(self) -> Angles:
        """The true angles of the axes, beyond the play."""
        return self._az.antenna(self.elapsed_s), self._el.antenna(self.elapsed_s)

    @property
    def starts(self) -> int:
        """Of both motors. A reversal is a start."""
        return self._az.starts + self._el.starts

    @property
    def travelled_deg(self) -> Angles:
        return self._az.travelled_deg, self._el.travelled_deg

    @property
    def ready(self) -> bool:
        """Whether the calls since the last reading are over, and the next could be back."""
        return self.elapsed_s >= self._ready_at_s - _ROUNDING

    def move(self, az_deg: float, el_deg: float) -> None:
        self._send(self._delay_s, (self._stepped(az_deg), self._stepped(el_deg)))

    def stop(self) -> bool:
        heard_s = self.elapsed_s + self.flaws.command_delay_s
        while self._orders and self._orders[-1][0] >= heard_s:
            self._orders.pop()
        self._send(0.0, None)
        return True

    def read(self) -> Angles:
        now_s = self.elapsed_s
        self._ready_at_s = now_s + self.flaws.read_call_s
        return self._stepped(self._az.read(now_s)), self._stepped(self._el.read(now_s))

    def advance(self, seconds: float) -> None:
        end_s = self.elapsed_s + seconds
        while self._orders and self._orders[0][0] <= end_s:
            due_s, goal = self._orders.popleft()
            self._run_until(due_s)
            if goal:
                self._az.go(goal[0])
                self._el.go(goal[1])
            else:
                self._az.halt()
                self._el.halt()
        self._run_until(end_s)

    def _send(self, delay_s: float, goal: Angles | None) -> None:
        self._orders.append((self.elapsed_s + self.flaws.command_delay_s + delay_s, goal))
        self._ready_at_s = max(self._ready_at_s, self.elapsed_s) + self.flaws.move_call_s

    def _run_until(self, time_s: float) -> None:
        self._az.run(self.elapsed_s, time_s)
        self._el.run(self.elapsed_s, time_s)
        self.elapsed_s = time_s

    def _stepped(self, angle: float) -> float:
        return round(round(angle / self._resolution) * self._resolution, 9) + 0.0
