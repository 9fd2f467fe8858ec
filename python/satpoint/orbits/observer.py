# SPDX-License-Identifier: GPL-3.0-or-later
"""A target as seen from a site, in one of the three geometry models."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry import paper
from ..geometry.angles import Array, separation_deg, to_angles
from ..geometry.earth import Site
from ..geometry.path import Path
from ..geometry.refraction import refracted_deg
from ..inputs.errors import InputError
from .targets import Target, lat_lon_deg, with_velocity

MODELS = ("wgs84", "spherical", "paper")
LIGHT_KM_S = 299792.458
_USUAL_PATH_STEPS = 1200
_LONGEST_PATH_STEP_S = 72.0  # the sky turns 0.3 degrees
_PAPER_ERROR_MATTERS_DEG = 0.5


@dataclass(frozen=True)
class Look:
    """Arrays, named as the `pointing` keys are."""

    time: Array
    az: Array
    el: Array
    az_rate: Array
    el_rate: Array
    range_km: Array
    range_rate_km_s: Array
    skew: Array

    def row(self, index: int = 0) -> dict[str, float]:
        return {key: float(column[index]) + 0.0 for key, column in vars(self).items()}


def doppler_hz(frequency_hz: float, range_rate_km_s: Array) -> Array:
    """The shift of a received signal: negative while the satellite recedes."""
    return -frequency_hz * range_rate_km_s / LIGHT_KM_S + 0.0


@dataclass(frozen=True)
class Observer:
    site: Site
    model: str = "wgs84"
    refraction: bool = False

    def local_state(self, target: Target, times: Array) -> tuple[Array, Array]:
        """East, north and up in km, and their rates, without refraction."""
        if self.model != "wgs84" and target.follows_model:
            return with_velocity(lambda t: target.local_position(self.site, t, self.model), times)
        return self.from_fixed(*target.state(times))

    def from_fixed(self, position_km: Array, velocity_km_s: Array) -> tuple[Array, Array]:
        axes = self.site.axes
        return axes @ (position_km - self.site.position_km), axes @ velocity_km_s

    def apparent_el(self, true_el_deg: Array) -> Array:
        return refracted_deg(true_el_deg) if self.refraction else true_el_deg

    def angles(self, target: Target, times: Array) -> tuple[Array, Array]:
        """Azimuth and elevation alone; NaN where the target's position is unknown."""
        az, el = to_angles(self.local_state(target, times)[0])
        return az, self.apparent_el(el)

    def look(self, target: Target, times: Array) -> Look:
        """Raises InputError where the target's position is unknown."""
        times = np.atleast_1d(np.asarray(times, float))
        local_km, (east_rate, north_rate, up_rate) = self.local_state(target, times)
        east, north, up = local_km
        unknown = ~np.isfinite(up + up_rate)
        if unknown.any():
            raise InputError(target.why_unknown(times[unknown][0]))
        az, true_el = to_angles(local_km)
        level_km = np.maximum(np.hypot(east, north), 1e-6)  # rates stay finite at the zenith
        level_rate = (east * east_rate + north * north_rate) / level_km
        range_km = np.hypot(level_km, up)
        el_rate = np.degrees((level_km * up_rate - up * level_rate) / range_km**2)
        el = self.apparent_el(true_el)
        if self.refraction:
            el_rate = el_rate * (refracted_deg(true_el + 1e-3) - el) / 1e-3
        return Look(
            time=times,
            az=az,
            el=el,
            az_rate=np.degrees((north * east_rate - east * north_rate) / level_km**2),
            el_rate=el_rate,
            range_km=range_km,
            range_rate_km_s=(level_km * level_rate + up * up_rate) / range_km,
            skew=self._skew_deg(target, local_km),
        )

    def _skew_deg(self, target: Target, local_km: Array) -> Array:
        site = self.site
        if self.model != "wgs84" and target.follows_model:
            origin_km = paper.EARTH_RADIUS_KM * site.axes[2][:, None]
        else:
            origin_km = site.position_km
        lat, lon = lat_lon_deg(site.axes.T @ local_km + origin_km)
        # Rounding keeps a satellite at the zenith from taking its skew from numerical noise.
        return paper.skew_deg(site.lat_deg, np.round(lon - site.lon_deg, 9), np.round(lat, 9))

    def path(self, target: Target, start: float, end: float) -> Path:
        """About a point a second, or fewer on a pass of hours."""
        most = max(_USUAL_PATH_STEPS, np.ceil((end - start) / _LONGEST_PATH_STEP_S))
        steps = int(np.clip(np.ceil(end - start), 1, most))
        step_s = max(end - start, 1e-3) / steps
        az, el = self.angles(target, start + step_s * np.arange(steps + 1))
        known = np.flatnonzero(np.isfinite(el))
        if not known.size:
            raise InputError(target.why_unknown(start))
        nearest = known[np.minimum(np.searchsorted(known, np.arange(steps + 1)), len(known) - 1)]
        return Path(start, step_s, az[nearest], el[nearest])

    def warnings(self, target: Target, times: Array) -> list[str]:
        """Reasons to doubt this model's answer at those times."""
        found = [target.warning(float(times[0]))]
        if self.model == "paper":
            truth = replace(self, model="wgs84").angles(target, times)
            errors = np.nan_to_num(separation_deg(*self.angles(target, times), *truth))
            if errors.max() > _PAPER_ERROR_MATTERS_DEG:
                found.append(
                    f"the paper model (equation 10 as printed) is off by up to {errors.max():.1f} "
                    f"degrees for {target.name}; use the wgs84 or spherical model to track it"
                )
        return [text for text in found if text]
