# SPDX-License-Identifier: GPL-3.0-or-later
"""How well the tracker would have foreseen a finished curve."""

import math
from collections.abc import Callable

import numpy as np

from ..geometry.angles import Array
from ..orbits.satellite import Satellite
from .curve import Curve
from .estimate import estimate
from .knowledge import Expectation, Knowledge
from .limits import Limits
from .verdict import MOST_POINTS

_UNSCORED = 5


def live_rms_hz(
    satellite: Satellite,
    curve: Curve,
    kept: Array,
    nominal_hz: float,
    progress: Callable[[float], None] = lambda _: None,
) -> float | None:
    """Of each point after the fifth, from those before it. Outliers are heard, but not scored."""
    known, errors_hz, seen = Knowledge(), [], 0
    for indices in curve.passes():
        heard, start = curve[indices], float(curve.times[indices[0]])
        expected = Expectation(known, satellite.set_at(start).epoch, start, nominal_hz, Limits())
        found = None
        for count, index in enumerate(indices):
            progress(seen / len(curve))
            point, seen = heard[count : count + 1], seen + 1
            if seen > _UNSCORED and kept[index]:
                if found:
                    hz = found.predict(point.times, point.sites_km)[0]
                else:
                    hz = expected.prior.frequency_hz(satellite, point.times, point.sites_km)
                errors_hz.append(float(point.hz[0] - hz[0]))
            found = estimate(satellite, heard[: count + 1].thinned(MOST_POINTS), expected.prior)
        known = expected.after(found) if found else known
    return math.sqrt(np.mean(np.square(errors_hz))) if errors_hz else None
