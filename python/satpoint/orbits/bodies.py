# SPDX-License-Identifier: GPL-3.0-or-later
"""The Sun and the Moon, from the JPL ephemeris that the skyfield-data package ships."""

from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import DAY_S, timescale
from .targets import Target

BODIES = ("sun", "moon")
_LAST_TIME = 2.64e9  # DE421 ends in October 2053


@cache
def _ephemeris() -> Any:
    from skyfield.jpllib import SpiceKernel

    # The package's own path helper warns about an unrelated, expired file.
    return SpiceKernel(str(files("skyfield_data") / "data" / "de421.bsp"))


class Body(Target):
    follows_model = False

    def __init__(self, body: str) -> None:
        self.name = body.capitalize()
        self._body = body

    def position(self, times: Array) -> Array:
        from skyfield.framelib import itrs
        from skyfield.nutationlib import iau2000b_radians

        if not len(times):
            return np.empty((3, 0))
        days, seconds = np.divmod(np.minimum(times, _LAST_TIME), DAY_S)
        moments = timescale().utc(1970, 1, 1 + days.astype(int), 0, 0, seconds)
        # Skyfield's documented short cut: ten times faster, and good to a milliarcsecond.
        moments._nutation_angles_radians = iau2000b_radians(moments)
        seen = _ephemeris()["earth"].at(moments).observe(_ephemeris()[self._body])
        place_km = seen.apparent(deflectors=()).frame_xyz(itrs).km
        return np.where(times > _LAST_TIME, np.nan, place_km)

    def why_unknown(self, time: float) -> str:
        return "the ephemeris of the Sun and Moon ends in 2053"
