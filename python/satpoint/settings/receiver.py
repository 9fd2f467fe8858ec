# SPDX-License-Identifier: GPL-3.0-or-later
"""An SDR's crystal correction and offset tuning: the station file's [receiver] table.

The crystal is corrected in the frequency that the SDR is asked for, and not in its driver, because
SoapySDR clears an RTL-SDR's own correction each time it is retuned.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..inputs.errors import InputError
from ..inputs.values import Typed, frequency_hz, is_blank, number
from .options import Options
from .targets import TargetSettings

LARGEST_LO_OFFSET_HZ = 1e7  # Doppler Correction takes out no more
_LARGEST_PPM = 1000.0  # several times the worst crystal's; a larger figure is probably in Hz
_FLAT_SHARE = 0.4  # of the sample rate on each side of the centre, before an SDR's filter rolls off
_USUAL_BANDWIDTH_HZ = 15_000.0  # of FM, and of most packets
_USUAL_DOWNLINK_HZ = 437e6
_DOPPLER_SHARE = 25e-6  # the largest shift from a low orbit


@dataclass(frozen=True)
class ReceiverSettings:
    """How an SDR is tuned.

    `ppm` is positive for a crystal that runs fast, as in `rtl_test -p` and `rtl_sdr -p`.
    `lo_offset_hz` is positive for an SDR that is tuned above the signal, as in UHD.
    """

    ppm: float = 0.0
    lo_offset_hz: float = 0.0

    @classmethod
    def of(cls, options: Options) -> "ReceiverSettings":
        """Reads the keys of [receiver]. Raises InputError for an unusable value."""
        ppm = number(options.get("ppm", 0), "ppm", -_LARGEST_PPM, _LARGEST_PPM)
        typed_hz = frequency_hz(options.get("lo_offset", 0), "lo_offset", signed=True)
        limit_hz = LARGEST_LO_OFFSET_HZ
        return cls(ppm, number(typed_hz, "lo_offset, in Hz,", -limit_hz, limit_hz))

    def sdr_frequency_hz(self, signal_hz: float) -> float:
        """The whole number of Hz to ask for, so that `signal_hz` appears at `-lo_offset_hz`.

        One crystal drives the oscillator and the sample clock. The SDR therefore measures every
        frequency in its own slightly wrong hertz, and the offset needs no correction of its own.
        """
        apparent_hz = signal_hz / (1 + self.ppm * 1e-6)
        return float(round(apparent_hz + self.lo_offset_hz))


@dataclass(frozen=True)
class MeasuredChannel:
    """The channel that the Antenna Controller measures. Its offset is from the nominal downlink."""

    offset_hz: float
    bandwidth_hz: float
    downlink_hz: float  # the highest of the targets', which has the most Doppler

    @classmethod
    def of(
        cls,
        samp_rate: float,
        offset: Typed,
        bandwidth: Typed | None,
        targets: Sequence[TargetSettings],
    ) -> "MeasuredChannel":
        """Reads the block's fields. Raises InputError for an unusable value."""
        if is_blank(bandwidth):
            bandwidth = min(_USUAL_BANDWIDTH_HZ, samp_rate / 4)
        downlink_hz = max((each.frequency_hz or 0.0 for each in targets), default=0.0)
        return cls(
            number(offset, "offset"),
            number(bandwidth, "bandwidth", 0),
            downlink_hz or _USUAL_DOWNLINK_HZ,
        )

    @property
    def doppler_hz(self) -> float:
        """The largest Doppler shift to allow for."""
        return _DOPPLER_SHARE * self.downlink_hz

    def check_lo_offset(self, lo_offset_hz: float, samp_rate: float) -> str:
        """Checks where offset tuning puts the channel in the SDR's band.

        Raises InputError if the channel is outside the band. Returns a warning if Doppler can carry
        it onto the DC spike or into the filter's roll-off, and otherwise an empty string.
        """
        if not lo_offset_hz:
            return ""
        from_centre_hz = abs(self.offset_hz - lo_offset_hz)
        reach_hz = self.bandwidth_hz / 2 + self.doppler_hz
        setting = f"an lo_offset of {lo_offset_hz:.0f} Hz"
        band = f"the SDR's band at {samp_rate:.0f} samples a second"
        if from_centre_hz + self.bandwidth_hz / 2 > samp_rate / 2:
            problem = f"{setting} puts the channel outside {band}"
            raise InputError(f"{problem}: {self._advice(lo_offset_hz, samp_rate)}")
        if from_centre_hz + reach_hz > _FLAT_SHARE * samp_rate:
            problem = f"with {setting}, Doppler can carry the channel to the edge of {band}"
        elif from_centre_hz < reach_hz:
            problem = f"with {setting}, the SDR's DC spike can lie in the channel"
        else:
            return ""
        return f"{problem}: {self._advice(lo_offset_hz, samp_rate)}"

    def _advice(self, lo_offset_hz: float, samp_rate: float) -> str:
        """Names the offsets that fit, on the side of the channel that the user has chosen."""
        nearest_hz = self.bandwidth_hz / 2 + self.doppler_hz
        farthest_hz = _FLAT_SHARE * samp_rate - nearest_hz
        if farthest_hz < nearest_hz:
            return f"raise the sample rate to {2 * nearest_hz / _FLAT_SHARE:.0f} or more"
        side = 1 if lo_offset_hz >= self.offset_hz else -1
        low_hz, high_hz = sorted(self.offset_hz + side * hz for hz in (nearest_hz, farthest_hz))
        return f"choose one between {low_hz:.0f} and {high_hz:.0f} Hz"
