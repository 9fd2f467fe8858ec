# SPDX-License-Identifier: GPL-3.0-or-later
"""The formulas of Malyshonkov, Shishakov and Saveliev (2025), on numpy arrays.

"Pointing a Ground Antenna at a Circular Orbit Communications Satellite", Vestnik IzhGTU 28(2),
pp. 76-87. Equation numbers are the paper's. Angles are degrees, `lat_deg` is the antenna's, and
`dlon_deg` is the paper's L: the satellite's longitude less the antenna's.
"""

import numpy as np

from .angles import Array, wrap360

EARTH_RADIUS_KM = 6378.0
MU_KM3_S2 = 398600.0
GEOSTATIONARY_RADIUS_KM = 42164.0
EARTH_SPIN_DEG_S = 15.041 / 3600.0
SPIN_MATTERS_FROM_KM = 2000.0


def orbital_rate_deg_s(radius_km: Array) -> Array:
    """Equation 1."""
    return np.degrees(np.sqrt(MU_KM3_S2 / radius_km**3))


def period_s(radius_km: Array) -> Array:
    """Equation 1."""
    return 360.0 / orbital_rate_deg_s(radius_km)


def visible_arc_deg(radius_km: Array, offset_deg: Array = 0.0) -> Array:
    """Equation 2; off the orbit's plane by `offset_deg`, equation 7 at zero elevation."""
    cosine = EARTH_RADIUS_KM / radius_km / np.cos(np.radians(offset_deg))
    return 2.0 * np.degrees(np.arccos(np.minimum(cosine, 1.0)))


def visible_time_s(radius_km: Array) -> Array:
    """Equation 2: an overhead pass, without the Earth's spin."""
    return period_s(radius_km) * visible_arc_deg(radius_km) / 360.0


def meridian_elevation_deg(lat_deg: Array, radius_km: Array) -> Array:
    """Equations 3 and 4: an equatorial satellite on the antenna's meridian."""
    return elevation_deg(np.abs(lat_deg), radius_km)


def central_angle_deg(lat_deg: Array, dlon_deg: Array, sat_lat_deg: Array = 0.0) -> Array:
    """Equations 5 and 6; with `sat_lat_deg`, the exact triangle that replaces equation 10."""
    east, north, up = _triangle(lat_deg, dlon_deg, sat_lat_deg)
    return np.degrees(np.arctan2(np.hypot(east, north), up))


def azimuth_deg(lat_deg: Array, dlon_deg: Array, sat_lat_deg: Array = 0.0) -> Array:
    """Equation 6 as a compass bearing; with `sat_lat_deg`, the exact triangle."""
    east, north, _ = _triangle(lat_deg, dlon_deg, sat_lat_deg)
    return wrap360(np.degrees(np.arctan2(east, north)))


def elevation_deg(central_deg: Array, radius_km: Array) -> Array:
    """Equation 7."""
    central = np.radians(central_deg)
    return np.degrees(np.arctan2(np.cos(central) - EARTH_RADIUS_KM / radius_km, np.sin(central)))


def offset_for_peak_deg(peak_el_deg: Array, radius_km: Array) -> Array:
    """Equation 7 inverted: the angle off the orbit's plane at which a pass peaks that high."""
    cosine = EARTH_RADIUS_KM / radius_km * np.cos(np.radians(peak_el_deg))
    return np.degrees(np.arccos(cosine)) - peak_el_deg


def slant_range_km(central_deg: Array, radius_km: Array) -> Array:
    """The unnumbered range formula that follows equation 7."""
    k = EARTH_RADIUS_KM / radius_km
    return radius_km * np.sqrt(1.0 + k**2 - 2.0 * k * np.cos(np.radians(central_deg)))


def skew_deg(lat_deg: Array, dlon_deg: Array, sat_lat_deg: Array = 0.0) -> Array:
    """Minus the unnumbered chi after equation 7: clockwise from behind the dish, within 90."""
    east, north, _ = _triangle(sat_lat_deg, -dlon_deg, lat_deg)
    return np.degrees(np.arctan2(np.where(north < 0, -east, east), np.abs(north))) + 0.0


def vehicle_azimuth_deg(az_deg: Array, heading_deg: Array) -> Array:
    """Equation 8, with heading clockwise from north."""
    return wrap360(az_deg - heading_deg)


def equatorial_dlon_deg(
    elapsed_s: Array, radius_km: Array, lon_deg: Array, prograde: bool = True
) -> Array:
    """Equation 9: L of an equatorial satellite that crossed longitude 0 `elapsed_s` ago."""
    eastward = orbital_rate_deg_s(radius_km) * (1.0 if prograde else -1.0)
    return (eastward - EARTH_SPIN_DEG_S) * elapsed_s - lon_deg


def orbit_plane_rate_deg_s(height_km: float, prograde: bool = True) -> float:
    """Equation 9's rate in the orbit-plane method, which drops the Earth's spin when low."""
    radius_km = EARTH_RADIUS_KM + height_km
    if height_km < SPIN_MATTERS_FROM_KM:
        return float(orbital_rate_deg_s(radius_km))
    return abs(float(equatorial_dlon_deg(1.0, radius_km, 0.0, prograde)))


def exact_look(
    lat_deg: Array, dlon_deg: Array, sat_lat_deg: Array, radius_km: Array
) -> tuple[Array, Array, Array]:
    """Azimuth, elevation and range from equations 6 and 7 with the exact triangle."""
    central = central_angle_deg(lat_deg, dlon_deg, sat_lat_deg)
    return (
        azimuth_deg(lat_deg, dlon_deg, sat_lat_deg),
        elevation_deg(central, radius_km),
        slant_range_km(central, radius_km),
    )


def printed_look(
    lat_deg: Array, dlon_deg: Array, sat_lat_deg: Array, radius_km: Array
) -> tuple[Array, Array, Array]:
    """Equation 10 as printed, which subtracts latitudes: exact only over the equator."""
    return exact_look(lat_deg - sat_lat_deg, dlon_deg, 0.0, radius_km)


def _triangle(lat_deg: Array, dlon_deg: Array, sat_lat_deg: Array) -> tuple[Array, Array, Array]:
    """The sub-satellite point's unit vector in the antenna's east, north and up."""
    lat, dlon, sat_lat = np.radians(lat_deg), np.radians(dlon_deg), np.radians(sat_lat_deg)
    toward = np.cos(sat_lat) * np.cos(dlon)
    return (
        np.cos(sat_lat) * np.sin(dlon),
        np.cos(lat) * np.sin(sat_lat) - np.sin(lat) * toward,
        np.sin(lat) * np.sin(sat_lat) + np.cos(lat) * toward,
    )
