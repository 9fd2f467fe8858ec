# SPDX-License-Identifier: GPL-3.0-or-later
"""With no path ahead: which turn the mount is in, and when to leave it for another.

It waits at a limit while the target is in the beam, until the waiting has cost as much as the turn
would. An unwinding is finished once begun, and is not undone for a target that keeps coming back.
"""

import math

from ..geometry.angles import separation_deg
from .mount import Angles, Mount
from .stances import LOST_DB, Stance, loss_db, quickest, stances_for

_JUMP_DEG = 30.0  # in one step: that is another target
_LONGEST_STEP_S = 60.0  # any longer is a step of the clock
_CIRCLING_DEG = 45.0  # a vehicle that has turned this far one way is not just yawing
_UNWIND_AHEAD_S = 1.2  # a second before the limit, and the lead of a command
_ARRIVED_S = 3.0
_SEEKERS_SHARE = 0.1  # a seeker has waited for its own offset already
_WARY_TURNS = 2.0  # for this long after an unwinding, a target that goes back may be swaying
_SWAY_TURNS = 0.5  # it is not, once it has stayed out of the beam for this long


class Winding:
    def __init__(self, mount: Mount) -> None:
        self._mount, self._travel = mount, mount.travel
        self._wanted: Angles | None = None
        self._time = 0.0
        self._turned_deg = 0.0
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._lost_db_s = 0.0  # by staying, over what the best other turn would have lost
        self._outside_s = 0.0
        self._unwound_deg = 0.0  # the last unwinding, with its sign
        self._unwinding_s: float | None = None  # what remains of it
        self._wary_s = 0.0

    @property
    def wanted(self) -> Angles | None:
        """The last aim in axis angles, whatever the limits."""
        return self._wanted

    def follow(self, axes: Angles, now: float) -> None:
        """Something else has chosen the turn, and aims there."""
        self._wanted, self._time = axes, now
        self._start_afresh()

    def axes_for(self, direction: Angles) -> Angles | None:
        """In the present turn, if there is one yet."""
        if self._wanted is None:
            return None
        return self._continued(stances_for(direction, self._mount), self._wanted).axes

    def step(
        self,
        direction: Angles,
        now: float,
        axes: Angles | None,
        slack_deg: float,
        turn_deg_s: float,
        seeking: bool,
    ) -> None:
        """`turn_deg_s` is what a vehicle adds to azimuth. An error of `slack_deg` is no loss."""
        elapsed_s, self._time = min(max(now - self._time, 0.0), _LONGEST_STEP_S), now
        stances, before = stances_for(direction, self._mount), self._wanted
        turn_deg = turn_deg_s * (self._mount.delay + _UNWIND_AHEAD_S)
        if before is None or separation_deg(*before, *stances[0].wanted) > _JUMP_DEG:
            near = axes or before or self._mount.to_axes((180.0, 0.0))
            slack_deg = slack_deg if before else self._mount.resolution / 2
            self.follow(quickest(stances, self._travel, near, slack_deg, turn_deg).wanted, now)
            return

        same_way = turn_deg_s * self._turned_deg > 0
        self._turned_deg = self._turned_deg * same_way + turn_deg_s * elapsed_s
        circling = abs(self._turned_deg) > _CIRCLING_DEG
        stay = self._continued(stances, before)
        self._count_losses(stances, stay, elapsed_s)
        self._count_down(stay, axes, elapsed_s)
        best = quickest(stances, self._travel, stay.axes, slack_deg, turn_deg * circling)
        if best is not stay and self._worth_leaving(stay, best, circling, seeking):
            self._start_afresh()
            self._unwound_deg = best.axes[0] - stay.axes[0]
            self._unwinding_s = self._travel.seconds_between(axes or stay.axes, best.axes)
            self._wary_s = _WARY_TURNS * self._travel.seconds_between(stay.axes, best.axes)
            stay = best
        self._wanted = stay.wanted

    def _continued(self, stances: list[Stance], before: Angles) -> Stance:
        return min(stances, key=lambda stance: self._travel.seconds_between(before, stance.wanted))

    def _count_losses(self, stances: list[Stance], stay: Stance, elapsed_s: float) -> None:
        other_deg = min((s.error_deg for s in stances if s is not stay), default=stay.error_deg)
        # What no turn can mend, such as an elevation out of reach, is left out.
        least_deg = min(other_deg, stay.error_deg)
        here_db, there_db = (
            float(loss_db(math.sqrt(error_deg**2 - least_deg**2), self._mount.beamwidth))
            for error_deg in (stay.error_deg, other_deg)
        )
        self._lost_db_s = max(self._lost_db_s + (here_db - there_db) * elapsed_s, 0.0)
        self._outside_s = self._outside_s + max(elapsed_s, 1e-9) if here_db == LOST_DB else 0.0

    def _count_down(self, stay: Stance, axes: Angles | None, elapsed_s: float) -> None:
        if self._unwinding_s is not None:
            # Time counts too, since with no read-back the axes seem to arrive at once.
            self._unwinding_s -= elapsed_s
            arrived = self._travel.seconds_between(axes or stay.axes, stay.axes) < _ARRIVED_S
            if self._unwinding_s <= 0 and arrived:
                self._unwinding_s = None
        elif self._outside_s and self._wary_s > 0:
            self._wary_s = _WARY_TURNS * abs(self._unwound_deg) / self._travel.az_rate
        else:
            self._wary_s -= elapsed_s

    def _worth_leaving(self, stay: Stance, best: Stance, circling: bool, seeking: bool) -> bool:
        turn_s = self._travel.seconds_between(stay.axes, best.axes)
        undoes = (best.axes[0] - stay.axes[0]) * self._unwound_deg < 0 and self._wary_s > 0
        if undoes:
            return self._unwinding_s is None and (
                self._outside_s > _SWAY_TURNS * turn_s or self._lost_db_s > LOST_DB * turn_s
            )
        bearable_db_s = LOST_DB * turn_s * (_SEEKERS_SHARE if seeking else 1.0)
        return circling or self._outside_s > 0 or self._lost_db_s > bearable_db_s
