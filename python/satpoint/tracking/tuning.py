# SPDX-License-Identifier: GPL-3.0-or-later
"""The frequencies that a radio should be set to."""

import contextlib

from ..geometry.outlook import Downlink
from ..inputs.errors import InputError, plain
from ..orbits.elements.identity import is_placeholder
from ..orbits.elements.names import are_alike, is_provisional
from ..orbits.observer import doppler_hz
from ..orbits.satellite import Satellite
from ..orbits.sharing import ScheduledTarget
from ..orbits.targets import Target
from ..radio.lists import TransmitterSource
from ..radio.transmitter import Channel, Transmitter, choose_channel, listing
from ..settings.resolved import TuningSettings

_WIDEST_OFFSET_HZ = 30e6  # a negative freq is right for a filter within an SDR's band


def channel_of(followed: ScheduledTarget, source: TransmitterSource | None) -> Channel:
    """What the user has given, and the rest from the list. Raises InputError if that is unclear."""
    given, words, target = followed.channel, followed.transmitter, followed.target
    if words and source is None:
        raise InputError(f"the transmitter '{plain(words)}' needs a list to be in (--transmitters)")
    if source is None or source.content is None or not (words or target.norad):
        return given
    transmitters, its_own = _transmitters_of(target, source)
    if transmitters and not (its_own or words or given.downlink_hz):
        raise InputError(
            f"the transmitters listed for {target.norad} may be another satellite's with that "
            f"number, so name that of {target.name} (--transmitter){listing(transmitters)}"
        )
    return given.filled_from(choose_channel(target.name, transmitters, words, given.downlink_hz))


def _transmitters_of(target: Target, source: TransmitterSource) -> tuple[list[Transmitter], bool]:
    """And whether they are surely its own. Where a number cannot tell, the names must."""
    listed = source.of(target.norad)
    shared = isinstance(target, Satellite) and target.set_at(0.0).shares_number
    if not (shared or (target.norad and is_placeholder(target.norad))):
        return listed, True
    if named := [t for t in listed if any(are_alike(n, target.name) for n in t.satellite_names)]:
        return named, True
    has_a_name = not is_provisional(target.name) and target.name != str(target.norad)
    return listed, not (shared or (has_a_name and any(t.satellite_names for t in listed)))


class Tuning:
    def __init__(self, settings: TuningSettings, before: "Tuning | None" = None) -> None:
        """What was chosen `before` is kept, and its list too if that is the same."""
        self.settings = settings
        self._chosen: dict[str, str] = before._chosen if before else {}  # by target
        self.source: TransmitterSource | None
        if before and before.settings.transmitters == settings.transmitters:
            self.source = before.source
        else:
            self.source = (
                TransmitterSource(settings.transmitters) if settings.transmitters else None
            )
        self.channel, self.trouble = Channel(), ""
        self.downlinks: tuple[Downlink, ...] = ()  # to choose from
        self._followed: ScheduledTarget | None = None
        self._listed: object = None
        self._sent: dict[str, float] = {}

    def choose(self, words: str, followed: ScheduledTarget) -> None:
        """For this target, from now on."""
        channel_of(_with_words(followed, words), self.source)
        self._chosen[followed.target.name], self._followed = words, None

    def follow(self, followed: ScheduledTarget) -> None:
        listed = self.source.content if self.source else None
        if followed is self._followed and listed is self._listed:
            return
        self._followed, self._listed = followed, listed
        try:
            self.channel, self.trouble = self._channel_of(followed), ""
        except InputError as error:
            self.channel, self.trouble = followed.channel, str(error)
        self.trouble = self.trouble or self._trouble_with_the_converter()
        known = _transmitters_of(followed.target, self.source)[0] if self.source else []
        known = sorted(known, key=lambda each: (not each.active, each.centre_hz))
        self.downlinks = tuple(
            Downlink(str(each), each.hears(self.channel.downlink_hz or 0)) for each in known
        )

    def _channel_of(self, followed: ScheduledTarget) -> Channel:
        """An operator's choice keeps what the user has given for that same downlink."""
        if not (words := self._chosen.get(followed.target.name)):
            return channel_of(followed, self.source)
        chosen = channel_of(_with_words(followed, words), self.source)
        with contextlib.suppress(InputError):
            if channel_of(followed, self.source).downlink_hz == chosen.downlink_hz:
                return followed.channel.filled_from(chosen)
        return chosen

    def _trouble_with_the_converter(self) -> str:
        downlink_hz, settings = self.channel.downlink_hz, self.settings
        if not downlink_hz or settings.tuned_hz(downlink_hz) > -_WIDEST_OFFSET_HZ:
            return ""
        side, advice = ("below", "leave out") if settings.inverts else ("above", "set")
        return (
            f"the converter is {side} the downlink, so freq is negative: {advice} converter_inverts"
        )

    def changes(self, range_rate_km_s: float, carrier_offset_hz: float) -> dict[str, float]:
        """New values in Hz for the `freq` and `uplink` ports."""
        settings, channel, shift = self.settings, self.channel, doppler_hz(1.0, range_rate_km_s)
        wanted = {}
        if channel.downlink_hz:
            heard_hz = channel.downlink_hz * (1 + shift) + carrier_offset_hz
            wanted["freq"] = settings.tuned_hz(
                channel.downlink_hz if settings.nominal else heard_hz
            )
        if channel.uplink_hz:
            wanted["uplink"] = settings.uplink_tuned_hz(channel.uplink_hz / (1 + shift))
        if step_hz := settings.step_hz:
            wanted = {port: round(hz / step_hz) * step_hz for port, hz in wanted.items()}
        changed = {port: hz for port, hz in wanted.items() if hz != self._sent.get(port)}
        self._sent.update(changed)
        return changed


def _with_words(followed: ScheduledTarget, words: str) -> ScheduledTarget:
    return ScheduledTarget(followed.target, transmitter=words)
