# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps count of the cable turn, for controllers that report azimuth modulo 360.

On a mount with 450 degrees of travel, a reading of 70 may mean 70 or 430. The estimator works with
one of them and remembers the others. A turn is ruled out only when it would put the mast outside
its limits, that is, once the mast has been seen outside the overlap.
"""

from .axis_estimator import AxisEstimator, Reading
from .mechanics import WIDEST_TOLERANCE_DEG, Axis
from .profile import ControllerProfile

# A mast that is parked on a limit can read this far beyond it.
_LIMIT_MARGIN_DEG = 4.0
# A controller that wraps, at 360 or at 180, reports nothing outside this range.
_WRAPPED_RANGE_DEG = (-180.5, 360.5)
# A mast that rests at home reads 0.02 and 359.98 by turns.
_JUST_BELOW_NORTH_DEG = 359.95
_READINGS_THAT_PROVE_THE_TURN = 3


class AzimuthEstimator(AxisEstimator):
    """An axis estimator whose angles include whole turns."""

    def __init__(self, axis: Axis, profile: ControllerProfile) -> None:
        super().__init__(axis)
        self.profile = profile
        self.other_turns_deg: list[float] = []  # what each possible turn adds to `position`
        self.turn_offset_deg = 0.0  # what is added to the controller's readings
        self._raw_deg = 0.0
        self._readings_beyond_a_turn = 0

    def update(self, time_s: float, raw_deg: float) -> bool:
        self._rule_out_turns()
        self._raw_deg = raw_deg
        if not super().update(time_s, raw_deg):
            return False
        self.turn_offset_deg = 360.0 * round((self._history[-1].angle_deg - raw_deg) / 360)

        low_deg, high_deg = _WRAPPED_RANGE_DEG
        is_beyond = not low_deg <= raw_deg <= high_deg
        self._readings_beyond_a_turn = self._readings_beyond_a_turn + 1 if is_beyond else 0
        if self._readings_beyond_a_turn >= _READINGS_THAT_PROVE_THE_TURN:
            self.change_turn(-self.turn_offset_deg)
            self.other_turns_deg = []
        return True

    def turn_that_explains(self, direction: int, goal_deg: float) -> float | None:
        """The offset of another possible turn, from which that direction leads to the goal."""
        explaining_deg = [
            offset_deg
            for offset_deg in self.other_turns_deg
            if direction * (goal_deg - self.position.value - offset_deg) > 0
        ]
        return min(explaining_deg, key=abs, default=None)

    def change_turn(self, by_deg: float) -> None:
        """Work with another turn. The present one stays possible."""
        if by_deg:
            self._shift(by_deg)
            self.turn_offset_deg += by_deg
            turns_deg = [0.0, *self.other_turns_deg]
            self.other_turns_deg = [each - by_deg for each in turns_deg if each != by_deg]

    def _rule_out_turns(self) -> None:
        if not self.other_turns_deg:
            return
        above_deg, below_deg = self.bounds_deg()
        low_deg, high_deg = self.axis.limits_deg
        self.other_turns_deg = [
            offset_deg
            for offset_deg in self.other_turns_deg
            if above_deg + offset_deg <= high_deg + _LIMIT_MARGIN_DEG
            and below_deg + offset_deg >= low_deg - _LIMIT_MARGIN_DEG
        ]

    def _unwrapped(self, raw_deg: float) -> float:
        """The angle that reads the same, and is nearest to the last one."""
        is_tracking_a_jump = self._unconfirmed and not self.is_located
        before = self._unconfirmed[-1] if is_tracking_a_jump else self.latest
        if before is None:
            return raw_deg
        return raw_deg + 360 * round((before.angle_deg - raw_deg) / 360)

    def _is_explained(self, angle_deg: float) -> bool:
        is_explained = super()._is_explained
        return any(is_explained(angle_deg + offset_deg) for offset_deg in (0, -360, 360))

    def _relocated(self, readings: list[Reading]) -> list[Reading]:
        possible_deg = self._possible_azimuths()
        chosen_deg = self._likeliest(possible_deg)
        self.other_turns_deg = [
            360.0 * round((each - chosen_deg) / 360) for each in possible_deg if each != chosen_deg
        ]
        offset_deg = 360 * round((chosen_deg - readings[-1].angle_deg) / 360)
        return [Reading(time_s, angle_deg + offset_deg) for time_s, angle_deg in readings]

    def _possible_azimuths(self) -> list[float]:
        """Those that the latest reading can stand for."""
        raw_deg = self._raw_deg
        low_deg, high_deg = _WRAPPED_RANGE_DEG
        if self.profile.reports_turns or not low_deg <= raw_deg <= high_deg:
            return [raw_deg]
        azimuths_deg = [raw_deg + 360 * turns for turns in range(-2, 3)]
        inside_deg = [a for a in azimuths_deg if self.axis.overrun_deg(a) <= _LIMIT_MARGIN_DEG]
        return inside_deg or [min(azimuths_deg, key=self.axis.overrun_deg)]

    def _likeliest(self, possible_deg: list[float]) -> float:
        if self.latest is not None:
            before_deg = self.latest.angle_deg
            nearest_deg = min(possible_deg, key=lambda each: abs(each - before_deg))
            goal_deg = before_deg if self.commanded_deg is None else self.commanded_deg
            detour_deg = abs(nearest_deg - before_deg) + abs(goal_deg - nearest_deg)
            is_on_its_way = detour_deg <= abs(goal_deg - before_deg) + 2 * WIDEST_TOLERANCE_DEG
            is_known_to_wrap = self.turn_offset_deg != 0
            if is_on_its_way or is_known_to_wrap:
                return nearest_deg
        elif self.commanded_deg is not None:
            commanded_deg = self.commanded_deg
            return min(possible_deg, key=lambda each: abs(each - commanded_deg))

        # With nothing else to go by, a reading is taken at its word. A bearing has none to give,
        # so it is taken to be on the turn nearest to the usual park position.
        is_at_home = _JUST_BELOW_NORTH_DEG <= self._raw_deg < 360
        likely_deg = 0.0 if is_at_home or self.profile.takes_bearings else self._raw_deg
        return min(
            possible_deg,
            key=lambda each: (self.axis.overrun_deg(each) > 1.0, abs(each - likely_deg)),
        )
