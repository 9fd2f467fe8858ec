# SPDX-License-Identifier: GPL-3.0-or-later
"""The driver process's own stop, against a controller that has no stop command."""

from dataclasses import asdict

import pytest
from gnuradio.satpoint.devices.errors import RefusedError
from gnuradio.satpoint.devices.last_stop import LastStop
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.presets import PRESETS


class DriverWithNoStop:
    def __init__(self, reading):
        self.reading = reading
        self.moves = []

    def stop(self):
        raise RefusedError("not implemented")

    def read(self):
        return list(self.reading)

    def move(self, az, el):
        self.moves.append((az, el))


def holds(mount, goal, reading):
    driver = DriverWithNoStop(reading)
    last_stop = LastStop(armed=True)
    last_stop.keep_within(asdict(mount.mechanics))
    last_stop.note_move(goal, goal)
    last_stop.make(driver)
    return driver.moves


def test_the_hold_is_on_the_turn_that_the_mount_was_sent_along():
    assert holds(Mount((0, 450)), goal=(440, 20), reading=(30, 20)) == [(390, 20)]


@pytest.mark.parametrize(("reading", "hold"), [((100, 20), (90, 20)), ((60, 2), (60, 10))])
def test_the_hold_is_within_the_limits_when_the_mount_is_not(reading, hold):
    assert holds(Mount((0, 90), floor=10), goal=(20, 40), reading=reading) == [hold]


def test_a_controller_that_takes_bearings_is_held_at_one():
    assert holds(PRESETS["k3ng"], goal=(500, 20), reading=(40, 20)) == [(40, 20)]


def test_a_mount_that_has_all_but_arrived_is_left_alone():
    assert holds(Mount(), goal=(100, 20), reading=(97, 20)) == []
