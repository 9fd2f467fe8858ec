# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the estimated motion of one axis with its goal.

Every answer is a test on the axis estimator's figures, so it allows for the sensor's noise. An axis
that is not at its goal either makes progress, or is *stuck*: proved not to be getting closer. A
stuck axis may also be moving away, and there are three grades of evidence for that:

- *receding*: it seems to be. That is enough to send a command again, which is harmless.
- *clearly receded*: noise and coasting are ruled out. A hold may be based on it.
- *running away*: braking is ruled out too. That is a fault.
"""

import math

from .axis_estimator import SIGNIFICANT_SIGMAS, AxisEstimator, Estimate
from .mechanics import WIDEST_TOLERANCE_DEG

# A jammed axis can rock this far in its gears, so less is not progress.
_LEAST_PROGRESS_DEG = 1.1
_LARGE_GAIN_DEG = 2.0
_LEAST_READINGS_FOR_A_TREND = 5  # fewer can lie on a line by chance
# An axis is stuck once it is proved slower than this, or than half its declared rate.
_CRAWL_DEG_S = 0.3
# An axis that has gone this far the wrong way is not just coasting.
_RUNAWAY_DEG = 4.0


class AxisProgress:
    def __init__(self, estimator: AxisEstimator) -> None:
        self._estimator = estimator
        self._furthest_deg = 0.0
        self.restart()

    def restart(self) -> None:
        """Forget all evidence."""
        self.direction = 0  # in which the goal lies, or 0 if the axis has arrived
        self.distance_deg = 0.0
        self.has_progressed = False  # with the latest reading
        self.under_way_until_s = -math.inf  # readings until then are not of an axis at rest
        self._begin_waiting(-math.inf)
        self._pace_deg_s = math.inf
        self._was_moving_away = False

    def update(self, time_s: float, elapsed_s: float, goal_deg: float, slack_deg: float) -> None:
        """Call after each accepted reading.

        `elapsed_s` is how long the axis has been under orders since the last call. Within
        `slack_deg` of its goal, beyond the rounding and the noise, it has arrived.
        """
        estimator = self._estimator
        error_deg = goal_deg - estimator.position.value
        self.distance_deg = abs(error_deg)
        self.has_progressed = False

        direction = self._direction_of(error_deg, slack_deg)
        if self.direction and not direction:
            # A slow axis creeps over the last of the way, which is too little to be seen.
            left_deg = max(1.0, 1.5 * estimator.axis.step_deg) + estimator.noise_deg
            self.under_way_until_s = time_s + left_deg / self._pace_deg_s
        if direction != self.direction or not direction:
            self.direction = direction
            self._begin_waiting(time_s)
            self._pace_deg_s = math.inf
            self._was_moving_away = estimator.is_moving(-direction)
            return

        # Counted from the furthest point, so that an axis that turns round makes progress at once.
        self._furthest_deg = max(self._furthest_deg, self.retreat_deg)
        gained_deg = self._furthest_deg - self.retreat_deg
        if self._is_progress(gained_deg):
            self.has_progressed = True
            self._pace_deg_s = gained_deg / max(time_s - self._waiting_since_s, 1e-3)
            self._was_moving_away = False
            self.under_way_until_s = time_s
            self._begin_waiting(time_s)
        elif not (self._was_moving_away and self.is_receding):  # braking is not waiting
            self.waited_s += elapsed_s
            self.waited_far_s += elapsed_s if self.is_far else 0.0

    def measure_from_here(self, time_s: float) -> None:
        """Count progress and retreat from the present position."""
        self._waiting_since_s = time_s
        self._waiting_at_deg = self._estimator.position.value
        self._furthest_deg = 0.0

    def excuse(self) -> None:
        """The axis has had a good reason to stand still until now."""
        self.waited_s = 0.0
        self.waited_far_s = 0.0

    @property
    def is_far(self) -> bool:
        """Whether it is further from its goal than any controller's tolerance explains."""
        return self.distance_deg > max(
            WIDEST_TOLERANCE_DEG + 0.4, 2 * self._estimator.axis.step_deg
        )

    @property
    def retreat_deg(self) -> float:
        """How far it has moved away from its goal since it last made progress."""
        return self.direction * (self._waiting_at_deg - self._estimator.position.value)

    @property
    def is_receding(self) -> bool:
        """Whether it is moving away from its goal, if only because it is still braking."""
        is_moving_away = self._estimator.is_moving(-self.direction)
        return bool(self.direction) and is_moving_away and self.retreat_deg >= 1.0

    def is_stuck(self) -> bool:
        """Whether the readings prove that it is not just slow."""
        declared_deg_s = self._estimator.axis.rate_deg_s
        crawl_deg_s = min(_CRAWL_DEG_S, declared_deg_s / 2, self._pace_deg_s / 2)
        rate = self._estimator.rate(self._waiting_since_s)
        return bool(self.direction) and rate.along(-self.direction).exceeds(-crawl_deg_s, 2)

    @property
    def resting_rate_deg_s(self) -> float:
        """An axis that is proved slower than this is no longer making its present move."""
        if math.isinf(self._pace_deg_s) and self.direction:
            return min(_CRAWL_DEG_S, self._estimator.axis.rate_deg_s / 2)  # it may be that slow
        return min(self._pace_deg_s, self._estimator.axis.rate_deg_s) / 2

    def is_braking(self, braking_s: float, since_s: float) -> bool:
        """Whether a receding axis is seen to lose speed, enough to halt within `braking_s`."""
        return self._braking_margin(braking_s, since_s).exceeds(0.0, 2)

    def has_clearly_receded(self) -> bool:
        """Whether it has gone the wrong way by more than noise or coasting can explain."""
        speed = self._estimator.rate(self._waiting_since_s).along(-self.direction)
        is_significant = speed.exceeds(0.0, SIGNIFICANT_SIGMAS)
        return self.is_receding and self.retreat_deg > _RUNAWAY_DEG and is_significant

    def is_running_away(self, braking_s: float) -> bool:
        """Whether it has clearly receded, and either set off from rest or is not braking."""
        if not self.has_clearly_receded():
            return False
        if self._was_moving_away:
            return self.keeps_its_speed(braking_s, self._waiting_since_s, sigmas=2)
        _, later, _ = self._estimator.rates_by_halves(self._waiting_since_s)
        return later.along(-self.direction).exceeds(0.0, 2)

    def keeps_its_speed(self, braking_s: float, since_s: float, sigmas: float) -> bool:
        """Whether a receding axis is proved not to be braking to a halt within `braking_s`."""
        _, later, _ = self._estimator.rates_by_halves(since_s)
        still_moves = later.along(-self.direction).exceeds(0.0, sigmas)
        return still_moves and self._braking_margin(braking_s, since_s).along(-1).exceeds(0, sigmas)

    def _is_progress(self, gained_deg: float) -> bool:
        """A small gain needs a significant trend. A large one needs only to be real motion."""
        estimator = self._estimator
        if gained_deg < max(_LEAST_PROGRESS_DEG, 1.5 * estimator.axis.step_deg):
            return False
        is_large = gained_deg > _LARGE_GAIN_DEG + SIGNIFICANT_SIGMAS * estimator.noise_deg
        if is_large and estimator.direction == self.direction:
            return True
        rate = estimator.rate(self._waiting_since_s).along(self.direction)
        has_residuals = estimator.count_since(self._waiting_since_s) >= _LEAST_READINGS_FOR_A_TREND
        return has_residuals and rate.exceeds(0.0, SIGNIFICANT_SIGMAS)

    def _braking_margin(self, braking_s: float, since_s: float) -> Estimate:
        """The speed that a receding axis has lost, less what the gentlest brake would take."""
        earlier, later, apart_s = self._estimator.rates_by_halves(since_s)
        lost_deg_s = self.direction * (later.value - earlier.value)
        least_deg_s = abs(earlier.value) * apart_s / braking_s
        return Estimate(lost_deg_s - least_deg_s, math.hypot(earlier.sigma, later.sigma))

    def _direction_of(self, error_deg: float, slack_deg: float) -> int:
        direction = 1 if error_deg > 0 else -1
        arrived_deg = slack_deg + max(1.0, 1.05 * self._estimator.axis.step_deg)
        if direction != self.direction:  # hysteresis, so that noise does not restart the wait
            arrived_deg += 3 * self._estimator.position.sigma
        return direction if abs(error_deg) > arrived_deg else 0

    def _begin_waiting(self, time_s: float) -> None:
        self.measure_from_here(time_s)
        self.waited_s = 0.0  # under orders, with no progress
        self.waited_far_s = 0.0  # the part of that for which it was far from its goal
