# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a client's angles choose a cable turn and a flip, or are only a direction."""

from ..geometry.angles import wrap180
from ..geometry.pointing import Position
from ..mount.mount import Angles
from ..mount.preference import is_jump
from .requests import in_the_terms_of

_BEARING_RANGES = ((0.0, 360.0), (-180.0, 180.0))  # Gpredict can be set to either


class ClientTerms:
    """One client's way of giving angles, as its requests have shown it.

    A request with azimuth from 0 to 360 and elevation up to 90 is plain. A client that has sent
    any other chooses its turn and flip, and from then on its plain requests are choices too.
    """

    def __init__(self) -> None:
        self.request: Angles | None = None  # the last, as it was sent
        self._chooses = False
        self._unwrap_deg = 0.0  # the whole turns by which this target's bearings have wrapped

    def add(self, az_deg: float, el_deg: float) -> None:
        """Takes the client's next request."""
        before = self.request
        self.request = az_deg, el_deg
        if before and (wrap_deg := _wrap_deg(before, self.request)):
            # A step from 359 to 1 is no order to unwind. It shows that the client sends bearings.
            self._unwrap_deg += wrap_deg
            self._chooses = False
        elif before and is_jump(before, self.request):
            self._unwrap_deg = 0.0
        if not (0 <= az_deg <= 360 and el_deg <= 90):
            self._chooses = True

    @property
    def preferred(self) -> Angles | None:
        """The last request in its turn and flip, if the client chooses them."""
        if self.request is None or not self._chooses:
            return None
        return self.request[0] + self._unwrap_deg, self.request[1]

    def express(self, direction: Angles, position: Position | None, heading_deg: float) -> Angles:
        """The antenna's direction as this client expects it.

        A client whose choice is kept is told the turn and flip that the mount is really in, so
        that it can see an unwinding. Any other is answered in the turn and flip of its request.
        """
        preferred = self.preferred
        if preferred is None or position is None or _has_declined(position, preferred):
            return in_the_terms_of(self.request, *direction)
        if position.mount_az is None or position.mount_el is None:
            return in_the_terms_of(self.request, *direction)
        mount_az = position.mount_az - position.az_offset + wrap180(heading_deg)
        az, el = in_the_terms_of((mount_az, position.mount_el - position.el_offset), *direction)
        return az - self._unwrap_deg, el


def _wrap_deg(before: Angles, after: Angles) -> float:
    """The turn that a bearing lost by passing the end of its range, or else 0."""
    azimuths = before[0], after[0]
    if not any(low <= min(azimuths) and max(azimuths) <= high for low, high in _BEARING_RANGES):
        return 0.0
    wrap_deg = 360.0 * round((before[0] - after[0]) / 360)
    return 0.0 if is_jump(before, (after[0] + wrap_deg, after[1])) else wrap_deg


def _has_declined(position: Position, preferred: Angles) -> bool:
    """A position can be older than the request, so it says which preference was declined."""
    if position.declined_az is None or position.declined_el is None:
        return False
    return not is_jump((position.declined_az, position.declined_el), preferred)
