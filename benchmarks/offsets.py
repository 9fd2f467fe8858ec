# SPDX-License-Identifier: GPL-3.0-or-later
"""How well Signal Strength places a signal, and how often it places one in noise."""

from collections.abc import Callable, Iterator

import numpy as np
from gnuradio.satpoint.geometry.angles import Array

from benchmarks.report import print_table
from benchmarks.signals import NOISE_SHAPES, Scene, errors_hz

Row = tuple[str, ...]

_WRONG_HZ = 250
_SIGNALS: dict[str, Callable[[Scene], Array]] = {
    "Link Simulator's text": lambda scene: scene.packets(),
    "its AX.25": lambda scene: scene.packets(ax25=True),
    "its text, in 0.25 s packets": lambda scene: scene.packets(False, 0.25, 0.437),
    "its AX.25, in 0.25 s packets": lambda scene: scene.packets(True, 0.25, 0.437),
    "QPSK, 1200 baud": lambda scene: scene.psk(1200),
    "QPSK, 9600 baud": lambda scene: scene.psk(9600),
    "GMSK, 1200 baud": lambda scene: scene.gfsk(1200),
    "GMSK, 4800 baud": lambda scene: scene.gfsk(4800),
    "GMSK, 9600 baud": lambda scene: scene.gfsk(9600),
    "GMSK, 9600 baud, in 0.25 s packets": lambda scene: scene.gfsk(9600) * scene.keyed(0.25, 0.437),
    "GMSK, 1200 baud, 40% ones": lambda scene: scene.gfsk(1200, ones=0.4),
    "GMSK, 9600 baud, 40% ones": lambda scene: scene.gfsk(9600, ones=0.4),
    "GFSK, 4800 baud, index 1, 40% ones": lambda scene: scene.gfsk(4800, 1, 0.4),
    "AFSK on FM": lambda scene: scene.afsk(),
    "AFSK on FM, in 0.25 s packets": lambda scene: scene.afsk() * scene.keyed(0.25, 0.437),
}


def _score(errors: Array) -> str:
    found = errors[~np.isnan(errors)]
    if not len(found):
        return "left out"
    share, wrong = len(found) / len(errors), np.sum(np.abs(found) > _WRONG_HZ)
    notes = [f"{share:.0%} placed"] * (share < 1) + [f"{wrong} wrong"] * bool(wrong)
    return f"{np.sqrt(np.mean(found**2)):.1f}" + (f" ({', '.join(notes)})" if notes else "")


def carriers() -> Iterator[Row]:
    for rate, bandwidth_hz, readings in [
        (48e3, 500, 100),
        (48e3, 15e3, 100),
        (48e3, 0, 100),
        (2.4e6, 500, 20),
        (2.4e6, 50e3, 20),
        (2.4e6, 0, 20),
    ]:
        scene = Scene(rate, bandwidth_hz, readings)
        noise, carrier = scene.noise(), scene.at(77, 10)
        into_s = scene.times % 0.2 - 0.1
        burst_at_s = scene.random.uniform(-0.085, 0.085, readings).repeat(len(noise) // readings)
        gains = (
            1,
            np.abs(into_s - burst_at_s) < 0.015,
            scene.keyed(0.06, 0.13),
            np.exp(1j * np.pi * 200 * into_s**2),
        )
        scores = (_score(errors_hz(scene.read(noise + carrier * gain), 77)) for gain in gains)
        yield f"{rate / 1e3:g} kHz, {f'{bandwidth_hz:g} Hz' if bandwidth_hz else 'none'}", *scores


def modulated() -> Iterator[Row]:
    scene = Scene(48e3, 15e3, 200)
    noise = scene.noise()
    for name, make in _SIGNALS.items():
        signal = make(scene)
        heard = np.abs(signal).reshape(scene.readings, -1).any(axis=1)
        readings = (scene.read(noise + scene.at(1234, snr_db, signal)) for snr_db in (3, 10, 20))
        yield name, *(_score(errors_hz(each, 1234)[heard]) for each in readings)


def false_alarms() -> Iterator[Row]:
    for name, shape in NOISE_SHAPES.items():
        alarms = readings = 0
        for seed in range(10):
            noise = Scene(48e3, 0, 200, seed).shaped_noise(*shape)
            for bandwidth_hz in (0, 500, 3e3, 15e3):
                found = Scene(48e3, bandwidth_hz, 0).read(noise, search_hz=np.inf)
                alarms += sum("offset_hz" in each for each in found)
                readings += len(found)
        yield name, f"{alarms} of {readings}"


def main() -> None:
    print_table(("rate, channel", "steady", "30 ms bursts", "Morse", "200 Hz/s"), carriers())
    print_table(("signal", "3 dB", "10 dB", "20 dB"), modulated())
    print_table(("noise", "false alarms"), false_alarms())


if __name__ == "__main__":
    main()
