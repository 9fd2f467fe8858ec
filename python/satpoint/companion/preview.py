# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block would run with, from its own constructor call made on stand-ins.

Nothing is downloaded, and no device is opened.
"""

import functools
import os
from dataclasses import dataclass
from typing import Any

from ..inputs.errors import InputError
from ..inputs.values import is_blank, number
from ..orbits.elements.source import ElementSource
from ..recording.playback import Recording
from ..settings.layer import Layer
from ..settings.lookup import find_station
from ..settings.options import EVENTS, Options
from ..settings.receiver import MeasuredChannel
from ..settings.resolved import ElementSettings, Settings
from ..settings.station import EXAMPLE_SITE, Station
from ..settings.station_file import beside
from ..settings.targets import with_target
from ..tracking.target_list import TargetList
from .editor import EditedBlock


@dataclass(frozen=True)
class Preview:
    station: Station
    settings: Settings
    tracks: bool = False

    def target_list(self) -> TargetList:
        elements = self.settings.elements
        source = _opened(elements) if elements else None
        if source:
            source.reload()
        return TargetList(self.settings, source, self.station.clock.peek())

    def target_names(self) -> tuple[list[str], str]:
        """And the trouble with any that are left out."""
        targets = self.target_list()
        found = targets.find(self.station.site or EXAMPLE_SITE)
        names = [each.target.name for each in found] or [str(each.value) for each in targets.wanted]
        return names, targets.trouble


@functools.lru_cache(maxsize=4)  # GRC checks every block after every edit
def _kept(elements: ElementSettings, _exists: bool) -> ElementSource:
    return elements.open()


def _opened(elements: ElementSettings) -> ElementSource:
    return _kept(elements, os.path.exists(os.path.expanduser(elements.source)))


class _StandIns:
    """For `satpoint`, with the arguments that the definitions give."""

    def __init__(self, folder: str) -> None:
        self._folder = folder

    def find_station(self, value: Any, variables: dict[str, Any]) -> Station:
        return find_station(beside(self._folder, {"location": value})["location"], variables)

    def Station(self, location: Any, *clock: Any, **options: Any) -> Preview:
        options = beside(self._folder, {"location": location, **options})
        station = Station(options.pop("location"), *clock, **options)
        return Preview(station, station.settings)

    def tracker(
        self, station: Any, rate: Any, idle_rate: Any, recording_rate: Any, **options: Any
    ) -> Preview:
        preview = self._tracking(station, **options)
        if recording_rate and preview.station.clock.start is None:
            raise InputError("a recording needs the Station's start time: that of its first sample")
        return preview

    def antenna_controller(
        self, samp_rate: Any, station: Any, bandwidth: Any, offset: Any, **options: Any
    ) -> Preview:
        for key in ("seek", "log_file", "name"):
            del options[key]
        if not is_blank(search := options.pop("search")):
            number(search, "search", 0)
        preview = self._tracking(station, **with_target(options))
        if lo_offset_hz := preview.settings.receiver.lo_offset_hz:
            channel = MeasuredChannel.of(samp_rate, offset, bandwidth, preview.settings.targets)
            channel.check_lo_offset(lo_offset_hz, samp_rate)
        return preview

    def hamlib_rotator(
        self, address: str = "", station: Any = None, name: str = "", **options: Any
    ) -> Preview:
        options = beside(self._folder, {"address": address, **options})
        return self._over(station, Layer.of_a_rotator(options))

    def pass_replay(self, file: str, _: bool) -> Preview:
        Recording(os.path.join(self._folder, os.path.expanduser(file)))
        return self._other()

    def __getattr__(self, _: str) -> Any:
        return self._other

    def _other(self, *_: Any, station: Any = None, **options: Any) -> Preview:
        shared = {
            key: options.get(key) for key in ("beamwidth", "mask", "mask_azimuth_from", *EVENTS)
        }
        return self._over(station or Station(), Layer.of(beside(self._folder, shared), "block"))

    def _tracking(
        self, station: Any, default_target: Options | None = None, **options: Any
    ) -> Preview:
        preview = self._over(station, Layer.of(beside(self._folder, options), "tracker"))
        return Preview(preview.station, preview.settings.or_following(default_target), tracks=True)

    def _over(self, station: Any, own: Layer) -> Preview:
        return Preview(station, station.settings.under(own))


def preview_of(block: EditedBlock) -> Preview:
    """Raises InputError where the block itself would."""
    return eval(block.constructor, {**block.variables, "satpoint": _StandIns(block.folder)})
