# SPDX-License-Identifier: GPL-3.0-or-later
"""What a console knows. One thread replaces whole values, and another only reads them."""

from collections import deque
from dataclasses import dataclass

from ..geometry.angles import displacement, separation_deg
from ..geometry.outlook import Outlook
from ..geometry.pointing import Pointing, Position, Prediction, Status, Strength
from .latest import Latest
from .notices import Notice, Notices, Severity, topic_of

HISTORY_S = 120.0
_SEEKER_STATES = ("idle", "searching", "climbing", "locked", "holding")
_SAME_MOMENT_S = 5.0


@dataclass(frozen=True)
class BeamReading:
    """A strength, and where the antenna then was from the prediction."""

    time: float
    cross_deg: float
    up_deg: float
    power_db: float


class ConsoleState:
    def __init__(self) -> None:
        self.prediction: Latest[Prediction] = Latest()
        self.position: Latest[Position] = Latest()
        self.strength: Latest[Strength] = Latest()
        self.strengths: deque[Strength] = deque(maxlen=2000)
        self.beam_readings: deque[BeamReading] = deque(maxlen=300)
        self.statuses: dict[str, Status] = {}  # by source, with the rotator's link apart
        self.outlook = Outlook()
        self._notices = Notices()

    def add_prediction(self, prediction: Prediction) -> None:
        before, pointing = self.prediction.value, prediction.pointing
        if before and (before.pointing.target != pointing.target or not pointing.visible):
            self.beam_readings.clear()
        self.prediction.put(prediction)

    def add_strength(self, reading: Strength) -> None:
        self.strengths.append(reading)
        self.strength.put(reading)
        if offset := self.antenna_offset_deg():
            self.beam_readings.append(BeamReading(reading.time, *offset, reading.power_db))

    def add_status(self, status: Status) -> None:
        figures = status.figures or {}
        guess = "seeker" if status.state in _SEEKER_STATES else "rotator"
        source = str(figures.get("source", guess))
        self._notices.hear(status, source, str(figures.get("speaker", source)))
        if (topic := topic_of(status, source)) in ("state", "link"):
            self.statuses = {**self.statuses, "link" if topic == "link" else source: status}
        self.outlook = status.outlook or self.outlook

    def notices(self) -> list[Notice]:
        standing = self._notices.standing()
        rotator = self.statuses.get("rotator")
        if self.prediction.is_stale and not (rotator and rotator.state == "no_pointing"):
            standing.append(Notice("The tracker has fallen silent", Severity.WARNING))
        return sorted(standing, key=lambda each: -each.severity)

    @property
    def pointing(self) -> Pointing | None:
        return self.prediction.value.pointing if self.prediction.value else None

    @property
    def now(self) -> float | None:
        """The tracker's time. It runs on between messages, which are few before a rise."""
        prediction = self.prediction.value
        if prediction is None or prediction.pointing.time is None:
            return None
        runs_on = not (prediction.pointing.visible or self.prediction.is_stale)
        ahead_s = runs_on * self.prediction.age_s * (prediction.rehearsal_speed or 1.0)
        return prediction.pointing.time + ahead_s

    @property
    def seeking(self) -> bool | None:
        """Whether the seeker is switched on; None if none has spoken."""
        status = self.statuses.get("seeker")
        return None if status is None else (status.figures or {}).get("enabled") is not False

    @property
    def link_is_down(self) -> bool:
        return "link" in self.statuses and self.statuses["link"].state == "disconnected"

    @property
    def position_is_stale(self) -> bool:
        return self.link_is_down or self.position.is_stale

    def _aim_and_antenna(self) -> tuple[tuple[float, float], Position] | None:
        """At the moment of the reading, and only if both are fresh."""
        pointing, position = self.pointing, self.position.value
        if not (pointing and position) or self.prediction.is_stale or self.position_is_stale:
            return None
        dated = pointing.time is not None and abs(position.time - pointing.time) < _SAME_MOMENT_S
        return pointing.direction_at(position.time) if dated else (
            pointing.az,
            pointing.el,
        ), position

    def error_deg(self) -> float | None:
        """Between where the antenna was told to point and where it reads."""
        if known := self._aim_and_antenna():
            aim, position = known
            return float(separation_deg(*aim, position.az, position.el))
        return None

    def antenna_offset_deg(self) -> tuple[float, float] | None:
        """To the right of the prediction and above it."""
        known, prediction = self._aim_and_antenna(), self.prediction.value
        if not (known and prediction):
            return None
        (aim, position), pointing = known, prediction.pointing
        seeker = displacement(*prediction.direction, pointing.az, pointing.el)
        mount = displacement(*aim, position.az, position.el)
        return float(seeker[0] + mount[0]), float(seeker[1] + mount[1])
