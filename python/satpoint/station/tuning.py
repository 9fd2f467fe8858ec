# SPDX-License-Identifier: GPL-3.0-or-later
"""The frequencies that a radio should be set to."""

from ..inputs.values import frequency_hz, number, switch
from ..orbits.observer import doppler_hz
from ..orbits.schedule import Entry
from .options import Options


class Tuning:
    def __init__(self, options: Options) -> None:
        step_hz, self._converter_hz, self._uplink_converter_hz = (
            frequency_hz(options.get(key, default), key.replace("_", " "), signed=True)
            for key, default in (("freq_step", 10), ("converter", 0), ("uplink_converter", 0))
        )
        self._step_hz = number(step_hz, "freq step", 0)
        self._nominal = switch(options.get("nominal_freq", False), "nominal_freq")
        self._sent: dict[str, float] = {}

    def changes(self, entry: Entry, range_rate_km_s: float) -> dict[str, float]:
        """New values in Hz for the `freq` and `uplink` ports."""
        shift = doppler_hz(1.0, range_rate_km_s)
        wanted = {}
        if entry.frequency_hz:
            heard_hz = entry.frequency_hz * (1.0 if self._nominal else 1 + shift)
            wanted["freq"] = heard_hz - self._converter_hz
        if entry.uplink_hz:
            wanted["uplink"] = entry.uplink_hz / (1 + shift) - self._uplink_converter_hz
        if self._step_hz:
            wanted = {
                port: round(hz / self._step_hz) * self._step_hz for port, hz in wanted.items()
            }
        changed = {port: hz for port, hz in wanted.items() if hz != self._sent.get(port)}
        self._sent.update(changed)
        return changed
