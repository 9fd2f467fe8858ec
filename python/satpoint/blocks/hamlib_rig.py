# SPDX-License-Identifier: GPL-3.0-or-later
"""Hamlib Rig."""

from collections.abc import Mapping
from typing import Any

from ..devices.radio_link import RadioLink
from ..geometry.pointing import Strength
from ..inputs.errors import choose
from ..inputs.values import Typed, number
from ..radio.transmitter import RIG_MODES
from ..settings.connection import make_connection
from ..settings.station import as_station
from . import messages
from .base import LinkBlock, handler
from .messages import Fields, Pmt

_VFOS = {"VFOB": ("VFOA", "VFOB"), "Sub": ("Main", "Sub"), "Main": ("Sub", "Main")}  # rx, tx


class hamlib_rig(LinkBlock):
    """Tunes a radio from `freq`, and emits its S-meter as `strength`.

    The first `uplink` turns split on. A mode or a tone given here overrides the `mode` port's.
    """

    link: RadioLink

    def __init__(
        self,
        address: str = "127.0.0.1:4532",
        model: Typed = 0,
        baud: Typed = 0,
        settings: str = "",
        interval: Typed = 0.2,
        station: Any = None,
        mode: str = "",
        uplink_mode: str = "",
        tone: Typed = 0.0,
        uplink_vfo: str = "VFOB",
    ) -> None:
        super().__init__("rig", ("freq", "uplink", "mode"), ("strength", "status"))
        options = {"address": address, "model": model or 0, "baud": baud or 0, "settings": settings}
        self.link = RadioLink(
            make_connection("radio", options),
            number(interval, "interval", 0.01, 3600),
            as_station(station).clock,
            self.report,
            self._publish_strength,
            _VFOS[choose(uplink_vfo, _VFOS, "the uplink's VFO")],
        )
        self._own = _modes({"mode": mode, "uplink_mode": uplink_mode, "tone": tone or None})
        self.link.want(**self._own)

    @handler
    def on_freq(self, message: Pmt) -> None:
        self.use_newest("freq", message, lambda m: self.link.want(tune=messages.read_frequency(m)))

    @handler
    def on_uplink(self, message: Pmt) -> None:
        self.use_newest(
            "uplink", message, lambda m: self.link.want(tune_uplink=messages.read_frequency(m))
        )

    @handler
    def on_mode(self, message: Pmt) -> None:
        self.link.want(**{**_modes(Fields(message).plain_values()), **self._own})

    def _publish_strength(self, strength: Strength) -> None:
        self.publish(
            "strength", messages.encode({"time": strength.time, "power_db": strength.power_db})
        )


def _modes(values: Mapping[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {
        key: choose(values[key], RIG_MODES, key)
        for key in ("mode", "uplink_mode")
        if values.get(key)
    }
    if values.get("tone") is not None:
        found["tone"] = number(values["tone"], "tone, in Hz,", 0, 300)
    return found
