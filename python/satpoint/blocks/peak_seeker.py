# SPDX-License-Identifier: GPL-3.0-or-later
"""Peak Seeker."""

import threading
from typing import Any

from ..inputs.errors import InputError, choose
from ..inputs.values import Typed, number, positive
from ..mount.calibration_log import Observation, append_observation
from ..peaking.seeker import Seeker
from ..peaking.settings import METHODS, SeekerSettings
from . import messages
from .base import Block, handler
from .beamwidth import Beamwidth
from .messages import Fields, Pmt

COMMANDS = ("on", "off", "reset")

_AWAKE_S = 30.0  # before a rise, to learn the pace of the readings


class peak_seeker(Block):
    """Corrects `pointing` by climbing to the peak of `strength`; see docs/blocks.md."""

    def __init__(
        self,
        beamwidth: Typed | None = None,
        method: str = SeekerSettings.method,
        dither: Typed = SeekerSettings.dither,
        search: Typed = SeekerSettings.search,
        min_snr_db: Typed = SeekerSettings.min_snr_db,
        hold_time: Typed = SeekerSettings.hold_time,
        rest_time: Typed = SeekerSettings.rest_time,
        rest_drop_db: Typed = SeekerSettings.rest_drop_db,
        resolution: Typed = SeekerSettings.resolution,
        max_rate: Typed = SeekerSettings.max_rate,
        delay: Typed = SeekerSettings.delay,
        azimuth_only: bool = False,
        log_file: str = "",
        enabled: bool = True,
        max_error: Typed = SeekerSettings.max_error,
        station: Any = None,
    ) -> None:
        super().__init__(
            "seeker", ("pointing", "strength", "position", "command"), ("pointing", "status")
        )
        self._beamwidth = Beamwidth(beamwidth, station, 180.0)
        settings = SeekerSettings(
            self._beamwidth.degrees,
            choose(method, METHODS, "method"),
            positive(dither, "dither, in beamwidths,", 0.5),
            number(search, "search, in beamwidths,", 0, 20),
            number(min_snr_db, "least SNR", -30, 100),
            number(hold_time, "hold time", 0),
            number(rest_time, "rest time", 0),
            positive(rest_drop_db, "the drop that ends a rest", 100),
            positive(resolution, "resolution", 45),
            positive(max_rate, "the mount's speed"),
            number(delay, "delay", 0, 10),
            bool(azimuth_only),
            number(max_error, "the largest pointing error", 0, 90),
        )
        self._log_file = str(log_file or "")
        self._seeker = Seeker(settings, self.report, self._record if log_file else None)
        self._seeker.enable(bool(enabled))
        self._reader, self._asleep = messages.PointingReader(), False
        self._lock = threading.Lock()  # handlers share a thread, but GRC's callback has its own

    def set_enabled(self, enabled: bool) -> None:
        with self._lock:
            self._seeker.enable(bool(enabled))

    @property
    def beamwidth(self) -> float:
        """In degrees, as it is in force."""
        return self._seeker.beamwidth_deg

    def set_beamwidth(self, beamwidth: Typed | None) -> None:
        """The climb starts again, since what it has learnt was fitted to the old beam."""
        try:
            self._beamwidth.set(beamwidth)
        except InputError as error:
            self.complain("kept the old beamwidth", error)

    @handler
    def on_pointing(self, message: Pmt) -> None:
        fields = Fields(message)
        answer = prediction = self._reader.read(fields)
        self._asleep = prediction.idle_s > _AWAKE_S
        with self._lock:
            try:
                self._seeker.set_beamwidth(self._beamwidth.degrees)
                answer = self._seeker.correct(prediction)
            except Exception as error:  # the mount must still get its pointing
                self._seeker.reset()
                self.complain("had to start again", error)
        changes = {}
        if answer is not prediction:
            changes = {"az": answer.az, "el": answer.el, "deadband": answer.deadband}
            changes.update(
                predicted_az=prediction.az, predicted_el=prediction.el, nudge=answer.nudge
            )
        self.publish("pointing", messages.encode(changes, fields.dict))

    @property
    def wants_strength(self) -> bool:
        return not self._asleep

    @handler
    def on_strength(self, message: Pmt) -> None:
        if self.wants_strength:
            self._seeker.add_strength(messages.read_strength(Fields(message), self._seeker.now))

    @property
    def wants_position(self) -> bool:
        return not (self._asleep and self._beamwidth.reported_deg)

    @handler
    def on_position(self, message: Pmt) -> None:
        if not self.wants_position:
            return
        position = messages.read_position(Fields(message), self._seeker.now)
        self._beamwidth.reported_deg = position.beamwidth
        self._seeker.add_position(position)

    @handler
    def on_command(self, message: Pmt) -> None:
        if not messages.is_for(message, "seeker"):
            return
        name, fields = messages.read_command(message, COMMANDS)
        if name == "reset":
            self._seeker.reset()
        elif name or "enable" in fields:
            self.set_enabled(name == "on" if name else fields.flag("enable", True))
        else:
            raise InputError("it is not one of: on, off, reset")

    def _record(self, observation: Observation) -> None:
        try:
            append_observation(self._log_file, observation)
        except InputError as error:
            self.complain("is not logging", error)
