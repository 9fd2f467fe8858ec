# SPDX-License-Identifier: GPL-3.0-or-later
"""Flies a simulated mount through a pass and records how far off it was."""

from dataclasses import dataclass

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, separation_deg
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.controller import Controller
from gnuradio.satpoint.mount.mount import Angles, Mount
from gnuradio.satpoint.simulation.rotator import SimulatedRotator

from benchmarks.control_laws import Chaser
from benchmarks.ticks import TICK_S, ticks


@dataclass
class Flight:
    times: Array
    target: Array  # rows azimuth and elevation
    angles: Array  # of the antenna, beyond any play
    commands: list[Angles]
    starts: int  # of both motors, from the rise on

    @property
    def error_deg(self) -> Array:
        return separation_deg(*self.angles, *self.target)


def fly_controller(path: Path, mount: Mount, rotator: SimulatedRotator | None = None) -> Flight:
    """The rotator block's whole control loop, given time to get in place before the rise."""
    rotator = rotator or SimulatedRotator(mount)
    controller = Controller(mount, lambda _: None)
    commands, flown = [], []

    def tick(time: float, az: float, el: float, seconds: float) -> None:
        controller.point(Pointing(az, el, time, path=path, visible=time >= path.start))
        order = controller.step(time, rotator.read(), rotator.elapsed_s)
        if order == "stop":
            rotator.stop()
        elif order:
            commands.append(order)
            rotator.move(*order)
        rotator.advance(seconds)

    for time in path.start + np.arange(-np.ceil(mount.longest_slew_s) - 5, 0):
        tick(time, path.az[0], path.el[0], 1.0)
    times, target = ticks(path)
    starts_before = rotator.starts
    for time, (az, el) in zip(times.tolist(), target.T.tolist(), strict=True):
        flown.append(rotator.antenna)
        tick(time, az, el, TICK_S)
    return Flight(times, target, np.array(flown).T, commands, rotator.starts - starts_before)


def fly_chaser(path: Path, mount: Mount, chaser: Chaser, every_tick: bool = True) -> Flight:
    """Starts in place. Recording only the chaser's own cycles is faster, and moves the same."""
    commands, flown = [mount.legal(chaser.start)], []
    rotator = SimulatedRotator(mount, commands[0])
    times, target = ticks(path)
    cycle = round(chaser.cycle_s / TICK_S)
    stride = 1 if every_tick else cycle
    for tick in range(0, len(times), stride):
        wanted = None if tick % cycle else chaser.command(tick, rotator.read())
        if wanted and (order := mount.legal(wanted)) != commands[-1]:
            commands.append(order)
            rotator.move(*order)
        flown.append(rotator.antenna)
        rotator.advance(stride * TICK_S)
    return Flight(times[::stride], target[:, ::stride], np.array(flown).T, commands, rotator.starts)
