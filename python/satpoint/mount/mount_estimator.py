# SPDX-License-Identifier: GPL-3.0-or-later
"""The estimators of both axes, asked together."""

import math

from .axis_estimator import AxisEstimator
from .cable_turns import AzimuthEstimator
from .mechanics import Angles, Mechanics


class MountEstimator:
    def __init__(self, mechanics: Mechanics) -> None:
        self.az = AzimuthEstimator(mechanics.az, mechanics.profile)
        self.el = AxisEstimator(mechanics.el)
        self.axes = (self.az, self.el)
        self.reading: Angles | None = None  # the last accepted, with its cable turn
        self.read_at_s = -math.inf

    def adjust(self, mechanics: Mechanics) -> None:
        """Take new limits, and keep what has been measured."""
        self.az.axis = mechanics.az
        self.az.profile = mechanics.profile
        self.el.axis = mechanics.el

    def update(self, time_s: float, raw: Angles) -> bool:
        """Take a reading, and return whether both of its angles were accepted."""
        el_axis = self.el.axis
        el_deg = el_axis.limits_deg[0] if el_axis.is_fixed else raw[1]
        az_is_accepted = self.az.update(time_s, raw[0])
        el_is_accepted = self.el.update(time_s, el_deg)
        if not (az_is_accepted and el_is_accepted):
            return False
        assert self.el.latest is not None
        self.reading = raw[0] + self.az.turn_offset_deg, self.el.latest.angle_deg
        self.read_at_s = time_s
        return True

    def expect(self, goal: Angles) -> None:
        """Note where the mount has been sent."""
        self.az.commanded_deg, self.el.commanded_deg = goal

    def change_turn(self, by_deg: float) -> None:
        self.az.change_turn(by_deg)
        if self.reading:
            self.reading = self.reading[0] + by_deg, self.reading[1]

    def forget_position(self) -> None:
        for axis in self.axes:
            axis.forget_position()

    @property
    def goal(self) -> Angles | None:
        """Where the mount was last sent."""
        if self.az.commanded_deg is None or self.el.commanded_deg is None:
            return None
        return self.az.commanded_deg, self.el.commanded_deg

    @property
    def position(self) -> Angles:
        """The best estimate, in which noisy readings are averaged."""
        return self.az.position.value, self.el.position.value

    @property
    def is_reliable(self) -> bool:
        """Whether a move may be based on the position."""
        return all(axis.is_reliable for axis in self.axes)

    @property
    def is_at_rest(self) -> bool:
        return all(axis.is_at_rest or axis.axis.is_fixed for axis in self.axes)

    @property
    def moved_at_s(self) -> float:
        return max(axis.moved_at_s for axis in self.axes)

    @property
    def untrusted_axis(self) -> str | None:
        """The name of an axis whose sensor cannot be believed."""
        return next((axis.axis.name for axis in self.axes if not axis.is_trusted), None)
