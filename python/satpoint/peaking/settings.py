# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user can tell the seeker."""

from dataclasses import dataclass

METHODS = ("dither", "step")


@dataclass(frozen=True)
class SeekerSettings:
    beamwidth: float  # degrees, at half power
    method: str = "dither"
    dither: float = 0.06  # beamwidths; costs 12 times its square in dB
    search: float = 3.0  # beamwidths from the prediction; 0 never searches
    min_snr_db: float = 3.0
    hold_time: float = 120.0  # seconds of dropout before it searches again
    rest_time: float = 0.0  # seconds without dither on a steady target; 0 never rests
    rest_drop_db: float = 1.5
    # The mount, until a `position` says otherwise.
    resolution: float = 0.1
    max_rate: float = 3.0
    delay: float = 0.5
    azimuth_only: bool = False

    @property
    def bound_deg(self) -> float:
        """No output is ever further than this from the prediction."""
        return min(max(self.search, 1.0) * self.beamwidth, 90.0)
