# SPDX-License-Identifier: GPL-3.0-or-later
"""Hamlib's own drivers, through its Python bindings. Calls hold the GIL, so I/O is the child's."""

import contextlib
from typing import Any

from ..inputs.errors import InputError, plain
from ..settings.connection import Connection
from .adaptive_timeout import USUAL_S
from .errors import REFUSALS, TIMED_OUT, LinkError, RefusedError, SilenceError

_BAD_CONFIGURATION = -2  # Hamlib's RIG_ECONF


def make_device(connection: Connection) -> tuple[Any, Any]:
    """The bindings and an unopened device. It does no I/O, so the parent can check a model."""
    try:
        import Hamlib
    except ImportError:
        raise InputError("Hamlib's Python bindings are missing (Debian: python3-hamlib)") from None
    Hamlib.rig_set_debug(Hamlib.RIG_DEBUG_NONE)
    make, lister = (
        (Hamlib.Rot, "rotctl") if connection.kind == "rotator" else (Hamlib.Rig, "rigctl")
    )
    device = make(connection.model)
    if device.this is None:
        raise InputError(
            f"Hamlib has no {connection.kind} model {connection.model}; {lister} -l lists them"
        )
    return Hamlib, device


class _Driver:
    _path_setting = ""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._device: Any = None
        self._hamlib: Any = None
        self._usual: tuple[int, int] = (0, 0)  # the driver's timeout in ms, and its retries
        self._waits = (0, 0)

    def wait_up_to(self, seconds: float) -> None:
        """The driver's own timeout stands until it proves too short, or the user sets one."""
        if self._device is None or "timeout" in dict(self._connection.settings):
            return
        own = seconds == USUAL_S and not self._connection.timeout_s
        waits = self._usual if own else (round(900 * seconds), 0)
        if waits != self._waits:
            self._waits = waits
            for key, value in zip(("timeout", "retry"), waits, strict=True):
                self._device.set_conf(key, str(value))

    def open(self) -> None:
        self.close()
        connection = self._connection
        self._hamlib, device = make_device(connection)
        self._device = device
        self._usual = self._waits = device.caps.timeout, device.caps.retry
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
            if device.error_status == _BAD_CONFIGURATION and not connection.baud:
                usual = device.caps.serial_rate_max  # as for the SPID MD-01, where it is 460800
                raise LinkError(f"Hamlib cannot open it at {usual} baud; give --baud") from None
            raise LinkError(f"cannot open it: {error}") from None

    def _call(self, method: str, *arguments: Any) -> Any:
        """A failed call returns plausible garbage, so only its status can be believed."""
        if self._device is None:
            raise LinkError("it is not open")
        result = getattr(self._device, method)(*arguments)
        if code := -abs(self._device.error_status):
            lost = SilenceError if code == TIMED_OUT else LinkError
            failure = RefusedError if code in REFUSALS else lost
            raise failure(self._reason(code))
        return result

    def _reason(self, code: int) -> str:
        """Older Hamlibs have only `rigerror`, which may add lines of their log to the reason."""
        describe = getattr(self._hamlib, "rigerror2", None) or self._hamlib.rigerror
        return plain(describe(code).partition("\n")[0])

    def close(self) -> None:
        if self._device is not None:
            self._device.close()
        self._device = None


class HamlibRotator(_Driver):
    _path_setting = "rot_pathname"

    def describe(self) -> dict[str, float]:
        keys = ("min_az", "max_az", "min_el", "max_el", "south_zero")
        state = {key: getattr(self._device.state, key) for key in keys}
        return {"model": self._connection.model, **state}

    def read(self) -> list[float]:
        if self._device is not None and self._device.caps.get_position is None:
            raise RefusedError("this model cannot report its position")
        try:
            return list(self._call("get_position"))
        except RefusedError as error:  # some drivers call an answer they cannot parse invalid
            raise LinkError(f"it answers junk ({error})") from None

    def move(self, az_deg: float, el_deg: float) -> None:
        self._call("set_position", az_deg, el_deg)

    def stop(self) -> bool:
        self._call("stop")
        return True


class HamlibRadio(_Driver):
    _path_setting = "rig_pathname"

    _tx = "currVFO"

    def _vfo(self, name: str) -> int:
        return int(self._hamlib.rig_parse_vfo(name))

    def split(self, rx: str, tx: str) -> None:
        self._tx = tx
        with contextlib.suppress(RefusedError):  # some radios have no VFO to select
            self._call("set_vfo", self._vfo(rx))
        self._call("set_split_vfo", self._hamlib.RIG_SPLIT_ON, self._vfo(tx))

    def tune(self, frequency_hz: float) -> None:
        self._call("set_freq", self._hamlib.RIG_VFO_CURR, frequency_hz)

    def tune_uplink(self, frequency_hz: float) -> None:
        self._call("set_split_freq", self._vfo(self._tx), frequency_hz)

    def mode(self, name: str) -> None:
        self._call("set_mode", self._hamlib.rig_parse_mode(name), 0)

    def uplink_mode(self, name: str) -> None:
        self._call("set_split_mode", self._hamlib.rig_parse_mode(name), 0, self._vfo(self._tx))

    def tone(self, tone_hz: float) -> None:
        if tone_hz:
            self._call("set_ctcss_tone", self._vfo(self._tx), round(10 * tone_hz))
        self._call("set_func", self._hamlib.RIG_FUNC_TONE, int(bool(tone_hz)), self._vfo(self._tx))

    def frequency(self) -> float:
        return float(self._call("get_freq"))

    def strength(self) -> float:
        return float(self._call("get_level_i", self._hamlib.RIG_LEVEL_STRENGTH))
