# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows a target: from each `pointing` to the mount angles that are to be commanded."""

import math

from ..geometry.angles import separation_deg, wrap180
from ..geometry.pointing import Pointing
from .aim import Aim
from .compensation import Compensation
from .mount import Angles, Mount
from .pacing import Pacer

CARRY_FORWARD_S = 2.0  # a target is followed this long past its last message, and no further
_MOST_TRIMS = 4


def within_reach(pointing: Pointing | None, time: float) -> float:
    if pointing is None or pointing.time is None:
        return time
    return min(max(time, pointing.time - CARRY_FORWARD_S), pointing.time + CARRY_FORWARD_S)


class Follower:
    def __init__(self, mount: Mount, compensation: Compensation) -> None:
        self._mount = mount
        self._compensation = compensation
        self._pacer = Pacer(mount)
        self._nudge: float | None = None
        self._trims_left = 0
        self.forget()

    def adjust(self, mount: Mount) -> None:
        self._mount = mount
        self.forget()

    def forget(self) -> None:
        """The mount has been doing something else, so the next aim starts from where it is."""
        self._aim, self._pacer.sent = Aim(self._mount), None

    @property
    def delay_s(self) -> float:
        return max(self._pacer.delay_s, self._mount.delay)

    @property
    def choice(self) -> str:
        return self._aim.plan.choice if self._aim.plan else "take the nearest position"

    def nearest(self, direction: Angles, place: Angles | None) -> Angles:
        """Mount angles for a direction from the deck."""
        return self._mount.from_axes(self._aim.nearest(direction, self._near(place)))

    def error_deg(self, pointing: Pointing, now: float, angles: Angles) -> float:
        """Of an antenna at those mount angles; in azimuth alone if that is all that it has."""
        time = within_reach(pointing, now)
        az, el = pointing.attitude_at(time).to_deck(*pointing.direction_at(time))
        beam_az, beam_el = self._mount.model.reverse(*angles)
        if self._mount.azimuth_only:
            return abs(wrap180(beam_az - az)) * math.cos(math.radians(el))
        return float(separation_deg(beam_az, beam_el, az, el))

    def goal(
        self, pointing: Pointing, now: float, place: Angles | None, age_s: float | None
    ) -> Angles | None:
        """If a new one is due. `age_s` is that of `place`, where it is a reading just taken."""
        mount, time = self._mount, within_reach(pointing, now)
        if self._aim.prepare(pointing, time, place and mount.to_axes(place)):
            self._pacer.sent = None
        deadband = mount.sky_deadband
        if pointing.deadband is not None:
            deadband = max(min(deadband, pointing.deadband), mount.resolution)
        near = self._near(place)
        slack_deg = deadband if self._pacer.sent else mount.resolution / 2
        measured = place is not None and age_s is not None and time == now
        axes = self._pacer.next_aim(
            lambda at: self._aim.at(pointing, at, near, slack_deg),
            time,
            mount.to_axes(self._compensation.antenna(place)) if place and measured else None,
            age_s or 0.0,
            deadband,
            self._aim.plan is not None,
            pointing.nudge != self._nudge,
        )
        if axes:
            self._nudge, self._trims_left = pointing.nudge, _MOST_TRIMS
        elif self._compensation.command_is_stale:
            axes = self._pacer.sent
        elif age_s is not None and self._needs_trim(deadband):
            axes, self._trims_left = self._pacer.sent, self._trims_left - 1
        return axes and self._compensation.command_for(mount.from_axes(axes))

    def _near(self, place: Angles | None) -> Angles:
        """Where the axes are, or are headed."""
        return self._pacer.sent or self._mount.to_axes(place or (180.0, 0.0))

    def _needs_trim(self, deadband_deg: float) -> bool:
        """Whether the last move ended so far off that it is worth another."""
        if not (self._compensation.move_ended and self._trims_left and self._pacer.sent):
            return False
        az, el = self._mount.from_axes(self._pacer.sent)
        cos_el = abs(math.cos(math.radians(self._pacer.sent[1])))
        across_deg = self._compensation.az.sure_error_deg(az) * cos_el
        worst_deg = max(across_deg, self._compensation.el.sure_error_deg(el))
        return worst_deg > max(deadband_deg / 2, self._mount.resolution)
