# SPDX-License-Identifier: GPL-3.0-or-later
"""Satellite Tracker."""

import copy
import functools
import math
import threading
import time
from collections.abc import Callable
from typing import Any

from ..inputs.errors import InputError
from ..inputs.source import Source
from ..inputs.values import Typed, is_blank, number, positive
from ..radio.transmitter import Channel
from ..settings.layer import TARGET
from ..settings.options import RECEIVER, TARGET_KINDS, TRACKING, Options, given
from ..settings.receiver import ReceiverSettings
from ..settings.resolved import Settings
from ..settings.station import EXAMPLE_SITE, EXAMPLE_TARGET, Station
from ..settings.targets import target_named
from ..tracking.core import Tracking, Update
from ..tracking.tuning import Tuning
from . import messages
from .base import Block, handler
from .messages import Fields, Pmt

COMMANDS = ("resume", "schedule", "track", "follow", "tune", "forget")

_OPTIONS = {**TRACKING, **RECEIVER}
_CHANGEABLE = {**_OPTIONS, "satellites": (None, "")}
_SDR_COMMAND_PORTS = {"cmd", "command"}  # of the Soapy sources, and of UHD's
_FASTEST_HZ = 50.0  # when attitude arrives this often
_FASTEST_REHEARSAL_HZ = 200.0
_REHEARSAL_CATCH_UP_S = 2.0
_READY_S = 60.0  # before a rise, it is back at its full rate
_SOURCES_POLL_S = 1.0
_LAST_SAVE_S = 5.0  # a dead disk must not keep the flowgraph from stopping
_LARGEST_BUFFER = 2**20  # samples by which another reader of a recording could be ahead


class tracker(Block):
    """Emits `pointing` for a target or a schedule; see docs/blocks.md for the options.

    With `recording_rate` it has a stream input, and runs on the clock of those samples. It
    follows `default_target` if neither it nor the Station names a target.

    Only `sdr_freq` has the [receiver] table's ppm and LO offset in it. `freq` stays the true
    frequency, so that a conventional radio at the same station is not detuned.
    """

    def __init__(
        self,
        station: Any = None,
        satellites: Any = None,
        rate: Typed = 10.0,
        start_time: Any = None,
        speed: Typed | None = None,
        recording_rate: Typed = 0.0,
        default_target: Options | None = None,
        idle_rate: Typed = 0.5,
        **options: Any,
    ) -> None:
        self._recording_rate = number(recording_rate or 0, "recording rate", 0)
        super().__init__(
            "tracker",
            inputs=("platform", "command", "strength"),
            outputs=("pointing", "freq", "uplink", "gate", "status", "mode", "sdr_freq"),
            stream_in=self._recording_rate > 0,
        )
        if not isinstance(station, Station):
            station = Station(station, start_time, speed or 1.0)
        elif not (is_blank(start_time) and is_blank(speed)):
            raise InputError("with a Station, give the start time and speed to the Station")
        if self._recording_rate and station.clock.start is None:
            raise InputError("a recording needs the station's start time: that of its first sample")
        self._clock = station.clock
        self._period_s = 1 / positive(rate, "message rate", 1000)
        self._idle_period_s = max(1 / number(idle_rate, "idle rate", 0.5, 1000), self._period_s)
        options = given(options, _OPTIONS, "tracker")
        if station.site is None and not (options or satellites or station.settings.targets):
            station = copy.copy(station)
            station.site, default_target = EXAMPLE_SITE, default_target or EXAMPLE_TARGET
            station.doubt = "no station or target given, so this is an example"
        self._lock, self._news = threading.RLock(), threading.Event()
        self._tracking = Tracking(station, options, satellites, self.report, default_target)
        self._warnings = self._tracking.announcer.warnings
        station.watch(self.configure, self.vet)
        station.warn = functools.partial(self._warnings.set, "Station's settings")
        self._shared: tuple[object, Pmt] = (None, None)  # by all the messages of a pass
        self._channel = Channel()
        self._gate: bool | None = None
        self._tunes_an_sdr = False
        self._has_own_lo_offset = bool(ReceiverSettings.of(options).lo_offset_hz)
        self._lo_offset_hz = 0.0  # of the SDR's last tuning
        self._emitted = self._samples = 0  # of a recording

    def vet(self, stations: Settings | None = None, **options: Any) -> None:
        """Raises InputError if `configure` would refuse."""
        given(options, _CHANGEABLE, "tracker")
        with self._lock:
            self._tracking.vet(self._clock.peek(), stations, **options)

    def configure(self, **options: Any) -> None:
        """Changes options while running; a blank value removes one. An error changes nothing."""
        with self._lock:
            try:
                given(options, _CHANGEABLE, "tracker")
                self._tracking.configure(self._clock.peek(), **options)
            except InputError as error:
                self._warnings.set("settings", f"kept the old settings: {error}")
            else:
                self._warnings.set("settings", "")
        self._news.set()

    def standing_figures(self) -> dict[str, float | str | bool]:
        return self._tracking.announcer.standing_figures()

    @handler
    def on_platform(self, message: Pmt) -> None:
        values = messages.read_platform(Fields(message))
        with self._lock:
            self._tracking.platform.update(values, self._clock.now())
        self._news.set()

    @property
    def wants_strength(self) -> bool:
        return self._tracking.learning.is_listening

    @handler
    def on_strength(self, message: Pmt) -> None:
        if self._tracking.learning.settings.on:
            reading = messages.read_signals(Fields(message), self._clock.peek())
            with self._lock:
                self._tracking.add_strength(reading)

    @handler
    def on_command(self, message: Pmt) -> None:
        if not messages.is_for(message, "tracker"):
            return
        name, fields = messages.read_command(message, COMMANDS)
        with self._lock:
            now = self._clock.now()
            if name == "follow":
                self._tracking.follow_pass(fields.text("target"), fields.optional("aos"), now)
            elif name == "tune":
                self._tracking.tune(fields.text("transmitter"))
            elif name == "forget":
                self._tracking.learning.forget()
            else:
                self._tracking.follow(
                    None if name in ("resume", "schedule") else _target(fields), now
                )
        self._news.set()

    def start(self) -> bool:
        # These come first, because the thread that super() starts sends the first tuning at once.
        self._tunes_an_sdr = messages.is_wired(self, "sdr_freq")
        self._warnings.set("SDR's tuning", self._unused_receiver_settings(), fault=False)
        super().start()
        if self._recording_rate:
            self._emit_ahead_of(0)  # the scheduler moves no sample until every block has started
        self.run_in_background(self._watch)  # never joined: it may be on the network
        return True

    def _unused_receiver_settings(self) -> str:
        """A warning if the wiring defeats ppm or lo_offset, and otherwise an empty string.

        The Station's settings alone are no cause for one, since this flowgraph may have no SDR.
        """
        is_set = self._tracking.tuning.settings.receiver != ReceiverSettings()
        if is_set and messages.wired_inputs(self, "freq") & _SDR_COMMAND_PORTS:
            return "freq has neither ppm nor lo_offset in it: wire sdr_freq to the SDR instead"
        if self._has_own_lo_offset and not self._tunes_an_sdr:
            return "lo_offset has no effect until this block is wired to the SDR's command port"
        return ""

    def stop(self) -> bool:
        stopped = super().stop()
        self.run_in_background(lambda _: self._save(), at_least_once=True).join(_LAST_SAVE_S)
        return stopped

    def background_work(self) -> Callable[[threading.Event], None] | None:
        if self._recording_rate:
            return None
        return self._run_in_real_time if self._clock.speed <= 1 else self._run_rehearsal

    def wake(self) -> None:
        self._news.set()

    def _run_in_real_time(self, stopping: threading.Event) -> None:
        """At even steps, and at once when there is news."""
        speed = self._clock.speed
        step_s, due = self._period_s * speed, -math.inf
        while not stopping.is_set():
            began, now = time.monotonic(), self._clock.now()
            self._news.clear()
            on_time = abs(now - due) < step_s / 4
            due = due if on_time else now
            update = self._emit(due, step_s if on_time else 0.0)
            idle = update is not None and update.pointing.idle_s > _READY_S + self._idle_period_s
            step_s = speed * (self._idle_period_s if idle else self._period_s)
            due += step_s
            if self._news.wait(min(max(due - self._clock.now(), 0.0), step_s) / speed):
                due = -math.inf
                stopping.wait(began + 0.8 / _FASTEST_HZ - time.monotonic())

    def _run_rehearsal(self, stopping: threading.Event) -> None:
        """Evenly in station time, so that a busy computer does not leave gaps in a pass."""
        speed = self._clock.speed
        step_s = max(self._period_s, speed / _FASTEST_REHEARSAL_HZ)
        due = self._clock.now()
        while not stopping.is_set():
            early_s = (due - self._clock.now()) / speed
            if early_s > 0:
                stopping.wait(early_s)
                continue
            if early_s < -_REHEARSAL_CATCH_UP_S:
                due = self._clock.now()
            self._emit(due, step_s)
            due += step_s

    def general_work(self, inputs: list[Any], _: list[Any]) -> int:
        self._samples += len(inputs[0])
        self._emit_ahead_of(self._samples)
        self.consume_each(len(inputs[0]))
        return 0

    def _emit_ahead_of(self, sample: int) -> None:
        """Doppler Correction never waits, so a message must be there before its sample is."""
        ahead_s = (sample + _LARGEST_BUFFER) / self._recording_rate + 2 * self._period_s
        try:
            while self._emitted * self._period_s < ahead_s:
                self._emitted += 1
                self._emit(self._clock.start + (self._emitted - 1) * self._period_s, self._period_s)
        except Exception as error:  # one that escaped would hang the flowgraph
            self.complain("skipped a pointing", error)

    def _watch(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            for source in (self._tracking.selection.source, self._tracking.tuning.source):
                if source:
                    self._refresh(source)
            self._save()
            stopping.wait(_SOURCES_POLL_S)

    def _save(self) -> None:
        try:
            if logbook := self._tracking.learning.logbook:
                logbook.save()
            self._warnings.set("Doppler log", "")
        except InputError as error:
            self._warnings.set("Doppler log", str(error))

    def _refresh(self, source: Source[Any]) -> None:
        warn = functools.partial(self._warnings.set, source.what)
        try:
            if source.refresh(warn):
                warn("")
        except InputError as error:
            warn(str(error))

    def _emit(self, now: float, step_s: float) -> Update | None:
        with self._lock:
            update, tuning = self._tracking.at(now, step_s), self._tracking.tuning
        visible = update is not None and update.pointing.visible
        if visible != self._gate:
            self._gate = visible
            self.publish("gate", messages.encode_flag(visible))
        if update:
            self._publish_update(update, tuning)
        return update

    def _publish_update(self, update: Update, tuning: Tuning) -> None:
        pointing, visible = update.pointing, update.pointing.visible
        if (of_the_pass := (pointing.path, self._tracking.about)) != self._shared[0]:
            self._shared = (of_the_pass, messages.encode_pass(*of_the_pass))
        values: dict[str, Any] = {**update.figures, "visible": visible, "target": pointing.target}
        if pointing.attitude_rates:
            values.update({f"{key}_rate": v for key, v in vars(pointing.attitude_rates).items()})
        if pointing.hold:
            values["hold"] = True
        if tuning.settings.inverts:
            values["inverted"] = True
        if "freq" in update.frequencies_hz:
            self._tune_sdr(update.frequencies_hz["freq"], tuning.settings.receiver)
        if self._lo_offset_hz:
            values["lo_offset_hz"] = self._lo_offset_hz
        if self._recording_rate:
            values["recorded"] = True
        elif not self._clock.is_live:
            values["rehearsal"] = True
            values["speed"] = None if self._clock.speed == 1 else self._clock.speed
        self.publish("pointing", messages.encode(values, self._shared[1]))
        if (channel := tuning.channel) != self._channel:
            self._channel = channel
            modes = {"mode": channel.mode, "uplink_mode": channel.uplink_mode}
            self.publish("mode", messages.encode({**modes, "tone": channel.tone_hz or 0.0}))
        for port, frequency_hz in update.frequencies_hz.items():
            self.publish(port, messages.bare_dict({"freq": frequency_hz}))

    def _tune_sdr(self, signal_hz: float, receiver: ReceiverSettings) -> None:
        """`pointing` announces an LO offset only once an SDR has really been tuned with it.

        Otherwise Doppler Correction would shift the stream of a simulator, a recording or a
        receiver that is tuned by hand, none of which has the offset in it.
        """
        if self._tunes_an_sdr:
            sdr_hz = receiver.sdr_frequency_hz(signal_hz)
            self.publish("sdr_freq", messages.bare_dict({"freq": sdr_hz}))
            self._lo_offset_hz = receiver.lo_offset_hz


def _target(fields: Fields) -> Options:
    values: Options = fields.plain_values()
    if "target" in values:
        values.update(target_named(values["target"]))
    if "az" in fields:
        values["direction"] = fields.direction()
    if not values.keys() & TARGET_KINDS.keys():
        raise InputError(f"it is not resume, and has none of: target, {', '.join(TARGET_KINDS)}")
    return {key: value for key, value in values.items() if key in TARGET}
