# SPDX-License-Identifier: GPL-3.0-or-later
"""The magnetic variation: the user's, or else the sensor's, or else the World Magnetic Model's."""

import math
import time
from collections.abc import Callable

from ...geometry.earth import DAY_S, Site
from ...geometry.magnetic import ModelledVariation, modelled_variation
from ...geometry.pointing import Status
from ...geometry.standing_warnings import StandingWarnings
from .choice import Choice
from .report import Report
from .sensor import SensorSettings

_FORGOTTEN_S = 60.0
_SAME_PLACE_DIGITS = 2  # of a degree, which is a kilometre


class Variation:
    def __init__(self, settings: SensorSettings, report: Callable[[Status], None]) -> None:
        self._settings, self._report = settings, report
        self._warnings = StandingWarnings(report)
        self.position: tuple[float, float] | None = None  # the platform's
        self.date: float | None = None
        self._senders = Choice()
        self._sent_deg: float | None = None
        self._sent_s = -math.inf
        self._modelled: tuple[object, ModelledVariation] | None = None
        self._noted = ""

    def hear(self, report: Report, elapsed_s: float) -> None:
        sent_deg = report.values.get("variation")  # 0.0 is what a receiver with no model sends
        if sent_deg and self._senders.offer(report.name, report.kind == "HDG", elapsed_s):
            self._sent_deg, self._sent_s = sent_deg, elapsed_s

    def east_deg(self, elapsed_s: float) -> float | None:
        if self._settings.variation_deg is not None:
            return self._settings.variation_deg
        east_deg, warning = self._sent_deg, ""
        if elapsed_s - self._sent_s > _FORGOTTEN_S:
            try:
                modelled = self._from_model()
                east_deg, warning = modelled.east_deg, _doubt(modelled)
            except LookupError as error:
                if east_deg is None:
                    warning = (
                        f"a magnetic heading is not used until the variation is known: {error}"
                    )
        self._warnings.set("variation", warning)
        return east_deg

    def _from_model(self) -> ModelledVariation:
        """LookupError says what is missing."""
        site = Site(*self.position) if self.position else self._settings.station_site()
        if site is None:
            raise LookupError(
                "set it (--variation, or 0 if the sensor allows for it), "
                "or give a position (--station)"
            )
        date = time.time() if self.date is None else self.date
        place = (round(angle, _SAME_PLACE_DIGITS) for angle in (site.lat_deg, site.lon_deg))
        key = (*place, date // DAY_S)
        if self._modelled is None or self._modelled[0] != key:
            try:
                self._modelled = (key, modelled_variation(site, date))
            except ImportError:
                raise LookupError("set it (--variation), or install pygeomag") from None
            self._note(self._modelled[1])
        return self._modelled[1]

    def _note(self, modelled: ModelledVariation) -> None:
        basis = f"{modelled.model} at the {'platform' if self.position else 'station'}'s position"
        basis += " today, since no date has come" if self.date is None else ""
        if basis != self._noted:
            self._noted, side = basis, "E" if modelled.east_deg >= 0 else "W"
            text = f"the variation is {abs(modelled.east_deg):.1f} {side}, from {basis}"
            self._report(Status("note", text))


def _doubt(modelled: ModelledVariation) -> str:
    if modelled.near_pole:
        return "a magnetic heading cannot be trusted this near a magnetic pole"
    if modelled.extrapolated:
        return (
            f"the date is outside {modelled.model}, so the variation is extrapolated: "
            "check the date, and set it (--variation) or upgrade pygeomag"
        )
    return ""
