# SPDX-License-Identifier: GPL-3.0-or-later
"""What one NMEA sentence or gpsd report says."""

from dataclasses import dataclass, field

ANGLES = ("heading", "pitch", "roll")
# Each quantity comes from one source at a time. These are its keys in a report's values.
QUANTITIES = {
    "position": ("lat", "lon"),
    "altitude": ("alt_m",),
    "heading": ("heading", "magnetic", "course"),
    "pitch": ("pitch",),
    "roll": ("roll",),
}


@dataclass
class Report:
    """`values` has `platform` keys, and also magnetic, variation, course and speed."""

    kind: str
    talker: str = ""
    values: dict[str, float] = field(default_factory=dict)
    time_of_day_s: float | None = None
    date: float | None = None  # UNIX seconds at its midnight
    flags: dict[str, float] = field(default_factory=dict)  # that only earlier reports can explain
    void: dict[str, str] = field(default_factory=dict)  # why each of these quantities is invalid

    @property
    def name(self) -> str:
        return f"gpsd's {self.kind}" if self.kind in ("TPV", "ATT") else self.talker + self.kind

    def mark_void(self, cause: str, *quantities: str) -> None:
        for quantity in quantities:
            self.void.setdefault(quantity, cause)
            self.drop(quantity)

    def drop(self, quantity: str) -> None:
        for key in QUANTITIES[quantity]:
            self.values.pop(key, None)
