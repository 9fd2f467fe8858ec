# SPDX-License-Identifier: GPL-3.0-or-later
"""A rotator behind Hamlib: learns what its driver can do, and checks all that passes."""

from ..inputs.errors import InputError
from ..mount.mount import Angles, Mount
from .connection import Connection
from .errors import LinkError, RefusedError
from .remote import Remote

_GS232_MODELS = range(601, 613)
_PLAUSIBLE_AZ, _PLAUSIBLE_EL = (-720.0, 810.0), (-90.0, 270.0)


class Rotator:
    def __init__(
        self, connection: Connection, mount: Mount, read_back: bool, commands: bool = True
    ) -> None:
        """With `commands` off it only looks, and does not even stop the motors as it closes."""
        self._remote = Remote(connection, stop_at_exit=commands)
        self._configured = self.mount = mount
        self._read_back_wanted = self.reads_back = read_back
        self._driver_el = mount.el_range
        self._has_reported = False

    def open(self) -> None:
        """Afterwards `mount` is narrowed to what the driver can really do."""
        mount = self.mount = self._configured
        (az_low, az_high), (el_low, el_high) = mount.az_range, mount.el_range
        unusual = az_low < 0 or az_high > 360 or el_low < 0 or el_high > 90 or mount.azimuth_only
        driver = self._remote.open(unusual)
        self.reads_back = self._read_back_wanted
        if not driver or driver["min_az"] == driver["max_az"] == driver["max_el"]:
            return
        # GS-232 adds 360 to a negative azimuth, whatever limits Hamlib claims for it.
        gs232 = driver["model"] in _GS232_MODELS
        az_range = (max(driver["min_az"], 0.0) if gs232 else driver["min_az"], driver["max_az"])
        self._driver_el = (driver["min_el"], driver["max_el"])
        try:
            self.mount = mount.narrowed(az_range, self._driver_el, 1.0 if gs232 else 0.0)
        except InputError as error:
            raise LinkError(str(error)) from None

    def read(self) -> Angles | None:
        if not self.reads_back:
            return None
        try:
            az, el = self._remote.call("read")
        except RefusedError as error:
            if self._has_reported:
                raise LinkError(f"it no longer reports its position ({error})") from None
            self.reads_back = False
            return None
        if self.mount.azimuth_only:
            el = self.mount.el_range[0]
        if not (
            _PLAUSIBLE_AZ[0] <= az <= _PLAUSIBLE_AZ[1]
            and _PLAUSIBLE_EL[0] <= el <= _PLAUSIBLE_EL[1]
        ):
            raise LinkError(f"it reports an impossible position, {az:g},{el:g}")
        self._has_reported = True
        return round(az, 4) + 0.0, round(el, 4) + 0.0  # Hamlib's floats are single precision

    def move(self, az_deg: float, el_deg: float) -> None:
        # The controller has checked already. This stands between a bug there and the mast.
        if not (self.mount.allows((az_deg, el_deg)) and self._configured.allows((az_deg, el_deg))):
            raise RefusedError("it is outside the limits")
        if self.mount.azimuth_only:
            el_deg = min(max(el_deg, self._driver_el[0]), self._driver_el[1])
        self._remote.call("move", az_deg, el_deg)

    def stop(self) -> None:
        self._remote.call("stop")

    def close(self) -> None:
        self._remote.close()
