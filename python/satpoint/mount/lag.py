# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures how late a mount follows a moving target."""

import math

from .mount import Angles

_LONGEST_S = 3.0
_MEMORY_S = 60.0


class Lag:
    """Running least squares of the error along the track against the speed.

    The caller leads by `seconds`, so the estimate settles where that error averages zero.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._evidence = 0.0  # speed squared, summed over time

    def learn(self, error: Angles, velocity: Angles, elapsed_s: float, scatter_deg: float) -> None:
        """Both pairs are across and up on the sky. `scatter_deg` is the error due to stepping."""
        speed = math.hypot(*velocity)
        if math.hypot(*error) > 1.5 * scatter_deg + 1.5 * speed:
            return  # still on its way, not following
        self._evidence += elapsed_s * (speed**2 - self._evidence / _MEMORY_S)
        ahead = error[0] * velocity[0] + error[1] * velocity[1]
        doubt = 3.0 * scatter_deg**2 + 2.0 * speed**2  # the second term keeps the loop calm
        change_s = -elapsed_s * ahead / (self._evidence + doubt)
        self.seconds = min(max(self.seconds + change_s, 0.0), _LONGEST_S)
