# SPDX-License-Identifier: GPL-3.0-or-later
"""The supervisor's state machine. docs/supervision.md draws this table."""

from enum import Enum


class State(Enum):
    IDLE = "idle"  # the mount is at its goal, or has none
    UNCONFIRMED = "unconfirmed"  # a goal has been sent, and no motion has confirmed it
    MOVING = "moving"
    CHECKING_TURN = "checking turn"  # a short move tells a wrong cable turn from a reversed motor
    STOPPING = "stopping"  # a stop has been ordered, and rest has not confirmed it
    HOLDING = "holding"  # the stop had no effect, so the mount has been sent to where it is
    STOPPED = "stopped"


class Event(Enum):
    GOAL_SENT = "goal sent"
    PROGRESS = "progress"
    ARRIVAL = "arrival"
    WRONG_TURN = "wrong turn"
    STOP = "stop"
    NO_EFFECT = "no effect"
    REST = "rest"
    RESUME = "resume"


# An event that is not listed for a state changes nothing.
TRANSITIONS: dict[State, dict[Event, State]] = {
    State.IDLE: {
        Event.GOAL_SENT: State.UNCONFIRMED,
        Event.WRONG_TURN: State.CHECKING_TURN,
        Event.STOP: State.STOPPING,
    },
    State.UNCONFIRMED: {
        Event.PROGRESS: State.MOVING,
        Event.ARRIVAL: State.IDLE,
        Event.WRONG_TURN: State.CHECKING_TURN,
        Event.STOP: State.STOPPING,
    },
    State.MOVING: {
        Event.GOAL_SENT: State.UNCONFIRMED,
        Event.ARRIVAL: State.IDLE,
        Event.WRONG_TURN: State.CHECKING_TURN,
        Event.STOP: State.STOPPING,
    },
    State.CHECKING_TURN: {
        Event.PROGRESS: State.MOVING,
        Event.STOP: State.STOPPING,
    },
    State.STOPPING: {
        Event.NO_EFFECT: State.HOLDING,
        Event.REST: State.STOPPED,
        Event.RESUME: State.IDLE,
    },
    State.HOLDING: {
        Event.STOP: State.STOPPING,
        Event.REST: State.STOPPED,
        Event.RESUME: State.IDLE,
    },
    State.STOPPED: {
        Event.STOP: State.STOPPING,
        Event.RESUME: State.IDLE,
    },
}

STOP_STATES = frozenset({State.STOPPING, State.HOLDING, State.STOPPED})
