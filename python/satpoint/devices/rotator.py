# SPDX-License-Identifier: GPL-3.0-or-later
"""A rotator behind Hamlib: learns what its driver can do, and checks all that passes."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from ..inputs.errors import InputError
from ..mount.mount import Angles, Mount
from ..settings.connection import Connection
from .claim import Claim
from .drivers import Driver
from .errors import LinkError, RefusedError
from .identity import rotator_keys
from .interruption import InterruptionError
from .remote import Remote

_PLAUSIBLE_AZ, _PLAUSIBLE_EL = (-720.0, 810.0), (-90.0, 360.0)


class Rotator:
    def __init__(
        self, connection: Connection, mount: Mount, read_back: bool, commands: bool = True
    ) -> None:
        """With `commands` off it only looks, and does not even stop the motors as it closes."""
        # A controller that homes answers late once, which must not be taken for a slow link.
        may_be_slow = not mount.profile.homing_s
        self._remote = Remote(connection, stop_at_exit=commands, may_be_slow=may_be_slow)
        self._connection = connection
        self._claim = Claim()
        self._remote.inherited = lambda: self._claim.descriptors
        # rotctld can answer an onlooker, but a second opening of a serial port disturbs the first.
        self._is_exclusive = commands or bool(connection.model)
        self._configured = self.mount = self.usable = mount
        self._read_back_wanted = self.reads_back = read_back
        self._driver: Driver | None = None
        self.has_reported = False
        self._is_fenced = False  # the driver process knows the limits, so opening is complete
        self._was_interrupted = False  # in the last call, which left the port open

    def give_way_to(self, urgent: Callable[[], bool]) -> None:
        """A call that drags on, other than a stop, is abandoned once this is true."""
        self._remote.urgent = urgent

    def open(self, port_is_open: bool = False) -> None:
        """Afterwards `usable` is what the driver leaves of the mount, and `mount` what is sent."""
        if not port_is_open:
            self.open_port()
        if self._was_interrupted and self._is_fenced:
            self._was_interrupted = False
            return
        driver = Driver.of(self._call("describe", is_an_answer=False))
        self.reads_back = self._read_back_wanted
        # A server that is too slow to describe itself this time has not changed its habits.
        if self._driver is None or (driver != self._driver and driver.model):
            self._narrow(lambda: driver.leaves(self._configured), driver)
        self._fence_the_child()

    def adjust(self, mount: Mount) -> None:
        """Takes its offsets and its beam. The floor moves with the elevation offset."""
        self._configured, usable = mount, self.usable
        self._narrow(lambda: usable.aimed_like(mount), self._driver or Driver())
        self._fence_the_child()

    def _fence_the_child(self) -> None:
        self._call("keep_within", asdict(self.mount.mechanics), is_an_answer=False)
        self._is_fenced = True

    def open_port(self) -> None:
        """Enough for a stop. After an InterruptionError the port is left as it is."""
        if not (self._was_interrupted and self._remote.is_running):
            self._was_interrupted = False
            self._is_fenced = False
            self.claim()
            self._remote.open()

    def claim(self) -> None:
        """Reserves the rotator until `close`, without touching it. Opening it does this too.

        Raises InUseError if another gr-satpoint has it. The address is looked up afresh each time,
        because a device that has been plugged in again may have a new number.
        """
        if not self._is_exclusive:
            return
        held = self._claim.keys
        try:
            self._claim.take(rotator_keys(self._connection), self._remote.urgent)
        except LinkError:
            self._remote.disown()
            self._claim.release()
            raise
        if self._claim.keys != held:  # a running driver process has inherited the old locks
            self._remote.kill()

    def _call(self, method: str, *arguments: Any, is_an_answer: bool = True) -> Any:
        self._was_interrupted = False
        try:
            return self._remote.call(method, *arguments, is_an_answer=is_an_answer)
        except InterruptionError:
            self._was_interrupted = True
            raise

    def _narrow(self, usable: Callable[[], Mount], driver: Driver) -> None:
        try:
            self.usable = usable()
            self.mount, self._driver = driver.unroundable(self.usable), driver
        except InputError as error:
            raise LinkError(str(error)) from None

    def read(self) -> Angles | None:
        if not self.reads_back:
            if self._remote.has_notices:  # with a steady goal, no other call would collect them
                self._fence_the_child()
            return None
        try:
            az, el = self._call("read")
        except RefusedError as error:
            if self.has_reported:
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
        self.has_reported = True
        return round(az, 4) + 0.0, round(el, 4) + 0.0  # Hamlib's floats are single precision

    def move(self, az_deg: float, el_deg: float) -> None:
        """A refusal that bears out the driver's claimed limits narrows `mount` to them."""
        # The controller has checked already. This stands between a bug there and the mast.
        if not self.mount.allows((az_deg, el_deg)):
            raise RefusedError("it is outside the limits")
        driver = self._driver or Driver()
        sent = driver.on_the_wire(self.mount, (az_deg, el_deg))
        try:
            self._call("move", (az_deg, el_deg), sent)
        except RefusedError:
            self._narrow(lambda: driver.borne_out(self.usable, sent), driver)
            raise

    def stop(self) -> bool:
        """Returns whether the controller answered. Some do not know the command."""
        return bool(self._remote.call("stop"))

    def close(self, stopped: bool = False) -> None:
        """Stops the motors, unless the caller has seen that they are `stopped`."""
        try:
            self._remote.close(stopped)
        finally:
            self._claim.release()
