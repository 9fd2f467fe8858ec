# SPDX-License-Identifier: GPL-3.0-or-later
"""Common mounts. Choosing one confirms its travel, so check the cables first.

Backlash and tolerance are guesses at typical values. A SPID's delay is Hamlib's own waiting.
"""

from dataclasses import replace

from .mount import Mount
from .pointing_model import PointingModel
from .profile import DISCOVERY_DRIVE, K3NG, SATNOGS, SPID_MD01

_YAESU = Mount((0.0, 450.0), (0.0, 180.0), 6.0, 2.8, resolution=1.0, backlash=1.0, tolerance=0.3)
_SPID = Mount((-180.0, 540.0), (0.0, 180.0), 3.0, 3.0, resolution=1.0, delay=0.7, backlash=0.7)
_SPID_HIGH_RESOLUTION = replace(_SPID, resolution=0.125, delay=0.4, backlash=0.3)

PRESETS = {
    "generic": Mount(),
    "g5500": _YAESU,
    # Its stop is at south, and a GS-232 counts from the stop.
    "g5400": replace(_YAESU, az_range=(0.0, 360.0), model=PointingModel(az_zero=180.0)),
    "spid-ras": _SPID,
    "spid-ras-24v": replace(_SPID, az_rate=6.0, el_rate=6.0),
    "spid-ras-hr": _SPID_HIGH_RESOLUTION,
    "south-stop": Mount((-180.0, 180.0)),
    "azimuth-only": Mount(el_range=(0.0, 0.0), resolution=1.0, beamwidth=40.0),
    # The firmware as shipped, on a G-5500: it counts 450 degrees from a stop at south.
    "k3ng": replace(_YAESU, az_range=(180.0, 630.0), tolerance=3.0, el_tolerance=0.0, profile=K3NG),
    "satnogs": Mount((0.0, 360.0), (0.0, 180.0), 13.3, 13.3, profile=SATNOGS),
    # A degree inside the firmware's own limits, at which it unwinds by itself.
    "discovery-drive": Mount((-359.0, 359.0), (0.0, 90.0), 9.0, 1.5, profile=DISCOVERY_DRIVE),
    "spid-md01": replace(_SPID_HIGH_RESOLUTION, profile=SPID_MD01),
}

# What `satpoint init` suggests for a preset that names its controller: Hamlib's model number.
HAMLIB_MODELS = {"k3ng": 603, "satnogs": 204, "spid-md01": 903}
