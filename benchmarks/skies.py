# SPDX-License-Identifier: GPL-3.0-or-later
"""Passes to fly, made from circular orbits so that no data file is needed."""

import numpy as np
from gnuradio.satpoint.geometry import paper
from gnuradio.satpoint.geometry.earth import DAY_S, Site
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.orbits.observer import Observer
from gnuradio.satpoint.orbits.passes import find_passes
from gnuradio.satpoint.orbits.targets import CircularOrbit, OrbitPlanePass

EPOCH = 1_777_000_000.0
SITE = Site(48.0, 11.0)
# A pass's ends are read off this grid, and not searched for. The seeker is chaotic: moving them by
# a millisecond redraws every seeded flight, and every figure that comes from one.
_AFTER_THE_PEAK_S = np.linspace(0, 902, 257)


def pass_peaking_at(peak_deg: float, course_deg: float, height_km: float = 420.0) -> Path:
    radius_km = paper.EARTH_RADIUS_KM + height_km
    offset_deg = paper.offset_for_peak_deg(peak_deg, radius_km)
    target = OrbitPlanePass(SITE, height_km, offset_deg, course_deg, EPOCH)
    observer = Observer(SITE, "spherical")
    sines = np.sin(np.radians(observer.angles(target, EPOCH + _AFTER_THE_PEAK_S)[1]))
    half_s = np.interp(0, -sines, _AFTER_THE_PEAK_S)
    return observer.path(target, EPOCH - half_s, EPOCH + half_s)


def mixed_passes(count: int, seed: int = 1) -> list[Path]:
    """Three in four as they come from random low orbits; the rest peak above 75 degrees."""
    random = np.random.default_rng(seed)
    paths = [
        pass_peaking_at(random.uniform(75, 90), random.uniform(0, 360), random.uniform(400, 800))
        for _ in range(count // 4)
    ]
    while len(paths) < count:
        observer = Observer(Site(random.uniform(-60, 60), 0.0))
        inclination = random.choice([51.6, 65.0, 82.5, 97.7])
        orbit = CircularOrbit(
            random.uniform(400, 800), inclination, *random.uniform(0, 360, 2), EPOCH
        )
        passes = [p for p in find_passes(observer, orbit, EPOCH, EPOCH + DAY_S) if p.max_el > 5]
        paths += [observer.path(orbit, p.aos, p.los) for p in passes[:1]]
    return paths
