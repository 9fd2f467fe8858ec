# SPDX-License-Identifier: GPL-3.0-or-later
"""Platform Source."""

from typing import Any

from ..devices.platform.links import ReplayLink, make_link
from ..devices.platform.logs import Log
from ..devices.platform.sensor import OPTIONS, Update, make_sensor_settings
from ..settings.options import given
from ..settings.station import as_station
from ..simulation.vehicle import simulated_drive
from . import messages
from .base import LinkBlock


class platform_source(LinkBlock):
    """Emits `platform` from a serial port, TCP, UDP, gpsd, a log, or a 'simulated' car."""

    def __init__(
        self, source: str = "gpsd", station: Any = None, repeat: bool = False, **options: Any
    ) -> None:
        super().__init__("platform", outputs=("platform", "status"))
        home = as_station(station)
        settings = make_sensor_settings(
            given(options, OPTIONS, "platform source"), lambda: None if home.doubt else home.site
        )
        clock, source = home.clock, str(source).strip()
        if source == "simulated":
            drive = Log.of(simulated_drive())
            self.link = ReplayLink("the simulated car", drive, clock, True, self.report, self._emit)
        else:
            self.link = make_link(source, settings, clock, bool(repeat), self.report, self._emit)

    def _emit(self, update: Update) -> None:
        self.publish("platform", messages.encode(update))
