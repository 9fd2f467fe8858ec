# SPDX-License-Identifier: GPL-3.0-or-later
"""One set of SGP4 mean elements, or the record of one that cannot be used."""

import json
from dataclasses import dataclass, field
from datetime import datetime, timezone

from ...inputs.errors import InputError

_OTHER_THEORIES = {"1": "SGP", "4": "SGP4-XP", "5": "SDP8", "6": "special perturbations"}


@dataclass(frozen=True, slots=True)
class ElementSet:
    name: str
    norad: int | None
    epoch: float  # UNIX seconds
    revs_per_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    mean_anomaly_deg: float
    bstar: float
    tle: str = field(default="", compare=False, kw_only=True)  # if it came as one
    shares_number: bool = field(default=False, compare=False, kw_only=True)  # with another object

    def __post_init__(self) -> None:
        angles = (self.node_deg, self.perigee_deg, self.mean_anomaly_deg)
        for what, possible in (
            ("mean motion", 0 < self.revs_per_day < 20),
            ("eccentricity", 0 <= self.eccentricity < 1),
            ("inclination", 0 <= self.inclination_deg <= 180),
            ("node, perigee or mean anomaly", max(map(abs, angles)) <= 360),
            ("drag term", abs(self.bstar) < 1000),
        ):
            if not possible:
                raise InputError(f"its {what} is impossible")

    @property
    def text(self) -> str:
        """As a TLE if it came as one, and otherwise as OMM JSON."""
        if self.tle:
            return f"{self.name}\n{self.tle}".lstrip()
        epoch = datetime.fromtimestamp(self.epoch, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.%f")
        return json.dumps(
            {
                "OBJECT_NAME": self.name,
                "NORAD_CAT_ID": self.norad,
                "EPOCH": epoch,
                "MEAN_MOTION": self.revs_per_day,
                "ECCENTRICITY": self.eccentricity,
                "INCLINATION": self.inclination_deg,
                "RA_OF_ASC_NODE": self.node_deg,
                "ARG_OF_PERICENTER": self.perigee_deg,
                "MEAN_ANOMALY": self.mean_anomaly_deg,
                "BSTAR": self.bstar,
            }
        )


@dataclass(frozen=True, slots=True)
class Damage:
    place: str  # such as "line 12"
    name: str
    norad: int | None
    reason: str

    def __str__(self) -> str:
        label = " ".join(str(part) for part in (self.name, self.norad) if part)
        return f"{self.place}: the set {f'for {label} ' if label else ''}is unusable: {self.reason}"


Record = ElementSet | Damage


def require_sgp4_type(ephemeris_type: str) -> None:
    if ephemeris_type not in ("", "0", "2", "3"):
        theory = _OTHER_THEORIES.get(ephemeris_type, "an unknown theory")
        raise InputError(f"its ephemeris type marks it as {theory}, which is not SGP4")
