# SPDX-License-Identifier: GPL-3.0-or-later
"""Passes and their Doppler by skyfield, so that the truth owes nothing to our own geometry."""

from dataclasses import replace
from functools import cache

import numpy as np
from skyfield.api import EarthSatellite, load, wgs84

from tests.support.elements import EPOCH

HERE, NOMINAL_HZ = (48.0, 11.0), 437e6
_SCALE = load.timescale(builtin=True)


def late_by(orbit, late_s, slip_s_per_day=0.0):
    """The same orbit, flown that much later."""
    revs = orbit.revs * (1 - slip_s_per_day / 86400)
    return replace(orbit, day=orbit.day + late_s / 86400, revs=revs)


def _moments(times):
    moments = _SCALE.utc(2026, 4, 27, 6, 0, np.asarray(times) - EPOCH)
    moments._nutation_angles_radians = (np.zeros(moments.shape),) * 2  # slow, and it cancels
    return moments


def look(orbit, times, place=HERE):
    """Azimuth, elevation and range rate."""
    site = wgs84.latlon(*place)
    seen = (EarthSatellite(*orbit.lines()) - site).at(_moments(times))
    el, az, _, _, _, rate = seen.frame_latlon_and_rates(site)
    return az.degrees, el.degrees, rate.km_per_s


def heard_hz(orbit, times, place=HERE, carrier_hz=NOMINAL_HZ):
    return carrier_hz * (1 - look(orbit, times, place)[2] / 299792.458)


@cache
def passes(orbit, days=3, place=HERE):
    """The rise, the set and the peak elevation of each, to a few seconds."""
    times = EPOCH + np.arange(0, days * 86400, 20.0)
    el = look(orbit, times, place)[1]
    edges = np.flatnonzero(np.diff(el > 0))[int(el[0] > 0) :]
    return [
        (times[first], times[last + 1], el[first:last].max())
        for first, last in zip(edges[::2], edges[1::2], strict=False)
    ]


class TruePass:
    def __init__(self, orbit, start, end):
        self.orbit, self._times = orbit, np.arange(start, end, 0.5)
        az, self._el, rate = look(orbit, self._times)
        self._az, self._hz = np.unwrap(az, period=360), NOMINAL_HZ * (1 - rate / 299792.458)
        up = self._times[self._el > 0]
        self.rise, self.set, self.peak = up[0], up[-1], self._times[self._el.argmax()]

    def direction(self, time):
        return np.interp(time, self._times, self._az), np.interp(time, self._times, self._el)

    def shifted_hz(self, time):
        return np.interp(time, self._times, self._hz)

    def heard_hz(self, time):
        return self.shifted_hz(time) if self.rise <= time <= self.set else np.nan


def a_pass(orbit, peak_deg, random):
    """Of that orbit with its node moved at random, peaking within those elevations."""
    while True:
        moved = replace(orbit, node=round(random.uniform(0, 359), 3))
        for rise, end, peak in passes(moved, 1):
            if peak_deg[0] <= peak <= peak_deg[1]:
                return TruePass(moved, rise - 100, end + 100)
