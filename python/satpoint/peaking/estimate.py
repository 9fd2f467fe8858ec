# SPDX-License-Identifier: GPL-3.0-or-later
"""A Kalman filter for why the signal's peak is not where the prediction says."""

import math

import numpy as np

from ..geometry.angles import Array, wrap180
from ..geometry.pointing import Pointing
from .lobe import Peak
from .pairing import velocity_deg_s

CROSS, UP, AZ_ZERO, TIMING, CROSS_TRACK, AZ_DRIFT, UP_DRIFT = range(7)

_WIDEST_SCALE_DEG = 5.0  # mounts and orbits are no worse because the beam is wide
_SUSPICIOUS, _DOUBTFUL, _CERTAIN = 5.0, 10.0, 18.0  # chi-square of the offset
_OUTLIER = 12.0
_SURPRISE_MEMORY = 0.7


class OffsetEstimate:
    def __init__(self, beamwidth_deg: float) -> None:
        self._beamwidth = beamwidth_deg
        scale = self._scale = min(beamwidth_deg, _WIDEST_SCALE_DEG)
        half, drift = beamwidth_deg / 2, 2e-3 * scale
        self._prior = np.diag(np.array([half, half, scale / 2, 2.0, scale / 4, drift, drift]) ** 2)
        self._wander = (scale * np.array([3e-3, 3e-3, 1e-3, 0.0, 1e-3, 3e-5, 3e-5])) ** 2  # per s
        self.flipped = False
        self.reset()

    def reset(self) -> None:
        self.state = np.zeros(len(self._prior))
        self._covariance = self._prior.copy()
        self._trust, self.suspects_offset = 0.0, False
        self._surprise = np.zeros(2)

    def _basis(self, pointing: Pointing) -> Array:
        """The offset that one unit of each state causes."""
        across, up = velocity_deg_s(pointing).tolist()
        per_speed = 1 / math.hypot(across, up, 0.02)  # a still target has no track to be beside
        sign = -1.0 if self.flipped else 1.0
        cos_el = math.cos(math.radians(pointing.el))
        return np.array(
            [
                [sign, 0.0, cos_el, -across, up * per_speed, 0.0, 0.0],
                [0.0, sign, 0.0, -up, -across * per_speed, 0.0, 0.0],
            ]
        )

    def offset(self, pointing: Pointing) -> Array:
        """The offset to apply: none until it stands clear of its own uncertainty."""
        return self._basis(pointing) @ (self._trust * self.state)

    def uncertainty_deg(self, pointing: Pointing, axes: int = 2) -> float:
        basis = self._basis(pointing)[:axes]
        return math.sqrt(np.trace(basis @ self._covariance @ basis.T))

    def move_to(self, offset: Array, pointing: Pointing) -> None:
        """Starts afresh from an offset that a search has found."""
        self.reset()
        basis = self._basis(pointing)
        self.state = self._prior @ basis.T @ np.linalg.solve(basis @ self._prior @ basis.T, offset)
        self._trust, self.suspects_offset = 1.0, True

    def nudge(self, step: Array) -> None:
        """Moves the applied offset outright, as step-track does."""
        self.state = self._trust * self.state
        self.state[[CROSS, UP]] += -step if self.flipped else step
        self._trust = 1.0

    def loosen(self) -> None:
        """After a time without measurements, in which anything may have moved."""
        self._covariance[[CROSS, UP], [CROSS, UP]] += (self._beamwidth / 4) ** 2

    def drift(self, seconds: float, before: Pointing, after: Pointing) -> None:
        transition = np.eye(len(self.state))
        transition[AZ_ZERO, AZ_DRIFT] = transition[UP, UP_DRIFT] = seconds
        self.state = transition @ self.state
        self._covariance = transition @ self._covariance @ transition.T
        self._covariance += np.diag(self._wander * seconds)
        # A mount's errors change across the sky in ways that the states do not cover.
        swing = abs(wrap180(after.az - before.az)) / 180
        self._covariance[[CROSS, UP], [CROSS, UP]] += (0.1 * self._scale) ** 2 * swing

    def update(self, peak: Peak, pointing: Pointing) -> None:
        """`peak` is relative to the offset that was being applied."""
        basis = self._basis(pointing)
        innovation = peak.offset + self.offset(pointing) - basis @ self.state
        spread = basis @ self._covariance @ basis.T + peak.covariance
        whitened = np.linalg.solve(np.linalg.cholesky(spread), innovation)
        excess = max(float(whitened @ whitened) / _OUTLIER, 1.0)

        memory = _SURPRISE_MEMORY
        self._surprise = memory * self._surprise + (1 - memory) * whitened / math.sqrt(excess)
        if self._surprise @ self._surprise * (1 + memory) / (1 - memory) > _OUTLIER:
            # Wrong the same way several times running: the world has moved, so listen to it.
            jump = min(float(innovation @ innovation), (self._scale / 4) ** 2)
            self._covariance[[CROSS, UP], [CROSS, UP]] += jump
            self._covariance[[AZ_DRIFT, UP_DRIFT], [AZ_DRIFT, UP_DRIFT]] += jump / 100.0**2
            spread = basis @ self._covariance @ basis.T + peak.covariance

        gain = self._covariance @ basis.T @ np.linalg.inv(spread + (excess - 1) * peak.covariance)
        step = gain @ innovation
        self.state = self.state + step / max(np.linalg.norm(basis @ step) / self._beamwidth * 2, 1)
        self._covariance = self._covariance - gain @ basis @ self._covariance
        self._covariance = (self._covariance + self._covariance.T) / 2

        if self._trust < 1.0:
            offset = basis @ self.state
            chi_square = offset @ np.linalg.solve(basis @ self._covariance @ basis.T, offset)
            self.suspects_offset = chi_square > _SUSPICIOUS
            self._trust = min(max((chi_square - _DOUBTFUL) / (_CERTAIN - _DOUBTFUL), 0.0), 1.0)
