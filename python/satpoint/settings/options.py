# SPDX-License-Identifier: GPL-3.0-or-later
"""The one list of settings, shared by the blocks, the command line and the station file.

Each entry gives the form of the value, or None for a switch, and what it means.
"""

from collections.abc import Mapping
from typing import Any

from ..inputs import azimuth
from ..inputs.document import checked_keys
from ..inputs.values import is_blank
from ..mount.presets import PRESETS
from ..orbits.elements.short_names import FORMS

Options = dict[str, Any]
Table = dict[str, tuple[str | None, str]]

TARGET_KINDS: Table = {
    "sat": ("NAME_OR_NUMBER", "a satellite from the elements"),
    "geo": ("LON", "a geostationary longitude, such as 25.9E or -37.5"),
    "body": ("sun|moon", "the Sun or the Moon"),
    "orbit": ("KM,INCL,NODE,PHASE", "a circular orbit; node longitude and phase hold at --epoch"),
    "plane": ("KM,OFFSET,COURSE", "the paper's orbit-plane pass, nearest at --epoch"),
    "ground_track": ("FILE", "a table of time, lat, lon and km; or 'T,LAT,LON,KM / T,LAT,LON,KM'"),
    "direction": ("AZ,EL", "a fixed direction"),
}
TARGET_DETAILS: Table = {
    "epoch": ("ISO8601", "the moment that --orbit or --plane describes (default: the start)"),
    "straight": (None, "join a ground track's rows by the paper's straight line"),
    "priority": ("N", "the higher wins an overlap (default 0)"),
    "min_peak": ("DEG", "skip passes that peak lower"),
    "frequency": ("HZ", "the downlink, such as 437.8M"),
    "uplink": ("HZ", "the uplink"),
    "transmitter": ("WORDS", "take both from the transmitter whose description has these words"),
    "mode": ("MODE", "a radio's mode, such as FM or USB (default: the transmitter's)"),
    "uplink_mode": ("MODE", "that of the uplink"),
    "tone": ("HZ", "the uplink's CTCSS tone, such as 67"),
}
SKY: Table = {
    "elements": ("SOURCE", f"TLE or OMM: {FORMS}; the last two from CelesTrak"),
    "transmitters": ("SOURCE", "SatNOGS JSON, .trsp or SatYAML: a file, a folder or a URL"),
    "ignore_checksums": (None, "accept TLE lines whose checksum is wrong"),
    "model": ("wgs84|spherical|paper", "the geometry (default wgs84)"),
    "refraction": (None, "allow for the atmosphere's bending"),
    "mask": ("MASK", "the horizon: one elevation, 'AZ:EL AZ:EL ...' or a file"),
    "mask_azimuth_from": (
        "|".join(azimuth.CHOICES),
        "the mask's azimuth 0; south runs through west (default: as its file says, or north)",
    ),
}
RADIO_DETAILS = ("frequency", "uplink", "transmitter", "mode", "uplink_mode", "tone")
ATTITUDE: Table = {
    "heading": ("DEG", "true bearing of a fixed mount's zero azimuth"),
    "pitch": ("DEG", "a fixed mount's tilt, front up"),
    "roll": ("DEG", "a fixed mount's tilt, right side down"),
    "accelerometer": ("FORWARD,LEFT,UP", "the tilt as a reading at rest; level is 0,0,1"),
}
PLATFORM: Table = {
    "compensation": ("auto|none|heading|full", "which of a platform's angles to take out"),
    "stale_after": ("S", "hold the mount when attitude is older than this (default 3)"),
}
TUNING: Table = {
    "freq_step": ("HZ", "round the freq and uplink ports to this step (default 10)"),
    "converter": ("HZ", "subtracted from the downlink, as by a converter's oscillator"),
    "converter_inverts": (None, "the oscillator is above the signal, which is subtracted from it"),
    "uplink_converter": ("HZ", "subtracted from the uplink"),
    "uplink_converter_inverts": (None, "the same for the uplink's"),
    "nominal_freq": (None, "leave Doppler out of the freq port, for use with Doppler Correction"),
}
LEARNING: Table = {
    "learn": (None, "learn the orbit's timing and the transmitter's offset from the signal"),
    "max_late": ("S", "how early or late the elements may be (default 120)"),
    "max_offset": ("HZ", "how far the carrier may be out (default 25 parts in a million)"),
    "max_unproven": ("HZ", "how far an unproven signal may retune (default half of max_offset)"),
    "uncorrected": (None, "the signal is measured before any Doppler is taken out"),
    "doppler_log": ("FOLDER", "keep the measurements here, and what has been learnt"),
    "site_id": ("N", "this station's number in strf's sites.txt (default 0)"),
}
TRACKING: Table = {
    **SKY,
    **TARGET_KINDS,
    **TARGET_DETAILS,
    **ATTITUDE,
    **PLATFORM,
    **TUNING,
    **LEARNING,
}

MOUNT_SHAPE: Table = {
    "preset": ("NAME", f"a common mount: {', '.join(PRESETS)}"),
    "az_range": ("LOW:HIGH", "azimuth limits (default 0:360)"),
    "el_range": ("LOW:HIGH", "elevation limits (default 0:90); equal ends mean azimuth only"),
    "az_rate": ("DEG_S", "azimuth speed (default 6)"),
    "el_rate": ("DEG_S", "elevation speed (default 2.8)"),
    "beamwidth": ("DEG", "the antenna's width at half power (default 10)"),
    "floor": ("DEG", "least elevation, flipped too (default: the lower limit)"),
    "az_offset": ("DEG", "what the rotator reads with the antenna at true north"),
    "el_offset": ("DEG", "what the rotator reads with the antenna level"),
    "pointing_model": ("FILE", "a model saved by satpoint calibrate; replaces the offsets"),
}
MOUNT_CONTROL: Table = {
    "resolution": ("DEG", "the mount's smallest step (default 0.1, or the driver's)"),
    "deadband": ("DEG", "motion on the sky between commands (default: a tenth of the beam)"),
    "delay": ("S", "from command to motion, until it is measured (default 0.2)"),
    "backlash": ("DEG", "the whole play between each sensor and the antenna (default 0)"),
    "tolerance": ("DEG", "how far short the controller stops, until it is measured (default 0)"),
    "park": ("AZ,EL", "the park position in mount angles (default: nearest to 0,0)"),
    "park_after_pass": (None, "park when there is time before the next pass"),
    "park_at_exit": (None, "park before stopping"),
}
MOUNT: Table = {**MOUNT_SHAPE, **MOUNT_CONTROL}
ROTATOR: Table = {
    "address": ("ADDRESS", "HOST:PORT of rotctld, a serial device, or 'simulated'"),
    "model": ("N", "Hamlib's model number, from rotctl -l"),
    "baud": ("B", "the serial speed (default: the model's)"),
    "settings": ("KEY=VALUE,...", "more Hamlib settings, as for rotctl -C"),
    "timeout": ("S", "how long to wait for an answer (default: it adapts)"),
    "poll_rate": ("HZ", "the most position queries a second (default: 2 at rest, else no cap)"),
    "flaws": ("KEY=VALUE,...", "of the simulated rotator, such as play=1,coast=0.3,call=0.4"),
    "no_read_back": (None, "never ask the rotator where it is"),
}
RECEIVER: Table = {
    "ppm": ("PPM", "the SDR's crystal error, with the sign of rtl_test -p and rtl_sdr -p"),
    "lo_offset": ("HZ", "tune the SDR this far above the signal, to keep its DC spike out of it"),
}
EVENTS: Table = {
    "on_rise": ("COMMAND", "run when a target rises"),
    "on_set": ("COMMAND", "run when it sets"),
    "on_fault": ("COMMAND", "run on a fault or a warning"),
    "on_saved": ("COMMAND", "run when a Pass Recorder has finished a recording"),
    "pass_log": ("FILE", "add a line to this CSV for each pass"),
}


def given(options: Mapping[str, Any], table: Table, where: str) -> Options:
    """Those that were set. A blank value or a switch left off counts as not set."""
    checked = checked_keys(dict(options), table, where)
    return {key: v for key, v in checked.items() if not is_blank(v) and v is not False}
