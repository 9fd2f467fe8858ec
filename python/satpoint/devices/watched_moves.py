# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes one move at a time for `measure`, and records it until the mount rests or goes astray."""

import math
import threading
from statistics import pstdev

from ..mount.axis_estimator import AxisEstimator
from ..mount.mechanics import Angles, Mechanics
from ..mount.supervisor import Supervisor
from ..mount.survey_figures import Leg, Sample
from ..mount.survey_plan import SurveyError
from .errors import LinkError, RefusedError, SilenceError
from .probe import Probe
from .verified_stop import see_stop_through

POLL_S = 0.1
_LOCATING_READINGS = 10  # at rest; or fewer, if they span the time below
_LOCATING_S = 3.0
_MOST_LOCATING_READINGS = 60
_RESEND_S = 1.5
_WRONG_WAY_DEG = 1.5
_TOO_FAR_DEG = 4.0
_ARRIVED_S = 1.0  # of stillness, which ends a move that has reached its goal
_STOPPED_SHORT_S = 2.5  # and one that has not
_FAILING_S = 2.0
_BOOTING_S = 6.0


class InterruptedSurveyError(SurveyError):
    """The operator ended it."""


class AstrayError(SurveyError):
    """An axis went where it was not sent."""

    def __init__(self, text: str, axis: int) -> None:
        super().__init__(text)
        self.axis = axis


class MoveRecorder:
    """The axis estimators say which readings count, and when an axis moves."""

    def __init__(self, probe: Probe, mechanics: Mechanics, poll_s: float = POLL_S) -> None:
        self._probe = probe
        self._mechanics = mechanics
        self._poll_s = poll_s
        self._supervisor = Supervisor(mechanics)
        self._supervisor.reads_back = True
        self._estimator = self._supervisor.estimator
        self._asked_s = -math.inf
        self.at: Angles = (math.nan, math.nan)
        self.jitter_deg: Angles = (0.0, 0.0)  # rms, at rest
        self.period_s = poll_s  # between readings
        self.stop_refused = False

    @property
    def false_readings(self) -> int:
        return max(axis.false_readings for axis in self._estimator.axes)

    @property
    def other_turns_deg(self) -> list[float]:
        """What each other cable turn that is still possible would add to the azimuth."""
        return self._estimator.az.other_turns_deg

    def least_seen_deg(self, axis: int) -> float:
        """A smaller change may be jitter."""
        return 0.02 + 2.5 * self.jitter_deg[axis]

    def locate(self) -> Angles:
        """Where the mount rests."""
        self._estimator.forget_position()
        longest_silence_s = max(_BOOTING_S, self._mechanics.profile.homing_s)
        resting: list[Sample] = []
        for _ in range(_MOST_LOCATING_READINGS):
            if sample := self._sample(longest_silence_s):
                resting = [*([] if self._has_moved() else resting), sample]
            span_s = resting[-1].time_s - resting[0].time_s if resting else 0.0
            needed = _LOCATING_READINGS if span_s < _LOCATING_S else 3
            if len(resting) >= needed and self._estimator.is_at_rest:
                az_jitter, el_jitter = (pstdev(s.angles[axis] for s in resting) for axis in (0, 1))
                self.jitter_deg = az_jitter, el_jitter
                self.period_s = span_s / (len(resting) - 1)
                self.at = self._mean_since(resting[0].time_s)
                return self.at
        raise SurveyError(
            "its readings do not agree: it is moving, another program drives it, or the "
            "read-back is faulty"
        )

    def move(
        self,
        goal: Angles,
        patience_s: float,
        first_look_s: float = 0.0,
        stop_after_s: float = math.inf,
        resends: bool = False,
    ) -> Leg:
        """Returns once it rests, or has not started within `patience_s`.

        With `resends`, the goal is sent again until the mount starts, since a controller that has
        just booted may drop it.
        """
        probe = self._probe
        self._heed_interruption()
        leg = Leg(probe.now_s(), self.at, self._mechanics.safe_goal(goal), self.at)
        self._send(leg.goal)
        sent_s = leg.sent_s
        probe.wait(min(first_look_s, stop_after_s))

        moved_s = leg.sent_s
        longest_pause_s = 0.0
        has_started = [False, False]
        while True:
            if leg.stopped_s is None and leg.sent_s + stop_after_s - probe.now_s() < self.period_s:
                probe.wait(leg.sent_s + stop_after_s - probe.now_s())
                moved_s = leg.stopped_s = probe.now_s()
                self._send_stop()
            sample = self._sample(_FAILING_S)
            if name := self._estimator.untrusted_axis:
                raise SurveyError(f"the {name} readings cannot be believed; check the sensor")
            if sample is None:
                continue
            leg.samples.append(sample)
            for index, axis in enumerate(self._estimator.axes):
                if axis.direction:
                    self._check_course(leg, index, axis)
                    if any(has_started):
                        longest_pause_s = max(longest_pause_s, sample.time_s - moved_s)
                    has_started[index] = True
                    moved_s = sample.time_s

            quiet_s = self._quiet_needed_s(leg, has_started, longest_pause_s, patience_s)
            if len(leg.samples) >= 3 and sample.time_s - moved_s >= quiet_s:
                break
            if resends and not any(has_started) and probe.now_s() - sent_s > _RESEND_S:
                sent_s = probe.now_s()
                leg.was_resent = True
                self._send(leg.goal)
        # The last of the travel can be too small to count as motion, so it is left out.
        self.at = leg.end = self._mean_since(sample.time_s - min(quiet_s / 2, 0.65))
        return leg

    def halt(self) -> bool:
        """Stops the motors. Returns whether the read-back bears that out."""
        self._probe.interrupted = threading.Event()  # the checks need their waits
        for _ in range(2):
            self._supervisor.stop()
            self._supervisor.note_new_link()  # so that the stop goes out again on a second try
            self._supervisor.note_unfinished_move()
            if see_stop_through(self._probe, self._supervisor):
                return True
            if not self._probe.calls[-1].error:
                return False
            self._probe.reopen()
        return False

    def _send(self, goal: Angles) -> None:
        self._estimator.expect(goal)
        try:
            self._probe.move(goal)
        except RefusedError as error:
            raise SurveyError(
                f"it refused the position {goal[0]:g},{goal[1]:g} ({error}); check the limits"
            ) from None

    def _send_stop(self) -> None:
        try:
            self._probe.stop()
        except RefusedError:
            self.stop_refused = True  # its goal is a safe one

    def _has_moved(self) -> bool:
        return any(axis.direction for axis in self._estimator.axes)

    def _mean_since(self, time_s: float) -> Angles:
        az, el = (round(axis.mean_since(time_s).value, 6) for axis in self._estimator.axes)
        return az, el

    def _quiet_needed_s(
        self, leg: Leg, has_started: list[bool], longest_pause_s: float, patience_s: float
    ) -> float:
        """A coarse or seldom refreshed reading stands still for a while on a moving mount."""
        place = self._estimator.position
        unfinished = [i for i in (0, 1) if leg.asked_deg(i) - leg.progress_deg(i, place) > 0.5]
        is_awaited = leg.stopped_s is None and not all(has_started[i] for i in unfinished)
        if is_awaited or not any(has_started):
            return max(patience_s, 2.5 * longest_pause_s)
        if unfinished:
            return max(_STOPPED_SHORT_S, 2.5 * longest_pause_s)
        return max(_ARRIVED_S, longest_pause_s)

    @staticmethod
    def _check_course(leg: Leg, index: int, axis: AxisEstimator) -> None:
        """Raises AstrayError if a moving axis has left the stretch that it was sent along."""
        angle_deg = axis.position.value
        progress_deg = leg.progress_deg(index, (angle_deg, angle_deg))
        noise_deg = 3 * axis.position.sigma
        name = axis.axis.name
        seen = f"sent from {leg.start[index]:g} to {leg.goal[index]:g}, it read {angle_deg:g}"
        if progress_deg < -_WRONG_WAY_DEG - noise_deg:
            text = f"the {name} went the wrong way: {seen}; check the motor's wiring"
            raise AstrayError(text, index)
        if progress_deg > leg.asked_deg(index) + _TOO_FAR_DEG + noise_deg:
            raise AstrayError(f"the {name} went further than planned: {seen}", index)

    def _sample(self, failing_s: float) -> Sample | None:
        """The next reading, or None if the estimators do not accept it."""
        raw = self._read(failing_s)
        time_s = (self._asked_s + self._probe.now_s()) / 2
        if not (self._estimator.update(time_s, raw) and self._estimator.is_reliable):
            return None
        assert self._estimator.reading is not None
        az_deg, el_deg = self._estimator.reading
        return Sample(time_s, (round(az_deg, 6), el_deg))

    def _read(self, failing_s: float) -> Angles:
        """The next reading that gets through within `failing_s`, or three tries."""
        probe = self._probe
        began_s = probe.now_s()
        failures = 0
        bad_answers = 0
        while True:
            probe.wait(self._asked_s + self._poll_s - probe.now_s())
            self._heed_interruption()
            self._asked_s = probe.now_s()
            try:
                angles = probe.read()
            except LinkError as error:
                failures += 1
                if failures >= 3 and probe.now_s() - began_s >= failing_s:
                    raise
                # Silence never reopens the port, which would reset a board that is starting up.
                if not isinstance(error, SilenceError):
                    bad_answers += 1
                    if bad_answers == 2:
                        probe.reopen()
                continue
            if angles is None:
                raise SurveyError("it cannot report its position, and measuring needs read-back")
            return angles

    def _heed_interruption(self) -> None:
        if self._probe.interrupted.is_set():
            raise InterruptedSurveyError("interrupted")
