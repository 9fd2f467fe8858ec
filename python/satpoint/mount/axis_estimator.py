# SPDX-License-Identifier: GPL-3.0-or-later
"""Estimates the motion of one axis from its position readings.

Readings are rounded, noisy and sometimes false, so no two of them can say whether an axis is
moving. This module is the only one that looks at them. It works in four steps:

1. Validation gating, as in radar tracking. A reading is accepted if the axis could have got there
   since the last one. A jump is accepted only when three readings agree on it.
2. Noise estimation. A motor seldom reverses from one reading to the next, and noise does so all
   the time, so the size of the reversals measures the noise whether or not the axis is moving.
3. Change detection. Motion is a significant difference between the mean of the latest readings
   and the mean of the earlier ones since the last motion (a two-sample z-test).
4. Least squares. A line through the readings gives the rate and its standard error.
"""

import math
from collections import deque
from itertools import islice, takewhile
from typing import NamedTuple

from .mechanics import WIDEST_TOLERANCE_DEG, Axis

# Gating
_GATE_DEG = 3.0  # the least width of the gate, for timing jitter and noise not yet measured
_GATE_RATE_FACTOR = 2.0  # a SatNOGS rotator is about twice as fast as our default
_FASTEST_DEG_S = 120.0  # faster than any antenna rotator
_OUT_OF_SIGHT_DEG = 25.0  # less than a slew segment leaves of half a turn
_CONFIRMING_READINGS = 3

# Trust. Gaussian noise of 2 degrees makes 2% of readings bad, and noise of 5 degrees 22%.
_WILD_REVERSAL_DEG = 5.0
_TRUST_WINDOW = 10
_BAD_READINGS_TO_DISTRUST = 5
_GOOD_READINGS_TO_RECOVER = 25

# Noise. The short window follows a sudden rise, and the long one is more precise.
_NOISE_WINDOWS = (10, 50)
# The rms reversal of Gaussian noise, in sigmas, less the largest in a window (by simulation).
_REVERSAL_PER_SIGMA = 0.75

# Motion. A test runs at every reading for weeks, so its threshold must be high.
SIGNIFICANT_SIGMAS = 4.0
_TEST_LENGTHS = (2, 4, 8, 16, 32)
_POSITION_SIGMA_DEG = 0.15  # readings are averaged until the position is this good
_MOST_AVERAGED = 25
_SHORTEST_REST_S = 0.7

_HISTORY_LENGTH = 256
_LEAST_SPACING_S = 0.08  # many controllers sample their sensor only ten times a second


class Reading(NamedTuple):
    time_s: float
    angle_deg: float


class Estimate(NamedTuple):
    value: float
    sigma: float

    def exceeds(self, threshold: float, sigmas: float) -> bool:
        """Whether the value is above the threshold by more than that many sigmas."""
        return self.value - sigmas * self.sigma > threshold

    def along(self, direction: float) -> "Estimate":
        """The same estimate, counted as positive in a direction of 1 or -1."""
        return Estimate(direction * self.value, self.sigma)


_UNKNOWN = Estimate(0.0, math.inf)


class AxisEstimator:
    """Call `update` with each reading. Times are seconds on any clock that never steps.

    The position is *reliable*, and may be acted on, when two things hold. The axis is *located*:
    the latest readings, or all but two of them, agree with it. And the sensor is *trusted*: few of
    its recent readings have been false or wild.
    """

    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.commanded_deg: float | None = None  # makes a jump towards it plausible

        self.position = _UNKNOWN
        self.noise_deg = 0.0  # one sigma, of a single reading
        self.is_located = False
        self.is_trusted = True
        self.is_at_rest = False
        self.direction = 0  # of the motion that the latest reading revealed, or 0
        self.last_direction = 0
        self.moved_at_s = -math.inf
        self.false_readings = 0

        self._history: deque[Reading] = deque(maxlen=_HISTORY_LENGTH)
        self._unconfirmed: list[Reading] = []
        self._could_be_anywhere = True  # so a jump needs no cause; until the readings are clean
        self._heard_at_s = -math.inf
        self._interval_s = 0.0
        self._reversals_deg: deque[float] = deque(maxlen=max(_NOISE_WINDOWS))
        self._were_bad: deque[bool] = deque(maxlen=_GOOD_READINGS_TO_RECOVER)
        self._rest_sum_deg = 0.0  # of the readings since the last motion
        self._rest_count = 0

    @property
    def latest(self) -> Reading | None:
        """The last reading that was accepted."""
        return self._history[-1] if self._history else None

    @property
    def is_reliable(self) -> bool:
        return self.is_located and self.is_trusted

    def update(self, time_s: float, raw_deg: float) -> bool:
        """Take a reading, and return whether it was accepted."""
        self.direction = 0
        self._note_interval(time_s)
        reading = Reading(time_s, self._unwrapped(raw_deg))
        if self.is_located and self._continues_history(reading):
            self._discard_unconfirmed(len(self._unconfirmed))
            self._accept(reading)
        else:
            self._await_confirmation(reading)
        return not self._unconfirmed

    def forget_position(self) -> None:
        """The axis has been out of sight, so the next readings may put it anywhere."""
        self.is_located = False
        self._could_be_anywhere = True
        self._unconfirmed.clear()

    # Questions about the motion

    def is_moving(self, direction: int) -> bool:
        """Whether its last motion was in that direction, 1 or -1, and has not been seen to end."""
        return not self.is_at_rest and self.last_direction == direction

    def rate(self, since_s: float) -> Estimate:
        """The slope of a least-squares line through the readings since then, in deg/s."""
        return self._fit_rate(self._readings_since(since_s))

    def rates_by_halves(self, since_s: float) -> tuple[Estimate, Estimate, float]:
        """The rates in the earlier and the later half of that time, and the seconds between."""
        readings = self._readings_since(since_s)
        if len(readings) < 3:
            return _UNKNOWN, _UNKNOWN, 0.0
        earlier = readings[: len(readings) // 2 + 1]
        later = readings[(len(readings) - 1) // 2 :]
        apart_s = (later[0].time_s + later[-1].time_s - earlier[0].time_s - earlier[-1].time_s) / 2
        return self._fit_rate(earlier), self._fit_rate(later), apart_s

    def is_slower_than(self, rate_deg_s: float, since_s: float) -> bool:
        """Whether the readings since then prove, at two sigmas, that the axis is that slow."""
        rate = self.rate(since_s)
        return abs(rate.value) + 2 * rate.sigma < rate_deg_s

    def mean_since(self, since_s: float) -> Estimate:
        """The best position of an axis that is known to have rested since then."""
        readings = self._readings_since(max(since_s, self.moved_at_s))
        if len(readings) < 2:
            return self.position
        mean_deg = sum(each.angle_deg for each in readings) / len(readings)
        return Estimate(mean_deg, self.noise_deg / math.sqrt(len(readings)))

    def count_since(self, since_s: float) -> int:
        return len(self._readings_since(since_s))

    def bounds_deg(self) -> tuple[float, float]:
        """The axis has surely been above the first angle and below the second, just now."""
        angles_deg = self._last_angles(_CONFIRMING_READINGS)
        return min(angles_deg) - 2 * self.noise_deg, max(angles_deg) + 2 * self.noise_deg

    # Step 1: validation gating

    def _unwrapped(self, raw_deg: float) -> float:
        """Some controllers report an elevation of -0.2 as 359.8."""
        return raw_deg - 360 if raw_deg > 270 else raw_deg

    def _note_interval(self, time_s: float) -> None:
        interval_s = time_s - self._heard_at_s
        is_a_silence = interval_s > 2 * self._interval_s
        if is_a_silence and interval_s * self.axis.rate_deg_s > _OUT_OF_SIGHT_DEG:
            self.forget_position()
        self._heard_at_s = time_s
        self._interval_s = interval_s

    def _margin_deg(self) -> float:
        return max(_GATE_DEG, 3 * self.axis.step_deg) + SIGNIFICANT_SIGMAS * self.noise_deg

    def _is_reachable(self, before: Reading, after: Reading) -> bool:
        reach_deg = _GATE_RATE_FACTOR * self.axis.rate_deg_s * (after.time_s - before.time_s)
        return abs(after.angle_deg - before.angle_deg) <= self._margin_deg() + reach_deg

    def _is_steady(self, first: Reading, second: Reading, third: Reading) -> bool:
        """Whether three readings lie on one line, as from a mount faster than declared."""
        rate_deg_s = (second.angle_deg - first.angle_deg) / max(second.time_s - first.time_s, 1e-3)
        expected_deg = rate_deg_s * (third.time_s - second.time_s)
        innovation_deg = third.angle_deg - second.angle_deg - expected_deg
        is_on_the_line = abs(innovation_deg) <= self._margin_deg() + abs(expected_deg) / 4
        return is_on_the_line and abs(rate_deg_s) <= _FASTEST_DEG_S

    def _continues_history(self, reading: Reading) -> bool:
        if self._is_reachable(self._history[-1], reading):
            return True
        is_next = len(self._history) > 1 and not self._unconfirmed
        return is_next and self._is_steady(self._history[-2], self._history[-1], reading)

    def _await_confirmation(self, reading: Reading) -> None:
        self._unconfirmed.append(reading)
        self._discard_unconfirmed(len(self._unconfirmed) - _CONFIRMING_READINGS)
        if self._is_confirmed(self._unconfirmed):
            confirmed = self._relocated(self._unconfirmed)
            self._unconfirmed = []
            self.is_located = True
            for each in confirmed:
                self._accept(each)
        elif len(self._unconfirmed) == _CONFIRMING_READINGS:
            self.is_located = False

    def _is_confirmed(self, readings: list[Reading]) -> bool:
        if len(readings) < _CONFIRMING_READINGS:
            return False
        if not all(map(self._is_reachable, readings, readings[1:])):
            # Random readings lie on a line too often for that to be where an axis is first found.
            return bool(self._history) and self._is_steady(*readings)
        # A broken sensor wire gives readings that agree too, so the jump must have a cause.
        return self._could_be_anywhere or self._is_explained(readings[-1].angle_deg)

    def _is_explained(self, angle_deg: float) -> bool:
        """Whether the angle lies where the axis has lately been, or on the way to its goal."""
        known_deg = [each.angle_deg for each in self._history]
        if self.commanded_deg is not None:
            known_deg.append(self.commanded_deg)
        low_deg = min(known_deg) - WIDEST_TOLERANCE_DEG
        high_deg = max(known_deg) + WIDEST_TOLERANCE_DEG
        return low_deg <= angle_deg <= high_deg

    def _relocated(self, readings: list[Reading]) -> list[Reading]:
        """The readings that have found the axis anew. Azimuth chooses their cable turn here."""
        return readings

    def _discard_unconfirmed(self, count: int) -> None:
        for _ in range(count):
            self._unconfirmed.pop(0)
            self.false_readings += 1
            self._judge_sensor(reading_is_bad=True)

    def _judge_sensor(self, reading_is_bad: bool) -> None:
        self._were_bad.append(reading_is_bad)
        if sum(islice(reversed(self._were_bad), _TRUST_WINDOW)) >= _BAD_READINGS_TO_DISTRUST:
            self.is_trusted = False
        elif sum(self._were_bad) <= 1:
            self.is_trusted = True
        if self.is_located and not any(self._were_bad):
            self._could_be_anywhere = False

    def _accept(self, reading: Reading) -> None:
        history = self._history
        if len(history) > 1 and history[-1].time_s - history[-2].time_s < _LEAST_SPACING_S:
            self._rest_sum_deg += reading.angle_deg - history.pop().angle_deg
            history.append(reading)
            self._judge_sensor(reading_is_bad=False)
        else:
            history.append(reading)
            self._rest_sum_deg += reading.angle_deg
            self._rest_count += 1
            self._update_noise()
        self._detect_motion()
        self._update_position()

    # Step 2: noise

    def _update_noise(self) -> None:
        reversal_deg = 0.0
        if len(self._history) >= 3:
            third_deg, second_deg, first_deg = self._last_angles(3)
            if (second_deg - first_deg) * (third_deg - second_deg) < 0:
                reversal_deg = min(abs(second_deg - first_deg), abs(third_deg - second_deg))
            self._reversals_deg.append(reversal_deg)
            self.noise_deg = max(map(self._noise_over, _NOISE_WINDOWS))
        self._judge_sensor(reading_is_bad=reversal_deg > _WILD_REVERSAL_DEG)

    def _noise_over(self, count: int) -> float:
        """The largest reversal is left out, because one may be real."""
        squares = [each**2 for each in islice(reversed(self._reversals_deg), count)]
        variance = max(sum(squares) - max(squares), 0.0) / len(squares)
        return math.sqrt(variance) / _REVERSAL_PER_SIGMA

    # Step 3: change detection

    def _dead_zone_deg(self) -> float:
        """An axis that rests between two steps reads either of them."""
        return 1.05 * self.axis.step_deg

    def _detect_motion(self) -> None:
        newest = self._history[-1]
        if len(self._history) == 1:
            self.moved_at_s = newest.time_s
        direction = self._significant_direction()
        if direction:
            self.direction = direction
            self.last_direction = direction
            self.moved_at_s = newest.time_s
            self.is_at_rest = False
            self._rest_sum_deg = newest.angle_deg
            self._rest_count = 1
        elif not self.is_at_rest and newest.time_s - self.moved_at_s >= _SHORTEST_REST_S:
            self.is_at_rest = self.is_slower_than(self.axis.rate_deg_s / 2, self.moved_at_s)

    def _significant_direction(self) -> int:
        for count in _TEST_LENGTHS:
            earlier_count = self._rest_count - count
            if earlier_count < 1:
                break
            latest_deg = self._last_angles(count)
            earlier_mean_deg = (self._rest_sum_deg - sum(latest_deg)) / earlier_count
            change_deg = sum(latest_deg) / count - earlier_mean_deg
            direction = 1 if change_deg > 0 else -1
            sigma_deg = self.noise_deg * math.sqrt(1 / count + 1 / earlier_count)
            # The largest deviation is left out, so that one false reading is never motion.
            deviations_deg = [direction * (each - earlier_mean_deg) for each in latest_deg]
            trimmed_deg = (sum(deviations_deg) - max(deviations_deg)) / (count - 1)
            if trimmed_deg > max(self._dead_zone_deg(), SIGNIFICANT_SIGMAS * sigma_deg):
                return direction
        return 0

    def _update_position(self) -> None:
        wanted_count = math.ceil((self.noise_deg / _POSITION_SIGMA_DEG) ** 2)
        count = max(min(wanted_count, _MOST_AVERAGED, self._rest_count), 1)
        angles_deg = self._last_angles(count)
        mean_deg = sum(angles_deg) / count
        if abs(angles_deg[0] - mean_deg) > max(self._dead_zone_deg(), 3 * self.noise_deg):
            self.position = Estimate(angles_deg[0], self.noise_deg)  # it may have just set off
        else:
            self.position = Estimate(mean_deg, self.noise_deg / math.sqrt(count))

    # Step 4: least squares

    def _fit_rate(self, readings: list[Reading]) -> Estimate:
        count = len(readings)
        if count < 2 or readings[-1].time_s <= readings[0].time_s:
            return _UNKNOWN
        mean_s = sum(each.time_s for each in readings) / count
        mean_deg = sum(each.angle_deg for each in readings) / count
        time_squares = sum((each.time_s - mean_s) ** 2 for each in readings)
        angle_squares = sum((each.angle_deg - mean_deg) ** 2 for each in readings)
        products = sum((each.time_s - mean_s) * (each.angle_deg - mean_deg) for each in readings)
        rate_deg_s = products / time_squares

        # The scatter about the line covers noise that has only just begun.
        residual_variance = (angle_squares - rate_deg_s * products) / max(count - 2, 1)
        sigma = math.sqrt(max(residual_variance, self.noise_deg**2) / time_squares)
        # Rounding does not average out: most of a step can hide in any number of readings.
        rounding_sigma = 0.4 * self.axis.step_deg / (readings[-1].time_s - readings[0].time_s)
        return Estimate(rate_deg_s, max(sigma, rounding_sigma))

    def _readings_since(self, since_s: float) -> list[Reading]:
        recent = takewhile(lambda each: each.time_s >= since_s, reversed(self._history))
        return list(recent)[::-1]

    def _last_angles(self, count: int) -> list[float]:
        """Newest first."""
        return [each.angle_deg for each in islice(reversed(self._history), count)]

    def _shift(self, by_deg: float) -> None:
        """Renumber all that is known, when the axis turns out to be a whole turn away."""
        shifted = [Reading(time_s, angle_deg + by_deg) for time_s, angle_deg in self._history]
        self._history = deque(shifted, maxlen=_HISTORY_LENGTH)
        self._unconfirmed = [Reading(t, angle_deg + by_deg) for t, angle_deg in self._unconfirmed]
        self._rest_sum_deg += by_deg * self._rest_count
        self.position = Estimate(self.position.value + by_deg, self.position.sigma)
