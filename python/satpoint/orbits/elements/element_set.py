# SPDX-License-Identifier: GPL-3.0-or-later
"""One set of SGP4 mean elements, or the record of one that cannot be used."""

from dataclasses import dataclass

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
