# SPDX-License-Identifier: GPL-3.0-or-later
"""What the seeker knows at this moment, shared by acquisition and tracking."""

import math
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..geometry.angles import Array
from ..geometry.pointing import Pointing
from .estimate import OffsetEstimate
from .pairing import Sample
from .routes import Pace, Route
from .settings import SeekerSettings

T = TypeVar("T")


@dataclass(frozen=True)
class Leg:
    """A stretch of the seeker's behaviour, and what to say of it."""

    route: Route
    state: str
    text: str
    until: Callable[[], bool] | None = None  # ends it early


# Behaviour is written as generators: each yields a leg, and is sent the samples taken on it.
Behaviour = Generator[Leg, list[Sample], T]


class Situation:
    def __init__(self, settings: SeekerSettings) -> None:
        self.settings = settings
        self.estimate = OffsetEstimate(settings.beamwidth)
        self.now = 0.0
        self.prediction = Pointing(0.0, 0.0)
        self.recent: deque[Sample] = deque(maxlen=200)
        self.resolution, self.max_rate = settings.resolution, settings.max_rate
        self.interval_s = 0.2

    @property
    def pace(self) -> Pace:
        cos_el = max(math.cos(math.radians(self.prediction.el)), 0.1)
        return Pace((self.max_rate * cos_el, self.max_rate), self.interval_s)

    def deviations(self, samples: Sequence[Sample]) -> Array:
        """How far each sample was from the offset now applied."""
        centres = [self.estimate.offset(sample.prediction) for sample in samples]
        return np.reshape([sample.offset for sample in samples], (-1, 2)) - np.reshape(
            centres, (-1, 2)
        )

    def hears_signal(self, samples: Sequence[Sample]) -> bool | None:
        """By the signal-to-noise ratio; None where the readings have none."""
        ratios = [sample.snr_db for sample in samples if sample.snr_db is not None]
        if not ratios:
            return None
        return sum(snr >= self.settings.min_snr_db for snr in ratios) >= 0.3 * len(ratios)
