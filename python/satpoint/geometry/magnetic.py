# SPDX-License-Identifier: GPL-3.0-or-later
"""Magnetic variation from the World Magnetic Model, by way of pygeomag."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from .earth import DAY_S, Site

_YEAR_S = 365.2425 * DAY_S
_FIRST_YEAR = 2010  # of pygeomag's oldest model
_MOST_EXTRAPOLATED_YEARS = 10.0  # the field's drift is not steady for longer


@dataclass(frozen=True)
class ModelledVariation:
    east_deg: float
    model: str
    extrapolated: bool  # the date is outside every model's five years
    near_pole: bool  # the horizontal field is too weak for a compass


def modelled_variation(site: Site, time: float) -> ModelledVariation:
    year = 1970 + time / _YEAR_S
    model = _model(max(int(year), _FIRST_YEAR))
    first, last = model.life_span
    held = min(max(year, first - _MOST_EXTRAPOLATED_YEARS), last + _MOST_EXTRAPOLATED_YEARS)
    field = model.calculate(
        site.lat_deg, site.lon_deg, site.alt_m / 1000, held, allow_date_outside_lifespan=True
    )
    return ModelledVariation(
        field.d, model.model, not first <= year <= last, field.in_blackout_zone
    )


@cache
def _model(year: int) -> Any:
    """The one made for that year, or else the newest."""
    from pygeomag import GeoMag

    newest = GeoMag()
    return newest if year >= newest.life_span[0] else GeoMag(base_year=year)
