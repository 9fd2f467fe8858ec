# SPDX-License-Identifier: GPL-3.0-or-later
"""Antenna Controller."""

import math
from typing import Any

from gnuradio import gr

from ..geometry.standing_warnings import StandingWarnings
from ..inputs.errors import InputError
from ..inputs.values import Typed, is_blank, number, positive
from ..satpoint_python import doppler_correction, signal_strength
from ..settings.layer import Layer
from ..settings.options import MOUNT, Options
from ..settings.receiver import MeasuredChannel
from ..settings.resolved import EventSettings, Settings
from ..settings.station import as_station
from ..settings.targets import with_target
from .attendants import attend
from .hamlib_rotator import hamlib_rotator
from .peak_seeker import peak_seeker
from .switchboard import CommandRouter, ConsoleFeed
from .tracker import tracker


class antenna_controller(gr.hier_block2):
    """The tracker, Doppler correction, signal strength, seeker and rotator, wired together.

    The `options` are those of a Station, and `target`: satellites, the Sun or the Moon.

    `freq` tunes the SDR that feeds the block, so it has the options `ppm` and `lo_offset` in it.
    The output has the downlink at 0 Hz all the same, and `offset` is counted from there.
    """

    def __init__(
        self,
        samp_rate: Typed,
        station: Any = None,
        bandwidth: Typed | None = None,
        offset: Typed = 0.0,
        seek: bool = True,
        log_file: str = "",
        name: str = "",
        default_target: Options | None = None,
        search: Typed | None = None,
        **options: Any,
    ) -> None:
        samples = gr.sizeof_gr_complex
        super().__init__(
            "antenna_controller", gr.io_signature(1, 1, samples), gr.io_signature(1, 1, samples)
        )
        station, rate = as_station(station), positive(samp_rate, "sample rate")
        own = Layer.of(with_target(options), "antenna controller")
        settings = station.settings.under(own)
        mount = settings.mount
        channel = MeasuredChannel.of(rate, offset, bandwidth, settings.targets)
        channel.check_lo_offset(settings.receiver.lo_offset_hz, rate)
        self.tracker = tracker(
            station,
            own.satellites,
            default_target=default_target,
            **own.receiver,
            **{**own.tracking, "nominal_freq": True},  # or Doppler is taken out twice
        )
        self.rotator = hamlib_rotator(station=station, name=name, **own.rotator, **own.mount)
        self.seeker = peak_seeker(
            own.mount.get("beamwidth"),
            resolution=mount.resolution,
            max_rate=mount.slower_rate_deg_s,
            azimuth_only=mount.azimuth_only,
            log_file=log_file,
            enabled=seek,
            station=station,
        )
        self.doppler = doppler_correction(rate, 0.0, station.clock.start)  # in a rehearsal
        try:
            self.meter = signal_strength(
                rate, 0.2, channel.offset_hz, channel.bandwidth_hz, station.clock.start
            )
        except ValueError as error:
            raise InputError(str(error)) from None
        self._station, self._own = station, with_target(options)
        self._search_hz = None if is_blank(search) else number(search, "search", 0)
        self._samp_rate = rate
        self._channel = channel
        self._wire(settings.events)
        self._follow_settings()
        station.watch(self._follow_settings, self._vet_station)

    def _channel_for(self, settings: Settings) -> MeasuredChannel:
        channel = self._channel
        return MeasuredChannel.of(
            self._samp_rate, channel.offset_hz, channel.bandwidth_hz, settings.targets
        )

    def _check_lo_offset(self, settings: Settings) -> str:
        """Raises InputError if it does not fit the sample rate, or else returns any warning."""
        lo_offset_hz = settings.receiver.lo_offset_hz
        return self._channel_for(settings).check_lo_offset(lo_offset_hz, self._samp_rate)

    def _vet_lo_offset(self, proposed: Settings) -> None:
        """Only a new offset is refused, so a change of sample rate blocks no other setting."""
        if proposed.receiver.lo_offset_hz != self._settings().receiver.lo_offset_hz:
            self._check_lo_offset(proposed)

    def _vet_station(self, stations: Settings) -> None:
        self._vet_lo_offset(stations.under(Layer.of(self._own, "antenna controller")))

    def _settings(self, **changes: Any) -> Settings:
        own = Layer.of({**self._own, **changes}, "antenna controller")
        return self._station.settings.under(own)

    def _follow_settings(self) -> None:
        settings = self._settings()
        self._set_search(settings)
        try:
            warning = self._check_lo_offset(settings)
        except InputError as error:  # the sample rate has changed, which cannot be refused
            warning = str(error)
        self._warnings.set("LO offset", warning)

    def _set_search(self, settings: Settings) -> None:
        """Wide enough, while learning, for a carrier and a Doppler shift that are both out."""
        channel = self._channel_for(settings)
        learning = settings.learning
        reach_hz = learning.limits.offset_hz(channel.downlink_hz) + channel.doppler_hz
        wanted_hz = 2 * reach_hz if learning.on else 0.0
        self.meter.set_search(wanted_hz if self._search_hz is None else self._search_hz)

    def _wire(self, events: EventSettings) -> None:
        router, feed = CommandRouter(), ConsoleFeed(self.seeker, self.tracker)
        self._warnings = StandingWarnings(router.report)
        self.connect(self, self.doppler, self)
        self.connect(self.doppler, self.meter)
        for port in ("command", "platform"):
            self.message_port_register_hier_in(port)
        for port in ("console", "freq", "pointing", "position"):
            self.message_port_register_hier_out(port)
        for port, source, sinks in (
            ("command", self, [router]),
            ("platform", self, [self.tracker]),
            ("pointing", self.tracker, [self.doppler, self.seeker, self]),
            ("pointing", self.seeker, [self.rotator, feed]),
            ("position", self.rotator, [feed, self]),
            ("strength", self.meter, [feed]),
            ("console", feed, [self]),
        ):
            for sink in sinks:
                self.msg_connect(source, port, sink, port)
        self.msg_connect(self.tracker, "sdr_freq", self, "freq")
        self.msg_connect(router, "status", feed, "status")
        for name, port in (("seeker", "position"), ("seeker", "strength"), ("tracker", "strength")):
            self.msg_connect(feed, f"{name}_{port}", getattr(self, name), port)
        for name in ("tracker", "seeker", "rotator"):
            self.msg_connect(router, name, getattr(self, name), "command")
            self.msg_connect(getattr(self, name), "status", feed, "status")
        speakers = [self.tracker, self.seeker, self.rotator]
        for keeper in attend(self, events, speakers, self.seeker, self.rotator, self.meter):
            self.msg_connect(keeper, "status", feed, "status")

    def set_seek(self, seek: bool) -> None:
        self.seeker.set_enabled(seek)

    def set_samp_rate(self, samp_rate: float) -> None:
        self.doppler.set_samp_rate(samp_rate)
        self.meter.set_samp_rate(samp_rate)
        if 0 < samp_rate < math.inf:  # those two blocks log any other rate, and ignore it
            self._samp_rate = samp_rate
            self._follow_settings()

    def configure(self, **options: Any) -> None:
        """Whatever the tracker and the rotator can change while running."""
        options = with_target(options)
        mount = {key: options.pop(key) for key in MOUNT if key in options}
        try:
            self.rotator.vet(**mount)
            self.tracker.vet(**options)
            self._vet_lo_offset(self._settings(**options))
        except InputError as error:
            self._warnings.set("settings", f"kept the old settings: {error}")
            return
        self._warnings.set("settings", "")
        if mount:
            self.rotator.configure(**mount)
        if "beamwidth" in mount:
            self.seeker.set_beamwidth(mount["beamwidth"])
        if options:
            self.tracker.configure(**options)
            self._own = {**self._own, **options}
            self._follow_settings()
