# SPDX-License-Identifier: GPL-3.0-or-later
"""Things to point at that need no file. Times are arrays of UNIX seconds."""

from collections.abc import Callable

import numpy as np

from ..geometry import paper
from ..geometry.angles import Array, to_vector
from ..geometry.earth import EQUATORIAL_RADIUS_KM, Site, fixed_to_geodetic, geodetic_to_fixed
from ..inputs.times import utc_text

_HALF_STEP_S = 0.05


def with_velocity(position_at: Callable[[Array], Array], times: Array) -> tuple[Array, Array]:
    """A position and, by central difference, its rate."""
    before, after = times - _HALF_STEP_S, times + _HALF_STEP_S
    now, early, late = np.split(position_at(np.concatenate([times, before, after])), 3, axis=1)
    return now, (late - early) / (after - before)


class Target:
    """A subclass defines `position` or `subpoint`, and gets the other. NaN means unknown."""

    name = ""
    norad: int | None = None
    follows_model = True  # whether the spherical models apply
    can_set = True  # a fixed direction is pointed at even where the horizon hides it
    search_step_s = 1800.0  # short enough that elevation turns at most once within it

    def elements_at(self, time: float) -> str:
        """Those that its position then comes from, if it has any."""
        return ""

    def position(self, times: Array) -> Array:
        """Earth-fixed km, with x, y and z on the first axis."""
        lat, lon, radius_km = self.subpoint(times)
        return geodetic_to_fixed(lat, lon, radius_km - paper.EARTH_RADIUS_KM)

    def subpoint(self, times: Array) -> tuple[Array, Array, Array]:
        """Latitude and longitude beneath the target, and the paper's orbit radius r in km."""
        lat, lon, height_km = fixed_to_geodetic(self.position(times))
        return lat, lon, EQUATORIAL_RADIUS_KM + height_km

    def state(self, times: Array) -> tuple[Array, Array]:
        """Earth-fixed position in km and velocity in km/s."""
        return with_velocity(self.position, times)

    def local_position(self, site: Site, times: Array, model: str) -> Array:
        """East, north and up from a site in km, in one of the two spherical models."""
        lat, lon, radius_km = self.subpoint(times)
        formulas = paper.printed_look if model == "paper" else paper.exact_look
        az, el, range_km = formulas(site.lat_deg, lon - site.lon_deg, lat, radius_km)
        return to_vector(az, el) * range_km

    def why_unknown(self, time: float) -> str:
        return f"the position of {self.name} is not known at {utc_text(time)} UTC"

    def warning(self, time: float) -> str | None:
        """A reason to doubt the prediction at this time."""
        return None


def search_step_s(rate_deg_s: float) -> float:
    """A step that samples a circuit of the turning Earth eight times."""
    return min(Target.search_step_s, 45.0 / (rate_deg_s + paper.EARTH_SPIN_DEG_S))


class Geostationary(Target):
    def __init__(self, lon_deg: float) -> None:
        self.name = f"GEO {abs(lon_deg):g}{'W' if lon_deg < 0 else 'E'}"
        self._place_km = geodetic_to_fixed(
            0.0, lon_deg, paper.GEOSTATIONARY_RADIUS_KM - EQUATORIAL_RADIUS_KM
        )

    def position(self, times: Array) -> Array:
        return np.outer(self._place_km, np.ones_like(times))


class FixedDirection(Target):
    """A direction from a site, such as a terrestrial beacon's, at a nominal range."""

    follows_model = can_set = False
    _RANGE_KM = 1e6

    def __init__(self, site: Site, az_deg: float, el_deg: float) -> None:
        self.name = f"az {az_deg:g} el {el_deg:g}"
        local_km = to_vector(az_deg, el_deg) * self._RANGE_KM
        self._place_km = site.position_km + (site.axes.T @ local_km)[:, None]

    def position(self, times: Array) -> Array:
        return self._place_km * np.ones_like(times)


class CircularOrbit(Target):
    """At `epoch` its ascending node is over `node_lon_deg`, and it is `phase_deg` past the node."""

    def __init__(
        self,
        height_km: float,
        inclination_deg: float,
        node_lon_deg: float,
        phase_deg: float,
        epoch: float,
    ) -> None:
        self.name = f"circular {height_km:g} km"
        self._radius_km = paper.EARTH_RADIUS_KM + height_km
        self._rate_deg_s = paper.orbital_rate_deg_s(self._radius_km)
        self._inclination = np.radians(inclination_deg)
        self._node_lon_deg, self._phase_deg, self._epoch = node_lon_deg, phase_deg, epoch
        self.search_step_s = search_step_s(self._rate_deg_s)

    def position(self, times: Array) -> Array:
        elapsed_s = times - self._epoch
        phase = np.radians(self._phase_deg + self._rate_deg_s * elapsed_s)
        node = np.radians(self._node_lon_deg - paper.EARTH_SPIN_DEG_S * elapsed_s)
        level = (np.cos(phase) + 1j * np.sin(phase) * np.cos(self._inclination)) * np.exp(1j * node)
        height = np.sin(phase) * np.sin(self._inclination)
        return self._radius_km * np.array([level.real, level.imag, height])


class OrbitPlanePass(Target):
    """The paper's orbit-plane method (equation 9).

    The satellite travels towards `course_deg` and is nearest at `tca`, passing `offset_deg`
    (at the Earth's centre) to the right of the site.
    """

    def __init__(
        self, site: Site, height_km: float, offset_deg: float, course_deg: float, tca: float
    ) -> None:
        self.name = f"orbit plane {height_km:g} km"
        self._radius_km = paper.EARTH_RADIUS_KM + height_km
        self._rate_deg_s = paper.orbit_plane_rate_deg_s(height_km)
        self._tca = tca
        self._nearest = site.axes.T @ to_vector(course_deg + 90.0, 90.0 - offset_deg)
        self._forward = site.axes.T @ to_vector(course_deg, 0.0)
        self.search_step_s = search_step_s(self._rate_deg_s)

    def subpoint(self, times: Array) -> tuple[Array, Array, Array]:
        along = np.radians(self._rate_deg_s * (times - self._tca))
        unit = np.outer(self._nearest, np.cos(along)) + np.outer(self._forward, np.sin(along))
        return *lat_lon_deg(unit), self._radius_km

    def local_position(self, site: Site, times: Array, model: str) -> Array:
        # With the orbit's plane as the equator, the printed formulas are the exact ones.
        return super().local_position(site, times, "spherical")


def lat_lon_deg(vector: Array) -> tuple[Array, Array]:
    x, y, z = vector
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))
