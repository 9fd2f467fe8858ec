# SPDX-License-Identifier: GPL-3.0-or-later
"""What the simulated satellite sends: a bare carrier, or a text over and over in 2-FSK."""

import numpy as np

from ..geometry.angles import Array
from ..inputs.errors import InputError

BAUD = 1200.0
DEVIATION_HZ = 1200.0
SYNC_WORD = bytes.fromhex("1acffc1d")  # CCSDS's attached sync marker
_PREAMBLE = b"\x55" * 24
_LONGEST_TEXT = 1000


class Transmitter:
    """A frame is a preamble, the sync word, the length twice, and the text.

    That is the layout which GNU Radio's Correlate Access Code - Tag Stream takes apart.
    """

    def __init__(self, samp_rate: float, text: str = "") -> None:
        payload = text.encode()
        if payload and (samp_rate < 4 * BAUD or len(payload) > _LONGEST_TEXT):
            raise InputError(
                f"a message needs a sample rate of {4 * BAUD:g} or more, and at most "
                f"{_LONGEST_TEXT} bytes"
            )
        frame = _PREAMBLE + SYNC_WORD + 2 * len(payload).to_bytes(2, "big") + payload
        bits = np.unpackbits(np.frombuffer(frame, np.uint8))
        self._symbols_hz = DEVIATION_HZ * (2.0 * bits - 1.0) if payload else None
        self._symbols_per_sample = BAUD / samp_rate
        self._sent = 0

    def deviation_hz(self, count: int) -> Array:
        """The frequency offset of each of the next samples."""
        if self._symbols_hz is None:
            return 0.0
        symbols = ((self._sent + np.arange(count)) * self._symbols_per_sample).astype(np.int64)
        self._sent += count
        return self._symbols_hz[symbols % len(self._symbols_hz)]
