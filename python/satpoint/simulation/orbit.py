# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the simulated satellite really is, whatever the tracker has come to believe."""

from dataclasses import replace

from ..geometry.earth import Site
from ..geometry.pointing import About, Pointing
from ..orbits.elements.catalogue import ONLY_SATELLITE, Catalogue
from ..orbits.observer import Observer
from ..orbits.satellite import Satellite
from ..orbits.timing import Timing


class TrueOrbit:
    """`late_s` behind the elements that the tracker names."""

    def __init__(self, about: About, late_s: float) -> None:
        self.about = about
        self._sight: tuple[Observer, Satellite] | None = None
        if about.elements and about.lat is not None and about.lon is not None:
            sets = Catalogue(about.elements, "its elements", True).select(ONLY_SATELLITE)
            site = Site(about.lat, about.lon, about.alt_m or 0.0)
            self._sight = Observer(site), Satellite(sets).retimed(Timing(late_s=late_s))
        self._late_s = late_s

    def correct(
        self, told: Pointing, range_rate_km_s: float, time: float
    ) -> tuple[Pointing, float]:
        """A target with no elements is late in its direction alone."""
        if self._late_s == told.late_s:
            return told, range_rate_km_s
        if self._sight is None:
            az, el = told.direction_at(time - self._late_s)
            return replace(told, az=az, el=el), range_rate_km_s
        observer, satellite = self._sight
        look = observer.look(satellite, time).row()
        true = replace(told, az=look["az"], el=look["el"], range_km=look["range_km"])
        return replace(true, visible=look["el"] > 0), look["range_rate_km_s"]
