# SPDX-License-Identifier: GPL-3.0-or-later
"""The one rule of precedence, and the typed values that come of it.

The nearest place that says a thing wins: a command, then a block's parameter or a flag, then the
Station's own fields, then its file, then the mount's preset, then the default. Some things go as a
whole, such as the list of targets: docs/settings.md names them.
"""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

from ..doppler.limits import USUAL_MOST_LATE_S, Limits
from ..geometry.attitude import Attitude
from ..geometry.earth import Site
from ..inputs.errors import InputError, choose
from ..inputs.values import frequency_hz, number, positive, switch
from ..mount.mount import Mount
from ..orbits.elements.catalogue import ONLY_SATELLITE, Catalogue
from ..orbits.elements.source import ElementSource
from ..orbits.horizon import Horizon, parse_horizon
from ..orbits.observer import MODELS, Observer
from ..simulation.rotator import Flaws, parse_flaws
from .command import EVENT_NAMES, Command
from .connection import Connection, make_connection
from .layer import Layer
from .mount import fixed_attitude, make_mount
from .options import RADIO_DETAILS, Options
from .receiver import ReceiverSettings
from .targets import TargetSettings

COMPENSATIONS = ("auto", "none", "heading", "full")


@dataclass(frozen=True)
class SkySettings:
    model: str
    refraction: bool
    horizon: Horizon

    def observer(self, site: Site) -> Observer:
        return Observer(site, self.model, self.refraction)


@dataclass(frozen=True)
class ElementSettings:
    source: str
    ignore_checksums: bool

    def open(self) -> ElementSource:
        return ElementSource(self.source, self.ignore_checksums)


@dataclass(frozen=True)
class PlatformSettings:
    compensation: str
    tilt: Attitude | None  # None for a level mount that faces north
    stale_after_s: float


@dataclass(frozen=True)
class TuningSettings:
    step_hz: float
    converter_hz: float
    uplink_converter_hz: float
    nominal: bool
    inverts: bool
    uplink_inverts: bool
    transmitters: str | None
    receiver: ReceiverSettings

    def tuned_hz(self, downlink_hz: float) -> float:
        """Behind the converter."""
        return (downlink_hz - self.converter_hz) * (-1 if self.inverts else 1)

    def uplink_tuned_hz(self, uplink_hz: float) -> float:
        return (uplink_hz - self.uplink_converter_hz) * (-1 if self.uplink_inverts else 1)


@dataclass(frozen=True)
class LearningSettings:
    on: bool
    limits: Limits
    uncorrected: bool
    folder: str | None
    site_id: int


@dataclass(frozen=True)
class RotatorSettings:
    connection: Connection
    read_back: bool
    flaws: Flaws | None  # of a simulated one


@dataclass(frozen=True)
class EventSettings:
    commands: dict[str, Command]  # by event
    pass_log: str | None


class Settings:
    """Each part is worked out when first asked for, and raises InputError if it is unusable."""

    def __init__(self, *layers: Layer) -> None:
        """The nearest comes last."""
        self._layers = layers
        self._tracking = {k: v for layer in layers for k, v in layer.tracking.items()}
        self._mount = {k: v for layer in layers for k, v in layer.mount.items()}

    def under(self, nearer: Layer) -> "Settings":
        return Settings(*self._layers, nearer)

    def or_following(self, default_target: Options | None) -> "Settings":
        """With that target, if there is no other."""
        return self if self.targets else self.under(Layer.of(default_target or {}, "target"))

    def check(self) -> None:
        """Works out every part that needs neither a device nor the elements."""
        _ = self.mount, self.rotator, self.sky, self.platform, self.tuning, self.targets
        _ = self.events, self.learning

    @property
    def describes_a_mount(self) -> bool:
        return bool(self._mount)

    @property
    def describes_a_rotator(self) -> bool:
        return any(layer.rotator for layer in self._layers)

    @cached_property
    def mount(self) -> Mount:
        return make_mount(self._mount)

    @property
    def beamwidth_deg(self) -> float | None:
        """None if nobody has said."""
        return self.mount.beamwidth if "beamwidth" in self._mount else None

    @property
    def offsets_are_ignored(self) -> bool:
        """A pointing model holds the offsets, so it beats even those that are set nearer."""
        for layer in reversed(self._layers):
            if "pointing_model" in layer.mount:
                return False
            if layer.mount.keys() & {"az_offset", "el_offset"}:
                return "pointing_model" in self._mount
        return False

    @cached_property
    def rotator(self) -> RotatorSettings:
        options: Options = {}
        for layer in self._layers:
            same_device = layer.rotator.get("address") in (None, options.get("address"))
            options = {**(options if same_device else {}), **layer.rotator}
        connection = make_connection("rotator", options)
        return RotatorSettings(
            connection,
            not switch(options.get("no_read_back", False), "no_read_back"),
            parse_flaws(options.get("flaws"), self.mount) if connection.simulated else None,
        )

    @cached_property
    def sky(self) -> SkySettings:
        return SkySettings(
            choose(self._tracking.get("model", "wgs84"), MODELS, "model"),
            self._switch("refraction"),
            parse_horizon(self._tracking.get("mask"), self._mask_azimuth_from()),
        )

    def _mask_azimuth_from(self) -> object:
        """What was said of one mask does not hold for another that replaces it."""
        for layer in reversed(self._layers):
            if "mask_azimuth_from" in layer.tracking:
                return layer.tracking["mask_azimuth_from"]
            if "mask" in layer.tracking:
                break
        return None

    @cached_property
    def elements(self) -> ElementSettings | None:
        if "elements" not in self._tracking:
            return None
        return ElementSettings(str(self._tracking["elements"]), self._switch("ignore_checksums"))

    @cached_property
    def platform(self) -> PlatformSettings:
        return PlatformSettings(
            choose(self._tracking.get("compensation", "auto"), COMPENSATIONS, "compensation"),
            fixed_attitude(self._tracking),
            positive(self._tracking.get("stale_after", 3.0), "stale_after", 3600),
        )

    @cached_property
    def tuning(self) -> TuningSettings:
        step_hz, converter_hz, uplink_converter_hz = (
            frequency_hz(self._tracking.get(key, default), key.replace("_", " "), signed=True)
            for key, default in (("freq_step", 10), ("converter", 0), ("uplink_converter", 0))
        )
        step_hz = number(step_hz, "freq step", 0)
        switches = ("nominal_freq", "converter_inverts", "uplink_converter_inverts")
        nominal, inverts, uplink_inverts = map(self._switch, switches)
        if (inverts and not converter_hz) or (uplink_inverts and not uplink_converter_hz):
            raise InputError("a converter that inverts needs its oscillator's frequency")
        source = str(self._tracking["transmitters"]) if "transmitters" in self._tracking else None
        return TuningSettings(
            step_hz,
            converter_hz,
            uplink_converter_hz,
            nominal,
            inverts,
            uplink_inverts,
            source,
            self.receiver,
        )

    @cached_property
    def receiver(self) -> ReceiverSettings:
        options = {k: v for layer in self._layers for k, v in layer.receiver.items()}
        return ReceiverSettings.of(options)

    @cached_property
    def learning(self) -> LearningSettings:
        said = self._tracking

        def hz(key: str, least_hz: float) -> float | None:
            if key not in said:
                return None
            typed_hz = frequency_hz(said[key], key, signed=True)
            return number(typed_hz, f"{key}, in Hz,", least_hz, 1e7)

        most_late_s = number(said.get("max_late", USUAL_MOST_LATE_S), "max_late", 1, 600)
        return LearningSettings(
            self._switch("learn"),
            Limits(most_late_s, hz("max_offset", 1), hz("max_unproven", 0)),
            self._switch("uncorrected"),
            str(said["doppler_log"]) if "doppler_log" in said else None,
            round(number(said.get("site_id", 0), "site_id", 0, 9999)),
        )

    @cached_property
    def events(self) -> EventSettings:
        said = {k: v for layer in self._layers for k, v in layer.events.items()}
        commands = {
            e: Command.of(said[f"on_{e}"], f"on_{e}") for e in EVENT_NAMES if f"on_{e}" in said
        }
        return EventSettings(commands, str(said["pass_log"]) if "pass_log" in said else None)

    @property
    def names_a_target(self) -> bool:
        return any(layer.targets for layer in self._layers)

    @cached_property
    def targets(self) -> tuple[TargetSettings, ...]:
        """If none is named, the one satellite that the elements should then hold."""
        return self.targets_in(None)

    def targets_in(self, catalogue: Catalogue | None) -> tuple[TargetSettings, ...]:
        """A catalogue shows when a name and a number are one satellite."""

        @cache
        def identify(name: str) -> object:
            with contextlib.suppress(InputError):
                if catalogue:
                    return id(catalogue.select(name)[0])
            return str(name).casefold()

        for depth, layer in reversed(list(enumerate(self._layers))):
            if named := layer.targets:
                return tuple(self._detailed(target, depth, identify) for target in named)
        return (self._detailed({"sat": ONLY_SATELLITE}, -1, identify),) if self.elements else ()

    def _detailed(
        self, target: Options, named_at: int, identify: Callable[[str], object]
    ) -> TargetSettings:
        """A satellite that is named again keeps what a further list says of it."""
        options: Options = dict(target)
        for depth, layer in enumerate(self._layers):
            said = layer.details_of({} if depth == named_at else target, identify)
            said.update(target if depth == named_at else {})
            if "transmitter" in said:  # another transmitter is another channel
                options = {key: value for key, value in options.items() if key not in RADIO_DETAILS}
            options.update(said)
        return TargetSettings.of(options)

    def _switch(self, key: str) -> bool:
        return switch(self._tracking.get(key, False), key)
