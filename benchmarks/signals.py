# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals of unit power at 0 Hz, noise to put them in, and what Signal Strength makes of them."""

import numpy as np
import pmt
from gnuradio import blocks, gr, satpoint
from gnuradio.satpoint.geometry.angles import Array
from gnuradio.satpoint.simulation.modulation import ShapedPsk, TextFsk

READING_S = 0.2
TEXT = "CQ CQ de N0CALL, battery 7.4 V, panel 21 C, all is well on board"
NOISE_SHAPES = {  # shares of the sample rate, and the gain at each in dB
    "white": ([0], [0]),
    "slope": ([-0.5, 0.5], [-6, 6]),
    "filter": ([-0.42, -0.38, 0.38, 0.42], [-60, 0, 0, -60]),
    "droop": ([-0.5, -0.3, -0.1, 0.1, 0.3, 0.5], [-12, -3, 0, 0, -3, -12]),
}


class Scene:
    """A stream of some readings, in which the noise in the channel has unit power."""

    def __init__(self, rate: float, bandwidth_hz: float, readings: int, seed: int = 0) -> None:
        self.rate, self.bandwidth_hz, self.readings = rate, bandwidth_hz, readings
        self.random = np.random.default_rng(seed)
        self.index = np.arange(round(rate * READING_S) * readings)
        self.times = self.index / rate

    def noise(self) -> Array:
        parts = self.random.standard_normal(2 * len(self.index), np.float32)
        return parts.view(np.complex64) * (self.rate / (self.bandwidth_hz or self.rate) / 2) ** 0.5

    def shaped_noise(self, shares: Array, gains_db: Array) -> Array:
        """Through a filter with those gains at those shares of the sample rate."""
        gain_db = np.interp(np.fft.fftfreq(len(self.index)), shares, gains_db)
        return np.fft.ifft(np.fft.fft(self.noise()) * 10 ** (gain_db / 20))

    def at(self, offset_hz: float | Array, snr_db: float, signal: float | Array = 1.0) -> Array:
        return signal * 10 ** (snr_db / 20) * np.exp(2j * np.pi * offset_hz * self.times)

    def spurs(self, spacing_hz: float, snr_db: float) -> Array:
        """A comb across the stream, as a switching supply makes. `snr_db` is that of each line."""
        period = round(self.rate / spacing_hz)
        return (self.index % period == 0) * period * 10 ** (snr_db / 20)

    def keyed(self, on_s: float, period_s: float) -> Array:
        return self.times % period_s < on_s

    def packets(self, ax25: bool = False, on_s: float = 0.0, period_s: float = 1e9) -> Array:
        """The Link Simulator's."""
        sender = TextFsk(self.rate, TEXT, on_s, ax25)
        into_burst = self.index % round(period_s * self.rate)
        return sender.baseband(self.index, into_burst) * self.keyed(on_s or 1e9, period_s)

    def psk(self, baud: float) -> Array:
        return ShapedPsk(self.rate, baud).baseband(self.index, self.index)

    def gfsk(self, baud: float, index: float = 0.5, ones: float = 0.5) -> Array:
        """With a BT of 0.5."""
        symbols = np.arange(-round(2 * self.rate / baud), round(2 * self.rate / baud) + 1)
        pulse = np.exp(-0.5 * (symbols * baud / self.rate / 0.265) ** 2)
        levels = np.convolve(2.0 * self._bits(baud, ones) - 1, pulse / pulse.sum(), "same")
        return np.exp(1j * self._phase(levels * index * baud / 2))

    def afsk(self) -> Array:
        """Bell 202 on FM, with a deviation of 3 kHz."""
        audio = np.sin(self._phase(np.where(self._bits(1200, 0.6), 1200.0, 2200.0)))
        return np.exp(1j * self._phase(3000 * audio))

    def _bits(self, baud: float, ones: float) -> Array:
        number = (self.times * baud).astype(int)
        return (self.random.random(number[-1] + 1) < ones)[number]

    def _phase(self, frequency_hz: Array) -> Array:
        return 2 * np.pi * np.cumsum(frequency_hz) / self.rate

    def meter(self, offset_hz: float = 0.0, search_hz: float = 0.0) -> gr.sync_block:
        return satpoint.signal_strength(
            self.rate, READING_S, offset_hz, self.bandwidth_hz, 0.0, search=search_hz
        )

    def read(self, samples: Array, offset_hz: float = 0.0, search_hz: float = 0.0) -> list[dict]:
        return read(self.meter(offset_hz, search_hz), samples)


def read(meter: gr.sync_block, samples: Array) -> list[dict]:
    """Every `strength` that the samples make."""
    graph, store = gr.top_block(), blocks.message_debug()
    source = _Source(samples)  # must outlive the run
    graph.connect(source, meter)
    graph.msg_connect(meter, "strength", store, "store")
    graph.run()
    return [pmt.to_python(pmt.car(store.get_message(i))) for i in range(store.num_messages())]


def errors_hz(readings: list[dict], true_hz: float | Array) -> Array:
    """NaN where `offset_hz` is left out."""
    return np.array([each.get("offset_hz", np.nan) for each in readings]) - true_hz


class _Source(gr.sync_block):
    """Far quicker to fill than a vector source."""

    def __init__(self, samples: Array) -> None:
        super().__init__("samples", None, [np.complex64])
        self._left = samples

    def work(self, _: list[Array], outputs: list[Array]) -> int:
        taken, self._left = np.split(self._left, [len(outputs[0])])
        outputs[0][: len(taken)] = taken
        return len(taken) or -1
