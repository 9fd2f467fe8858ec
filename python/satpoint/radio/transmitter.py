# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite's transmitters, and the choice of one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..inputs.errors import InputError, plain

Band = tuple[float, float]  # in Hz; the ends are equal for one frequency

RIG_MODES = ("FM", "USB", "LSB", "CW", "AM", "CWR", "WFM", "PKTFM", "PKTUSB", "PKTLSB")
_CARRIED_BY = {"FM": r"^FM|FSK|MSK|SSTV|APT|DUV", "USB": r"PSK"}
_OTHER_SIDEBAND = {"USB": "LSB", "LSB": "USB"}
_MOST_LISTED = 30


@dataclass(frozen=True)
class Channel:
    """What a radio is set to, before Doppler. Modes are Hamlib's."""

    downlink_hz: float | None = None
    uplink_hz: float | None = None
    mode: str | None = None
    uplink_mode: str | None = None
    tone_hz: float | None = None

    def filled_from(self, other: "Channel") -> "Channel":
        return replace(other, **{key: value for key, value in vars(self).items() if value})


@dataclass(frozen=True)
class Transmitter:
    description: str
    downlink: Band
    uplink: Band | None = None
    inverts: bool = False
    mode: str = ""  # as its list calls it
    uplink_mode: str = ""
    active: bool = True
    satellite_names: tuple[str, ...] = ()  # if its list gives any

    @property
    def centre_hz(self) -> float:
        return sum(self.downlink) / 2

    def __str__(self) -> str:
        return f"{self.centre_hz / 1e6:.4f} MHz {self.description}" + " (inactive)" * (
            not self.active
        )

    def hears(self, downlink_hz: float) -> bool:
        return self.downlink[0] - 1 <= downlink_hz <= self.downlink[1] + 1

    def channel(self, downlink_hz: float | None = None) -> Channel:
        """At that place in a transponder's passband, or else in its middle."""
        from_centre_hz = (
            downlink_hz - self.centre_hz if downlink_hz and self.hears(downlink_hz) else 0
        )
        uplink_hz = self.uplink and sum(self.uplink) / 2 + from_centre_hz * (
            -1 if self.inverts else 1
        )
        mode = _rig_mode(self.mode)
        mirrored = _OTHER_SIDEBAND.get(mode or "", mode) if self.inverts else mode
        uplink_mode = (_rig_mode(self.uplink_mode) or mirrored) if self.uplink else None
        return Channel(downlink_hz or self.centre_hz, uplink_hz, mode, uplink_mode)


def _rig_mode(listed: str) -> str | None:
    listed = listed.upper()
    carriers = (mode for mode, pattern in _CARRIED_BY.items() if re.search(pattern, listed))
    return listed if listed in RIG_MODES else next(carriers, None)


def choose_channel(
    target: str, transmitters: Sequence[Transmitter], words: str, downlink_hz: float | None
) -> Channel:
    """By the words of a description, preferring the active. A given downlink narrows the choice.

    Raises InputError, listing them, unless that leaves one frequency.
    """
    found = _described(transmitters, words) if words else list(transmitters)
    if words and not found:
        raise InputError(
            f"no transmitter of {target} is described as '{plain(words)}'{listing(transmitters)}"
        )
    if downlink_hz:
        # A beacon may be a little off its listed frequency, but a passband has its edges.
        beacons = [each for each in found if words and each.downlink[0] == each.downlink[1]]
        within = [each for each in found if each.hears(downlink_hz)] or beacons
        if words and not within:
            raise InputError(f"{downlink_hz / 1e6:g} MHz is outside the passband{listing(found)}")
        found = within
    elif not found:
        raise InputError(f"the list of transmitters has none for {target}")
    found = [each for each in found if each.active] or found
    channels = [each.channel(downlink_hz) for each in found] or [Channel(downlink_hz)]
    if len({round(each.downlink_hz or 0) for each in channels}) > 1:
        raise InputError(f"{target} has several downlinks, so name a transmitter{listing(found)}")
    # Of several on one downlink, only what they agree on is known.
    columns = zip(*(vars(each).values() for each in channels), strict=True)
    return Channel(*(values[0] if len(set(values)) == 1 else None for values in columns))


def _described(transmitters: Sequence[Transmitter], words: str) -> list[Transmitter]:
    """The whole text is best, then the words in that order, then in any order, then parts."""
    wanted = _words(words)
    tests = (
        lambda each: words == str(each),
        lambda each: wanted == _words(each.description),
        lambda each: f" {' '.join(wanted)} " in f" {' '.join(_words(each.description))} ",
        lambda each: set(wanted) <= set(_words(f"{each.description} {each.mode}")),
        lambda each: all(
            word in f"{each} {each.mode}".casefold() for word in words.casefold().split()
        ),
    )
    active = [each for each in transmitters if each.active]
    for test, among in ((tests[0], transmitters), (tests[1], active), (tests[1], transmitters)):
        if found := list(filter(test, among)):
            return found
    matches = (list(filter(test, among)) for among in (active, transmitters) for test in tests[2:])
    return next(filter(None, matches), [])


def _words(text: str) -> list[str]:
    return re.findall(r"[\w/.+]+", text.casefold())


def listing(transmitters: Sequence[Transmitter]) -> str:
    more = ["and more"] * (len(transmitters) > _MOST_LISTED)
    return ": " * bool(transmitters) + "; ".join([*map(str, transmitters[:_MOST_LISTED]), *more])
