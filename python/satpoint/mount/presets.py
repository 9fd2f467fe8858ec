# SPDX-License-Identifier: GPL-3.0-or-later
"""Common mounts. Choosing one confirms its travel, so check the cables first."""

from .mount import Mount

PRESETS = {
    "generic": Mount(),
    "g5500": Mount((0.0, 450.0), (0.0, 180.0), 6.0, 2.8, resolution=1.0),
    "g5400": Mount((0.0, 360.0), (0.0, 180.0), 6.0, 2.8, resolution=1.0),
    "spid-ras": Mount((-180.0, 540.0), (0.0, 180.0), 3.0, 3.0, resolution=1.0),
    "spid-ras-24v": Mount((-180.0, 540.0), (0.0, 180.0), 6.0, 6.0, resolution=1.0),
    "spid-ras-hr": Mount((-180.0, 540.0), (0.0, 180.0), 3.0, 3.0, resolution=0.125),
    "south-stop": Mount((-180.0, 180.0)),
    "azimuth-only": Mount(el_range=(0.0, 0.0), resolution=1.0, beamwidth=40.0),
}
