# SPDX-License-Identifier: GPL-3.0-or-later
"""Antenna Controller."""

from typing import Any

from gnuradio import gr

from ..geometry.standing_warnings import StandingWarnings
from ..inputs.errors import InputError
from ..inputs.values import Typed, is_blank, number, positive
from ..satpoint_python import doppler_correction, signal_strength
from ..settings.layer import Layer
from ..settings.options import MOUNT, Options
from ..settings.resolved import EventSettings
from ..settings.station import as_station
from ..settings.targets import with_target
from .attendants import attend
from .hamlib_rotator import hamlib_rotator
from .peak_seeker import peak_seeker
from .switchboard import CommandRouter, ConsoleFeed
from .tracker import tracker

_USUAL_BANDWIDTH_HZ = 15_000.0  # of FM, and of most packets
_USUAL_DOWNLINK_HZ = 437e6
_DOPPLER_SHARE = 25e-6  # the most from a low orbit


class antenna_controller(gr.hier_block2):
    """The tracker, Doppler correction, signal strength, seeker and rotator, wired together.

    The `options` are those of a Station, and `target`: satellites, the Sun or the Moon.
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
        mount = station.settings.under(own).mount
        self.tracker = tracker(
            station,
            own.satellites,
            default_target=default_target,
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
        if is_blank(bandwidth):
            bandwidth = min(_USUAL_BANDWIDTH_HZ, rate / 4)
        channel = number(offset, "offset"), number(bandwidth, "bandwidth", 0)
        try:
            self.meter = signal_strength(rate, 0.2, *channel, station.clock.start)
        except ValueError as error:
            raise InputError(str(error)) from None
        self._station, self._own = station, with_target(options)
        self._search_hz = None if is_blank(search) else number(search, "search", 0)
        self._set_search()
        station.watch(self._set_search)
        self._wire(station.settings.under(own).events)

    def _set_search(self) -> None:
        """Wide enough, while learning, for a carrier and a Doppler shift that are both out."""
        settings = self._station.settings.under(Layer.of(self._own, "antenna controller"))
        downlink_hz = max((each.frequency_hz or 0.0 for each in settings.targets), default=0.0)
        downlink_hz, learning = downlink_hz or _USUAL_DOWNLINK_HZ, settings.learning
        reach_hz = learning.limits.offset_hz(downlink_hz) + _DOPPLER_SHARE * downlink_hz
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
            ("freq", self.tracker, [self]),
            ("pointing", self.tracker, [self.doppler, self.seeker, self]),
            ("pointing", self.seeker, [self.rotator, feed]),
            ("position", self.rotator, [feed, self]),
            ("strength", self.meter, [feed]),
            ("console", feed, [self]),
        ):
            for sink in sinks:
                self.msg_connect(source, port, sink, port)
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

    def configure(self, **options: Any) -> None:
        """Whatever the tracker and the rotator can change while running."""
        options = with_target(options)
        mount = {key: options.pop(key) for key in MOUNT if key in options}
        try:
            self.rotator.vet(**mount)
            self.tracker.vet(**options)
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
            self._set_search()
