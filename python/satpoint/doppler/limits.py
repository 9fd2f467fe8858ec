# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user allows the learning."""

from dataclasses import dataclass

USUAL_MOST_LATE_S = 120.0
_USUAL_MOST_OFFSET_SHARE = 25e-6


@dataclass(frozen=True)
class Limits:
    """How wrong the elements and the transmitter may be. The first two are three sigmas."""

    most_late_s: float = USUAL_MOST_LATE_S
    most_offset_hz: float | None = None
    most_unproven_hz: float | None = None  # that a signal may move the tuning before it is proven

    def offset_hz(self, nominal_hz: float) -> float:
        return self.most_offset_hz or _USUAL_MOST_OFFSET_SHARE * nominal_hz

    def unproven_hz(self, nominal_hz: float) -> float:
        said_hz = self.most_unproven_hz
        return self.offset_hz(nominal_hz) / 2 if said_hz is None else said_hz
