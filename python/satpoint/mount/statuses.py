# SPDX-License-Identifier: GPL-3.0-or-later
"""What the controller says of itself."""

from ..geometry.pointing import Status
from .states import State
from .stop_watch import StopReply
from .supervisor import Supervisor

WAITING = Status("idle", "waiting for a fresh pointing")
NO_POINTING = Status("no_pointing", "no pointing is coming: check the tracker and its wire")
PARKED = Status("parked", "parked by command; send resume to track again")
PARKED_UNTIL_A_PASS = Status("parked", "parked until the next pass")
AT_A_GO_TO = Status("manual", "at a go-to position; send resume to track again")
OFF_TARGET = Status("off_target", "the target is outside the beam: slewing, or held by a limit")


def following(visible: bool, plan: str) -> Status:
    text = "following the target" if visible else "waiting where the target will rise"
    return Status("tracking", text, figures={"plan": plan})


def of_a_stop(supervisor: Supervisor, linked: bool, commanded: bool) -> Status:
    """The gravest thing that is true of a mount that has been told to stop.

    `stopped` is said only once the read-back, if there is one, has borne it out.
    """
    is_at_rest = supervisor.state is State.STOPPED
    if supervisor.stopping.is_runaway and not is_at_rest:
        text = (
            "the mount moves on after a stop, so it is told to stay; cut its power if it does not"
        )
        return Status("runaway", text, fault=True)
    if fault := supervisor.fault:
        text = f"the mount's {fault.text}; it is stopped until you send resume"
        return Status("stalled", text, fault=True)
    if axis := supervisor.estimator.untrusted_axis:
        text = (
            f"the {axis} readings cannot be believed, so the mount is stopped until they can; "
            "check the sensor and its wiring, or send resume if the mount has really been moved"
        )
        return Status("sensor_fault", text, fault=True)
    if supervisor.stopping.reply is StopReply.REFUSED:
        text = "the controller refuses to stop; a mount that is seen to move is told to stay"
        return Status("refused", text, fault=True)
    if not commanded:
        return Status("holding", "holding still, as the tracker asks")
    if not linked:
        return Status("stopping", "the stop is pending: it goes out as soon as there is a link")
    if not is_at_rest:
        return Status("stopping", "the stop is pending until the mount is seen to be at rest")
    return Status("stopped", "stopped by command; send resume to track again")
