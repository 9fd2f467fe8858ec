# SPDX-License-Identifier: GPL-3.0-or-later
"""The beam, the horizon and the mount that the console draws."""

from typing import Any

from ..blocks.beamwidth import Beamwidth
from ..console.state import ConsoleState
from ..inputs.values import Typed, is_blank
from ..orbits.horizon import Horizon, parse_horizon
from ..settings.station import as_station
from .reach import Reach


class Surroundings:
    """From the Sky Plot's own fields, the Station, and what the other blocks report."""

    def __init__(
        self,
        state: ConsoleState,
        beamwidth: Typed | None,
        mask: Any,
        station: Any,
        mask_azimuth_from: str | None = None,
    ) -> None:
        self._state, station = state, as_station(station)
        self.beamwidth = Beamwidth(beamwidth, station)
        self._own_horizon = None if is_blank(mask) else parse_horizon(mask, mask_azimuth_from)
        self._mount, self._horizon = station.settings.mount, station.settings.sky.horizon

    @property
    def beamwidth_deg(self) -> float:
        position = self._state.position.value
        self.beamwidth.reported_deg = position.beamwidth if position else None
        return self.beamwidth.degrees

    @property
    def horizon(self) -> Horizon:
        reported = self._state.outlook.mask
        return self._own_horizon or (Horizon(reported) if reported else self._horizon)

    @property
    def reach(self) -> Reach:
        return Reach.of(self._mount, self._state.position.value)
