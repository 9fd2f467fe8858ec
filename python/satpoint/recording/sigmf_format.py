# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording's metadata, in SigMF 1.0 with a `satpoint` extension."""

import bisect
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

import numpy as np

from .. import __version__
from ..geometry.angles import Array
from .takes import Take
from .track import Point

DATA_SUFFIX, META_SUFFIX = ".sigmf-data", ".sigmf-meta"
FORMAT_VERSION = 1
SAMPLE_BYTES = {"cf32_le": 8, "ci16_le": 4}
_FULL_SCALE = 32767


@dataclass(frozen=True)
class Stream:
    samp_rate: float
    datatype: str = "cf32_le"
    doppler_corrected: bool = False
    frequency_hz: float | None = None  # in place of the pointing's


def to_bytes(samples: Array, datatype: str) -> bytes:
    if datatype == "cf32_le":
        return bytes(samples.astype("<c8", copy=False).data)
    parts = np.nan_to_num(np.clip(samples.view(np.float32), -1, 1)) * _FULL_SCALE
    return bytes(np.rint(parts).astype("<i2").data)


def from_bytes(data: bytes, datatype: str) -> Array:
    data = data[: len(data) - len(data) % SAMPLE_BYTES[datatype]]
    if datatype == "cf32_le":
        return np.frombuffer(data, "<c8")
    return (
        (np.frombuffer(data, "<i2") / np.float32(_FULL_SCALE)).astype(np.float32).view(np.complex64)
    )


def metadata(
    stream: Stream, take: Take, captures: list[tuple[int, float]], end: float
) -> dict[str, Any]:
    """`captures` has the first sample and the time of each run. The last stops at `end`."""
    about, track = take.about, take.track.points()
    times = [each.time for each in track]
    place = (
        None
        if about.lat is None or about.lon is None
        else [about.lon, about.lat, about.alt_m or 0.0]
    )

    def frequency_at(time: float) -> float | None:
        """The frequency on the air that lies at the stream's centre."""
        point = track[max(bisect.bisect_right(times, time + 1e-3) - 1, 0)]
        downlink_hz = stream.frequency_hz or point.prediction.frequency_hz
        if downlink_hz is None:
            return None
        sign = -1 if point.prediction.inverted else 1
        return downlink_hz + sign * point.lo_offset_hz

    extension = {"name": "satpoint", "version": f"{FORMAT_VERSION}.0.0", "optional": True}
    whole = {
        "core:datatype": stream.datatype,
        "core:sample_rate": stream.samp_rate,
        "core:version": "1.0.0",
        "core:recorder": f"gr-satpoint {__version__}",
        "core:description": f"A pass of {take.target or 'an unnamed target'}",
        "core:geolocation": place and {"type": "Point", "coordinates": place},
        "core:extensions": [extension],
        "satpoint:target": take.target,
        "satpoint:norad": about.norad,
        "satpoint:elements": about.elements,
        "satpoint:doppler_corrected": stream.doppler_corrected,
        "satpoint:inverted": track[0].prediction.inverted,
        "satpoint:pointing": [
            _point(each, stream) for each in track[: bisect.bisect_right(times, end) + 1]
        ],
    }
    segments = (
        {
            "core:sample_start": first,
            "core:datetime": _iso(time),
            "core:frequency": frequency_at(time),
        }
        for first, time in captures
    )
    return {"global": _known(whole), "captures": list(map(_known, segments)), "annotations": []}


def _point(point: Point, stream: Stream) -> dict[str, Any]:
    prediction, pointing = point.prediction, point.prediction.pointing
    figures = {
        "time": point.time,
        "az": pointing.az,
        "el": pointing.el,
        "range_km": pointing.range_km,
        "range_rate_km_s": prediction.range_rate_km_s,
        "frequency": stream.frequency_hz or prediction.frequency_hz,
        "carrier_offset_hz": point.carrier_offset_hz or None,
        "lo_offset_hz": point.lo_offset_hz or None,
    }
    return {key: round(value, 6) for key, value in _known(figures).items()}


def _known(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _iso(time: float) -> str:
    return datetime.fromtimestamp(time, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
