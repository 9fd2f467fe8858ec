# SPDX-License-Identifier: GPL-3.0-or-later
"""New elements for a retimed satellite, and their text."""

import math
from dataclasses import replace
from datetime import datetime, timezone

import numpy as np

from ...geometry.angles import Array
from ...geometry.earth import DAY_S
from ...inputs.errors import InputError
from ..satellite import Satellite
from ..timing import Timing
from .element_set import ElementSet
from .tle import checksum, tle_number

_NUDGES = np.array([1e-6, 1e-7, 1e-7, 1e-7, 1e-7, 1e-7])
_WORST_KM = 20.0


def reissued(old: ElementSet, timing: Timing, epoch: float) -> ElementSet:
    """At a new epoch, since Gpredict takes elements only if they are newer than its own.

    They are fitted to five orbits on each side of it, in terms that stay smooth for a circle.
    """
    satellite = Satellite([old]).retimed(timing)
    epoch = round(epoch / DAY_S, 8) * DAY_S
    times = epoch + np.linspace(-5, 5, 97) * DAY_S / old.revs_per_day
    wanted_km = satellite.teme(times)[0].ravel()

    def elements(terms: Array) -> ElementSet:
        revs, e_cos, e_sin, i_cos, i_sin, longitude = terms.tolist()
        node, apse = math.atan2(i_sin, i_cos), math.atan2(e_sin, e_cos)
        node, perigee, anomaly = (
            math.degrees(a) % 360 for a in (node, apse - node, longitude - apse)
        )
        inclination = math.degrees(2 * math.atan(math.hypot(i_cos, i_sin)))
        orbit = revs, math.hypot(e_cos, e_sin), inclination, node, perigee, anomaly
        return ElementSet(old.name, old.norad, epoch, *orbit, old.bstar)

    def place_km(terms: Array) -> Array:
        return Satellite([elements(terms)]).teme(times)[0].ravel()

    terms = _osculating(*(each[:, 0] for each in satellite.teme(np.array([epoch]))))
    for _ in range(12):
        here_km = place_km(terms)
        slopes = np.array([place_km(terms + nudge) - here_km for nudge in np.diag(_NUDGES)]).T
        if not np.isfinite(slopes).all() or not np.isfinite(wanted_km).all():
            break
        terms = terms + _NUDGES * np.linalg.lstsq(slopes, wanted_km - here_km, rcond=None)[0]
    if not np.abs(place_km(terms) - wanted_km).max() < _WORST_KM:
        raise InputError(f"no elements fit the corrected orbit of {satellite.name}")
    return replace(elements(terms), tle=_lines(elements(terms), old))


def _osculating(place_km: Array, speed_km_s: Array) -> Array:
    """Revolutions a day, then equinoctial elements."""
    gravity, radius_km = 398600.8, np.linalg.norm(place_km)
    pole = np.cross(place_km, speed_km_s)
    towards_perigee = np.cross(speed_km_s, pole) / gravity - place_km / radius_km
    x, y, z = pole / np.linalg.norm(pole)
    i_cos, i_sin = -y / (1 + z), x / (1 + z)
    first = np.array([1 - x * i_sin, x * i_cos, -x])
    second = np.cross((x, y, z), first)
    e_cos, e_sin = towards_perigee @ first, towards_perigee @ second
    e, apse = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
    true = math.atan2(place_km @ second, place_km @ first) - apse
    eccentric = math.atan2(math.sqrt(1 - e * e) * math.sin(true), e + math.cos(true))
    axis_km = 1 / (2 / radius_km - speed_km_s @ speed_km_s / gravity)
    revs = math.sqrt(gravity / axis_km**3) * DAY_S / (2 * math.pi)
    return np.array([revs, e_cos, e_sin, i_cos, i_sin, apse + eccentric - e * math.sin(eccentric)])


def _lines(new: ElementSet, old: ElementSet) -> str:
    """Blank if its number is too long for a TLE."""
    if (number := tle_number(new.norad or 99999)) is None:
        return ""
    year = datetime.fromtimestamp(new.epoch, timezone.utc).year
    day = 1 + (new.epoch - datetime(year, 1, 1, tzinfo=timezone.utc).timestamp()) / DAY_S
    digits, _, power = f"{abs(new.bstar):.4e}".partition("e")
    drag = " 00000+0"
    if abs(new.bstar) >= 1e-10:
        drag = f"{'-' if new.bstar < 0 else ' '}{digits.replace('.', '')}{int(power) + 1:+d}"
    launch, decay, revolution = " " * 8, " .00000000  00000+0", 0
    if old.tle:
        launch, decay = old.tle[9:17], old.tle[33:52]
        if (counted := old.tle.split("\n")[1][63:68].strip()).isdigit():
            turns = (new.epoch - old.epoch) / DAY_S * old.revs_per_day
            revolution = (int(counted) + round(turns)) % 100_000
    lines = (
        f"1 {number}U {launch} {year % 100:02}{day:012.8f} {decay} {drag} 0  999",
        f"2 {number} {new.inclination_deg:8.4f} {new.node_deg:8.4f} "
        f"{round(new.eccentricity * 1e7):07} {new.perigee_deg:8.4f} {new.mean_anomaly_deg:8.4f} "
        f"{new.revs_per_day:11.8f}{revolution:5}",
    )
    return "\n".join(f"{line}{checksum(line)}" for line in lines)
