# SPDX-License-Identifier: GPL-3.0-or-later
"""Sees a stop through without a control loop, for the driver process and for `measure`."""

from collections.abc import Callable
from typing import Protocol

from ..mount.mechanics import Angles
from ..mount.states import State
from ..mount.supervisor import Order, Supervisor
from .errors import LinkError, RefusedError, SilenceError

_POLL_S = 0.1
_LONGEST_S = 12.0  # a SatNOGS rotator needs 6 s to brake, come back and be seen at rest
_MOST_FAILED_READS = 3


class ClockedRotator(Protocol):
    def now_s(self) -> float: ...
    def wait(self, seconds: float) -> None: ...
    def read(self) -> Angles | None: ...
    def move(self, goal: Angles) -> None: ...
    def stop(self) -> bool: ...


def _send(order: Order, rotator: ClockedRotator, supervisor: Supervisor) -> None:
    """Send an order, and tell the supervisor how it was received."""
    try:
        if order == "stop":
            if not rotator.stop():
                supervisor.note_unanswered_stop()
        elif order:
            rotator.move(order)
    except RefusedError:
        supervisor.note_refusal()
    except LinkError:
        pass  # the readings show whether it got through, and it is sent again if not


def watch_until(
    is_done: Callable[[], bool], rotator: ClockedRotator, supervisor: Supervisor
) -> None:
    """Read the rotator and send what its stop needs, until that is done or cannot be seen."""
    deadline_s = rotator.now_s() + _LONGEST_S
    failed_reads = 0
    while True:
        _send(supervisor.stop_order(rotator.now_s()), rotator, supervisor)
        if is_done() or rotator.now_s() > deadline_s or failed_reads >= _MOST_FAILED_READS:
            return
        rotator.wait(_POLL_S)
        try:
            reading = rotator.read()
        except (SilenceError, RefusedError):
            return
        except LinkError:
            failed_reads += 1
            continue
        if reading is None:
            return
        supervisor.observe(rotator.now_s(), reading)


def see_stop_through(rotator: ClockedRotator, supervisor: Supervisor) -> bool:
    """Carry on with the supervisor's stop. Returns whether the mount was seen to come to rest."""
    watch_until(lambda: supervisor.state is State.STOPPED, rotator, supervisor)
    return supervisor.state is State.STOPPED
