# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated RTL-SDR under the real gr-soapy and SoapyRTLSDR.

rtlsdr.c takes the place of librtlsdr in any process that is started with `RtlSdr.environment`, so
no USB device can be reached. The test steers what it receives through a shared file:

    dongle = RtlSdr(tmp_path)
    subprocess.Popen(command, env={**os.environ, **dongle.environment})
    dongle.state.signal_hz = 437.8e6 + doppler_hz
    dongle.state.signal_dbfs = PACKET_DBFS - pointing_loss_db

A change acts within 10 ms. As from a real dongle, the samples arrive in buffers of 0.55 s at
240 kS/s. The packets are 4800-baud 2-FSK with a deviation of 2.4 kHz.
"""

import ctypes
import math
import mmap
import subprocess
from pathlib import Path

CRYSTAL_PPM = 40.0
PACKET_DBFS = -20.0
NOISE_DBFS = -28.0  # over the whole band; at 240 kS/s the packets' SNR in 15 kHz is 20 dB
SILENT_DBFS = -math.inf


class State(ctypes.Structure):
    """The shared file, as `shared_state` in rtlsdr.c. Frequencies are true ones, on the air."""

    _fields_ = (
        # The test may set these at any time.
        ("crystal_ppm", ctypes.c_double),  # positive when it runs fast, as rtl_test -p has it
        ("noise_dbfs", ctypes.c_double),
        ("dc_dbfs", ctypes.c_double),
        ("spur_hz", ctypes.c_double),
        ("spur_dbfs", ctypes.c_double),
        ("signal_hz", ctypes.c_double),
        ("signal_dbfs", ctypes.c_double),
        ("burst_s", ctypes.c_double),  # the length of a packet
        ("period_s", ctypes.c_double),  # from the start of one packet to that of the next
        # These show what the driver last asked for.
        ("center_hz", ctypes.c_double),
        ("correction_ppm", ctypes.c_double),
        ("samp_rate", ctypes.c_double),
    )


class RtlSdr:
    """A dongle with a crystal 40 ppm fast, a DC spike 5 dB above the packets, and a spur.

    The spur is as strong as the packets and 25 kHz below the downlink. That is beside the measured
    channel throughout a pass at 437 MHz, where the noise floor is estimated.
    """

    def __init__(self, folder: Path, downlink_hz: float = 437.8e6) -> None:
        """Builds the library in `folder`, which takes a fraction of a second."""
        initial = State(
            crystal_ppm=CRYSTAL_PPM,
            noise_dbfs=NOISE_DBFS,
            dc_dbfs=PACKET_DBFS + 5,
            spur_hz=downlink_hz - 25e3,
            spur_dbfs=PACKET_DBFS,
            signal_hz=downlink_hz,
            signal_dbfs=PACKET_DBFS,
            burst_s=0.7,
            period_s=3.0,
            samp_rate=2_048_000,
        )
        shared_file = folder / "rtlsdr.state"
        shared_file.write_bytes(bytes(initial))
        with shared_file.open("r+b") as opened:
            self.state = State.from_buffer(mmap.mmap(opened.fileno(), 0))
        self.environment = {
            "LD_PRELOAD": str(_build(folder)),
            "RTLSDR_STAND_IN_FILE": str(shared_file),
        }


def _build(folder: Path) -> Path:
    """With librtlsdr's soname, so that the dynamic linker does not load the real one as well."""
    library = folder / "librtlsdr.so.0"
    source = Path(__file__).with_suffix(".c")
    options = ["-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    soname = f"-Wl,-soname,{library.name}"
    subprocess.run(["cc", *options, soname, "-o", library, source, "-lm"], check=True)
    return library
