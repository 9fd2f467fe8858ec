# SPDX-License-Identifier: GPL-3.0-or-later
"""A target as the user has described it."""

from dataclasses import dataclass, field
from typing import Any

from ..geometry.earth import Site
from ..inputs.errors import InputError, choose, plain
from ..inputs.times import is_now, unix_time
from ..inputs.values import frequency_hz, is_blank, longitude, number, numbers, positive, switch
from ..orbits.bodies import BODIES, Body
from ..orbits.elements.catalogue import Catalogue
from ..orbits.elements.short_names import FORMS
from ..orbits.satellite import Satellite
from ..orbits.sharing import ScheduledTarget
from ..orbits.targets import CircularOrbit, FixedDirection, Geostationary, OrbitPlanePass, Target
from ..radio.transmitter import RIG_MODES, Channel
from .options import TARGET_KINDS, Options

_HIGHEST_KM = 1e6


@dataclass(frozen=True)
class TargetSettings:
    kind: str  # one of TARGET_KINDS
    value: Any
    priority: float = 0.0
    min_peak_deg: float = 0.0
    channel: Channel = field(default_factory=Channel)
    transmitter: str = ""
    epoch: float | None = None
    straight: bool = False

    @classmethod
    def of(cls, options: Options) -> "TargetSettings":
        (kind,) = options.keys() & TARGET_KINDS.keys()
        downlink_hz, uplink_hz = (
            frequency_hz(options[key], key) if options.get(key) else None
            for key in ("frequency", "uplink")
        )
        mode, uplink_mode = (
            choose(options[key], RIG_MODES, key) if key in options else None
            for key in ("mode", "uplink_mode")
        )
        tone_hz = number(options["tone"], "tone, in Hz,", 50, 300) if options.get("tone") else None
        epoch = options.get("epoch", "now")  # the start, so that it holds through later changes
        return cls(
            kind,
            options[kind],
            number(options.get("priority", 0), "priority"),
            number(options.get("min_peak", 0), "least peak elevation", 0, 90),
            Channel(downlink_hz, uplink_hz, mode, uplink_mode, tone_hz),
            str(options.get("transmitter", "")).strip(),
            None if is_now(epoch) else unix_time(epoch, "epoch"),
            switch(options.get("straight", False), "straight"),
        )

    @property
    def frequency_hz(self) -> float | None:
        return self.channel.downlink_hz

    @property
    def identity(self) -> str:
        """The same for as long as it is the same thing in the sky."""
        return f"{self.kind} {self.value}"

    def scheduled(self, catalogue: Catalogue | None, site: Site, start: float) -> ScheduledTarget:
        """`start` stands in for an epoch that was not given."""
        target = self._target(catalogue, site, start if self.epoch is None else self.epoch)
        return ScheduledTarget(
            target, self.priority, self.channel, self.transmitter, self.min_peak_deg
        )

    def _target(self, catalogue: Catalogue | None, site: Site, epoch: float) -> Target:
        kind, value = self.kind, self.value
        if kind == "sat":
            if catalogue is None:
                raise InputError(f"satellite '{plain(value)}' needs elements: {FORMS}")
            return Satellite(catalogue.select(value))
        if kind == "geo":
            return Geostationary(longitude(value, "geostationary longitude"))
        if kind == "body":
            return Body(choose(value, BODIES, "body"))
        if kind == "orbit":
            height, inclination, node, phase = numbers(value, "orbit", "KM,INCL,NODE,PHASE")
            inclination = number(inclination, "inclination", 0, 180)
            height = positive(height, "height in km", _HIGHEST_KM)
            return CircularOrbit(height, inclination, node, phase, epoch)
        if kind == "plane":
            height, offset, course = numbers(value, "orbit plane", "KM,OFFSET,COURSE")
            offset = number(offset, "angle off the orbit's plane", -90, 90)
            height = positive(height, "height in km", _HIGHEST_KM)
            return OrbitPlanePass(site, height, offset, course, epoch)
        if kind == "ground_track":
            from ..orbits.ground_track import read_ground_track  # slow to import, and rare

            return read_ground_track(str(value), self.straight)
        az, el = numbers(value, "direction", "AZ,EL")
        return FixedDirection(
            site, number(az, "azimuth", -360, 720), number(el, "elevation", -90, 90)
        )


def target_named(name: object) -> Options:
    """The Sun, the Moon, or else a satellite."""
    return {"body" if str(name).strip().casefold() in BODIES else "sat": name}


def with_target(options: Options) -> Options:
    """With its `target`, if it has that key, as the `sat` or the `body` that it names."""
    if "target" not in options:
        return options
    others = {key: value for key, value in options.items() if key != "target"}
    named = {} if is_blank(options["target"]) else target_named(options["target"])
    return {"sat": None, "body": None, **others, **named}
