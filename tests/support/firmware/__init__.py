# SPDX-License-Identifier: GPL-3.0-or-later
"""Stand-ins for widely used rotator firmware, with the habits that trouble a tracker.

`K3ng`, `Satnogs` and `DiscoveryDrive` run in real time on a pty or a loopback port, and are used
like the classes in `emulators`. Each wraps a controller class that has no clock and no I/O, which a
test can also step in simulated time.
"""

from .discovery_drive import DiscoveryDrive, DiscoveryDriveController
from .k3ng import K3ng, K3ngController
from .satnogs import Satnogs, SatnogsController

__all__ = [
    "DiscoveryDrive",
    "DiscoveryDriveController",
    "K3ng",
    "K3ngController",
    "Satnogs",
    "SatnogsController",
]
