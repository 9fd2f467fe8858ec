# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures a mount by a few small moves. All time comes from the probe."""

import math
from collections.abc import Callable
from itertools import dropwhile
from statistics import median

from ..mount.mechanics import WIDEST_TOLERANCE_DEG
from ..mount.mount import Angles, Mount
from ..mount.survey_figures import (
    AxisFigures,
    Figures,
    Leg,
    fit_motion,
    refresh_s,
    shortfall_deg,
    step_deg,
)
from ..mount.survey_plan import AXES, NUDGES_DEG, SurveyError, SurveyPlan, plan_survey
from .errors import LinkError
from .probe import Probe
from .watched_moves import POLL_S, AstrayError, MoveRecorder

_PATIENCE_S = 5.0  # without motion, before a mount is given up
_AFTER_BOOT_S = 2.5  # for the first goal to be sent again, and for the motion to show


class Survey:
    """`plan` only reads. `run` moves, and stops the motors before any error leaves it."""

    def __init__(self, probe: Probe, mount: Mount, poll_s: float = POLL_S) -> None:
        self._probe, self._mount = probe, mount
        self._axes = (0,) if mount.azimuth_only else (0, 1)
        self._recorder = MoveRecorder(probe, mount.mechanics, poll_s)
        self._legs: list[Leg] = []
        self._obeyed_deg: dict[int, float] = {}
        self._ignored_deg: dict[int, float] = {}
        self._run_on_deg: dict[int, float] = {}
        self._obeys_stop: bool | None = None

    def plan(self) -> SurveyPlan:
        reading = self._recorder.locate()
        turns_deg = self._recorder.other_turns_deg
        return plan_survey(self._mount, reading, self._recorder.period_s, turns_deg)

    def run(self, plan: SurveyPlan, begin: Callable[[int], None] = lambda _: None) -> Figures:
        """`begin` hears the number of each stage, while the mount is at rest."""
        if math.dist(self._recorder.locate(), plan.home) > 2.0 + self._mount.resolution:
            raise SurveyError("it has moved since the moves were chosen; start again")
        stages = (
            lambda: self._travel(plan.far),
            lambda: self._travel(self._clear_of_limits(plan, plan.near), retrace=True),
            lambda: self._try_stop(plan.far),
            self._finish_stopped_move,
            lambda: self._nudge(plan),
            lambda: self._travel(self._way_home(plan), retrace=True),
        )
        try:
            for number, stage in enumerate(stages, 1):
                begin(number)
                stage()
        except BaseException as error:
            stopped = self._recorder.halt()
            if not isinstance(error, SurveyError | LinkError):
                raise
            text = str(error)
            if isinstance(error, AstrayError) and error.axis == 0 and plan.ambiguous:
                text += ", and whether it stands in the overlap while its read-back wraps at 360"
            text += (
                ". The motors are stopped" if stopped else ". It may still be moving: switch it off"
            )
            error.args = (text,)
            raise
        return self._figures()

    def _shortfalls_deg(self) -> Angles:
        return shortfall_deg(self._legs, 0), shortfall_deg(self._legs, 1)

    def _clear_of_limits(self, plan: SurveyPlan, place: Angles) -> Angles:
        az_deg, el_deg = self._shortfalls_deg()
        return plan.aimed_off(self._recorder.at, place, (min(az_deg, 0.0), min(el_deg, 0.0)))

    def _way_home(self, plan: SurveyPlan) -> Angles:
        return plan.aimed_off(self._recorder.at, plan.home, self._shortfalls_deg())

    def _travel(self, goal: Angles, retrace: bool = False, stop_after_s: float = math.inf) -> Leg:
        # Each move is first looked at a little later, so that a slow link sees all parts of one.
        first_look_s = (
            min(self._recorder.period_s, 1.0) * (0.0, 0.4, 0.0, 0.2, 0.7)[len(self._legs)]
        )
        is_first = not self._legs
        boot_s = self._mount.profile.boot_s if is_first else 0.0
        patience_s = max(_PATIENCE_S, boot_s + _AFTER_BOOT_S) + self._mount.delay
        leg = self._recorder.move(goal, patience_s, first_look_s, stop_after_s, resends=is_first)
        for axis in self._axes if leg.stopped_s is None else ():
            allowed_deg = WIDEST_TOLERANCE_DEG
            if retrace:  # the way out has shown how short it stops
                usual_deg = max(shortfall_deg(self._legs, axis), self._ignored_deg.get(axis, 0.0))
                allowed_deg = min(usual_deg + 2.5, allowed_deg)
            never_moved = is_first and leg.moved_deg(axis) < 1.0
            if never_moved or leg.left_deg(axis) > allowed_deg + self._mount.resolution:
                small = leg.asked_deg(axis) <= WIDEST_TOLERANCE_DEG + 1
                raise SurveyError(
                    f"the {AXES[axis]} is jammed or has no power"
                    f"{', or its controller ignores so small a move' if small else ''}: sent from "
                    f"{leg.start[axis]:g} to {goal[axis]:g}, it stays at {leg.end[axis]:g}"
                )
        self._legs.append(leg)
        return leg

    def _try_stop(self, goal: Angles) -> None:
        """Stops a move when its quicker axis is half way."""
        motions = {axis: fit for axis in self._axes if (fit := fit_motion(self._legs, axis))}
        whole_deg = {
            axis: abs(goal[axis] - self._recorder.at[axis]) - shortfall_deg(self._legs, axis)
            for axis in motions
        }
        motions = {axis: motion for axis, motion in motions.items() if whole_deg[axis] >= 4.0}
        halves_s = [m.delay_s + whole_deg[axis] / 2 / m.rate_deg_s for axis, m in motions.items()]
        leg = self._travel(goal, stop_after_s=min(halves_s, default=math.inf))
        if leg.stopped_s is None:
            return
        for axis, motion in motions.items():
            driven_deg = motion.rate_deg_s * (leg.stopped_s - leg.sent_s - motion.delay_s)
            if leg.moved_deg(axis) < whole_deg[axis] - 1.0:
                self._obeys_stop = True
                self._run_on_deg[axis] = max(leg.moved_deg(axis) - max(driven_deg, 0.0), 0.0)
            elif whole_deg[axis] - driven_deg > 5.0 and self._obeys_stop is None:
                self._obeys_stop = False
        if self._recorder.stop_refused:
            self._obeys_stop = False

    def _finish_stopped_move(self) -> None:
        if self._legs[-1].stopped_s is not None:
            self._travel(self._legs[-1].goal)

    def _nudge(self, plan: SurveyPlan) -> None:
        """Asks for ever larger moves back from `far`, until each axis has obeyed one."""
        recorder = self._recorder
        least_deg = max(self._mount.resolution, min(step_deg(self._legs) or 0.0, 1.0))
        delays_s = [fit.delay_s for axis in self._axes if (fit := fit_motion(self._legs, axis))]
        patience_s = 1.5 + 2 * max(delays_s, default=1.0)
        last = self._clear_of_limits(plan, plan.near)
        for size_deg in NUDGES_DEG:
            trying = [
                axis
                for axis in self._axes
                if axis not in self._obeyed_deg
                and max(least_deg, 2 * recorder.least_seen_deg(axis)) <= size_deg
                and size_deg <= plan.ways[axis] * (recorder.at[axis] - last[axis])
            ]
            if not trying:
                continue
            az_deg, el_deg = (
                recorder.at[axis] - plan.ways[axis] * size_deg
                if axis in trying
                else recorder.at[axis]
                for axis in (0, 1)
            )
            leg = recorder.move(plan.no_further_than_far((az_deg, el_deg)), patience_s)
            for axis in trying:
                obeyed = leg.moved_deg(axis) > recorder.least_seen_deg(axis)
                (self._obeyed_deg if obeyed else self._ignored_deg)[axis] = size_deg

    def _figures(self) -> Figures:
        legs, recorder = self._legs, self._recorder
        motions = {axis: fit for axis in self._axes if (fit := fit_motion(legs, axis))}
        axes = [
            AxisFigures(
                motions[axis].rate_deg_s if axis in motions else None,
                shortfall_deg(legs, axis),
                self._obeyed_deg.get(axis),
                self._ignored_deg.get(axis),
                self._run_on_deg.get(axis),
                recorder.jitter_deg[axis],
            )
            for axis in self._axes
        ]
        # The quicker axis times its start best, unless it has to wait for the other.
        quicker = max(motions, key=lambda axis: motions[axis].rate_deg_s, default=0)
        delay_s = min((motion.delay_s for motion in motions.values()), default=None)
        if delay_s is not None and motions[quicker].delay_s < delay_s + 0.5:
            delay_s = motions[quicker].delay_s
        reads = [call for call in self._probe.calls if call.kind == "read"]
        reads = list(dropwhile(lambda call: call.error, reads))  # while the controller started up
        answers_s = [call.ended_s - call.began_s for call in reads if call.angles]
        beyond = sum(sample.angles[0] > 361 for leg in legs for sample in leg.samples)
        told_so = sum(call.angles[0] > 361 for call in reads if call.angles)
        return Figures(
            az=axes[0],
            el=axes[1] if len(axes) > 1 else None,
            delay_s=delay_s,
            resolution_deg=step_deg(legs),
            answer_s=median(answers_s),
            slowest_answer_s=max(answers_s),
            refresh_s=refresh_s(legs, quicker),
            readings=len(reads),
            failed_readings=len(reads) - len(answers_s),
            false_readings=recorder.false_readings,
            reads_above_360=told_so > beyond / 2 if beyond >= 3 else None,
            obeys_stop=self._obeys_stop,
            end=recorder.at,
        )
