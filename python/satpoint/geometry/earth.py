# SPDX-License-Identifier: GPL-3.0-or-later
"""The WGS84 ellipsoid and the Earth's rotation. Vectors are km, with x, y, z on the first axis."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from .angles import Array

EQUATORIAL_RADIUS_KM = 6378.137
SPIN_RAD_S = 7.292115146706979e-5
DAY_S = 86400.0
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY2 = _FLATTENING * (2 - _FLATTENING)
_J2000_UNIX_S = 946728000.0


def geodetic_to_fixed(lat_deg: Array, lon_deg: Array, height_km: Array) -> Array:
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    normal_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY2 * np.sin(lat) ** 2)
    axis_km = (normal_km + height_km) * np.cos(lat)
    z_km = (normal_km * (1 - _ECCENTRICITY2) + height_km) * np.sin(lat)
    return np.array([axis_km * np.cos(lon), axis_km * np.sin(lon), z_km])


def fixed_to_geodetic(position_km: Array) -> tuple[Array, Array, Array]:
    """Latitude and longitude in degrees, and height in km."""
    x, y, z = position_km
    axis_km = np.hypot(x, y)
    lat = np.arctan2(z, axis_km)
    for _ in range(4):  # each round gains a factor of 150
        normal_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY2 * np.sin(lat) ** 2)
        lat = np.arctan2(z + _ECCENTRICITY2 * normal_km * np.sin(lat), axis_km)
    height_km = axis_km * np.cos(lat) + z * np.sin(lat) - EQUATORIAL_RADIUS_KM**2 / normal_km
    return np.degrees(lat), np.degrees(np.arctan2(y, x)), height_km


@dataclass(frozen=True)
class Site:
    """A place on the Earth: geodetic latitude, longitude east, height above the ellipsoid."""

    lat_deg: float
    lon_deg: float
    alt_m: float = 0.0

    @cached_property
    def position_km(self) -> Array:
        """A column, ready to subtract from positions at many times."""
        return geodetic_to_fixed(self.lat_deg, self.lon_deg, self.alt_m / 1000)[:, None]

    @cached_property
    def axes(self) -> Array:
        """Rows east, north and up: turns an Earth-fixed vector into a local one."""
        lat, lon = np.radians(self.lat_deg), np.radians(self.lon_deg)
        return np.array(
            [
                [-np.sin(lon), np.cos(lon), 0.0],
                [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)],
                [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)],
            ]
        )


@cache
def timescale() -> Any:
    """Skyfield's, from the tables it ships with."""
    try:
        return _timescale_without_the_loader()
    except (ImportError, OSError, KeyError):  # a later skyfield may store them otherwise
        from skyfield.iokit import Loader

        return Loader(".", verbose=False).timescale(builtin=True)


def _timescale_without_the_loader() -> Any:
    """The loader brings in TLS and HTTP, which take a tenth of a quick command's time."""
    from skyfield.functions import load_bundled_npy
    from skyfield.timelib import Timescale

    tables = load_bundled_npy("iers.npz")
    less_index, delta_t_s = tables["tt_jd_minus_arange"], tables["delta_t_1e7"] * 1e-7
    daily = less_index + np.arange(len(less_index)), delta_t_s
    return Timescale(daily, tables["leap_dates"], tables["leap_offsets"])


@lru_cache(maxsize=4096)
def _ut1_minus_utc_s(unix_day: int) -> float:
    return float(timescale().utc(1970, 1, 1 + unix_day, 12).dut1)


def sidereal_angle_rad(times: Array) -> Array:
    """Greenwich mean sidereal time (IAU 1982), which SGP4's frame is defined by."""
    # UT1 - UTC is worth up to 0.06 degrees on a low pass. It moves 2 ms a day at most.
    days = np.floor(times / DAY_S).astype(int)
    first, last = (int(days.min()), int(days.max())) if days.size else (0, 0)
    ut1_minus_utc = np.array([_ut1_minus_utc_s(day) for day in range(first, last + 1)])
    # Whole days are whole turns. They are dropped without %, which is slow on floats.
    since_noon_s = (times - (days + 0.5) * DAY_S) + ut1_minus_utc[days - first]
    centuries = (times - _J2000_UNIX_S) / (36525 * DAY_S)
    gain_s = 67310.54841 + centuries * (8640184.812866 + centuries * 0.093104)
    return (gain_s + since_noon_s) * (2 * np.pi / DAY_S)


def teme_to_fixed(times: Array, position_km: Array, velocity_km_s: Array) -> tuple[Array, Array]:
    """SGP4's frame to the Earth-fixed one. Polar motion, under 15 m, is left out."""
    turn = np.exp(-1j * sidereal_angle_rad(times))
    place = (position_km[0] + 1j * position_km[1]) * turn
    speed = (velocity_km_s[0] + 1j * velocity_km_s[1]) * turn - 1j * SPIN_RAD_S * place
    return (
        np.array([place.real, place.imag, position_km[2]]),
        np.array([speed.real, speed.imag, velocity_km_s[2]]),
    )
