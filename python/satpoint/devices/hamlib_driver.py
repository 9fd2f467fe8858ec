# SPDX-License-Identifier: GPL-3.0-or-later
"""Hamlib's own drivers, through its Python bindings. Every call holds the GIL: child only."""

from typing import Any

from ..inputs.errors import plain
from .connection import Connection
from .errors import REFUSALS, LinkError, RefusedError


class _Driver:
    _path_setting = ""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._device: Any = None
        self._hamlib: Any = None

    def _make(self, model: int) -> Any:
        raise NotImplementedError

    def _open(self) -> None:
        try:
            import Hamlib
        except ImportError:
            raise LinkError(
                "Hamlib's Python bindings are missing (Debian: python3-hamlib)"
            ) from None
        self._hamlib = Hamlib
        Hamlib.rig_set_debug(Hamlib.RIG_DEBUG_NONE)
        self.close()
        connection, device = self._connection, self._make(self._connection.model)
        if device.this is None:
            raise LinkError(f"Hamlib has no {connection.kind} model {connection.model}")
        self._device = device
        settings = [(self._path_setting, connection.address)] if connection.address else []
        if connection.baud:
            settings.append(("serial_speed", str(connection.baud)))
        for key, value in [*settings, *connection.settings]:
            device.set_conf(key, value)
            if device.error_status and key != "serial_speed":  # a network driver has no speed
                raise LinkError(f"Hamlib does not take the setting {plain(key)}={plain(value)}")
        try:
            self._call("open")
        except (RefusedError, LinkError) as error:
            raise LinkError(f"cannot open it: {error}") from None

    def _call(self, method: str, *arguments: Any) -> Any:
        """A failed call returns plausible garbage, so only its status can be believed."""
        if self._device is None:
            raise LinkError("it is not open")
        result = getattr(self._device, method)(*arguments)
        if code := -abs(self._device.error_status):
            failure = RefusedError if code in REFUSALS else LinkError
            raise failure(plain(self._hamlib.rigerror2(code)))
        return result

    def close(self) -> None:
        if self._device is not None:
            self._device.close()
        self._device = None


class HamlibRotator(_Driver):
    _path_setting = "rot_pathname"

    def _make(self, model: int) -> Any:
        return self._hamlib.Rot(model)

    def open(self, ask_limits: bool) -> dict[str, float]:
        self._open()
        limits = {
            k: getattr(self._device.state, k) for k in ("min_az", "max_az", "min_el", "max_el")
        }
        return {"model": self._connection.model, **limits}

    def read(self) -> list[float]:
        if self._device is not None and self._device.caps.get_position is None:
            raise RefusedError("this model cannot report its position")
        try:
            return list(self._call("get_position"))
        except RefusedError as error:  # some drivers call an answer they cannot parse invalid
            raise LinkError(f"it answers junk ({error})") from None

    def move(self, az_deg: float, el_deg: float) -> None:
        self._call("set_position", az_deg, el_deg)

    def stop(self) -> None:
        self._call("stop")


class HamlibRadio(_Driver):
    _path_setting = "rig_pathname"

    def _make(self, model: int) -> Any:
        return self._hamlib.Rig(model)

    def open(self) -> None:
        self._open()

    def tune(self, frequency_hz: float) -> None:
        self._call("set_freq", self._hamlib.RIG_VFO_CURR, frequency_hz)

    def frequency(self) -> float:
        return float(self._call("get_freq"))

    def strength(self) -> float:
        return float(self._call("get_level_i", self._hamlib.RIG_LEVEL_STRENGTH))
