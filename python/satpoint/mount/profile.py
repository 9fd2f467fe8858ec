# SPDX-License-Identifier: GPL-3.0-or-later
"""Controller profiles: the habits of a rotator's firmware that its readings cannot reveal.

The defaults are safe with every controller that we know. A preset names another profile only
where that lets a controller use more of its travel, or lets a fault be found sooner.
docs/controllers.md describes each controller's habits.
"""

from dataclasses import dataclass

# A driver that sends whole degrees rounds 359.5 up to 360, so a goal keeps a little further off.
SEAM_MARGIN_DEG = 0.6


@dataclass(frozen=True)
class ControllerProfile:
    # For this long after a reset it may drop moves without a word. K3NG takes 6 s.
    boot_s: float = 6.5
    # For this long after its port opens it may be silent, while it looks for its end switches.
    homing_s: float = 0.0
    # The longest that it takes to brake from full speed. SatNOGS takes 2 s.
    braking_s: float = 6.0
    # False if it does not know the stop command, and can only be told to stay where it is.
    has_stop: bool = True
    # True if a reading always tells the cable turn, so that 400 is never reported as 40.
    reports_turns: bool = False
    # True if it is sent a bearing from 0 to 360, and chooses the nearer turn by itself.
    takes_bearings: bool = False
    # True if a goal at due north has a special meaning to it.
    avoids_north: bool = False

    def azimuth_on_the_wire(self, az_deg: float) -> float:
        """The number that sends this controller to a mount azimuth."""
        return az_deg % 360 if self.takes_bearings else az_deg

    def safe_azimuth(self, az_deg: float, limits_deg: tuple[float, float]) -> float:
        """Move a goal off the azimuths that this controller may misread.

        Where the travel is one turn, its two ends are the same bearing, and a controller that
        thinks in bearings can take one end for the other. K3NG then turns the wrong way without
        end. Only an end at 0 is safe, because every controller counts up from there. K3NG also
        takes the bearing of the very top of an overlap to mean the turn below.
        """
        low_deg, high_deg = limits_deg
        ends_meet = abs(high_deg - low_deg - 360) < SEAM_MARGIN_DEG
        if not self.reports_turns and (ends_meet or high_deg == 360 or self.takes_bearings):
            az_deg = min(az_deg, high_deg - SEAM_MARGIN_DEG)
        if not self.reports_turns and ends_meet and low_deg != 0:
            az_deg = max(az_deg, low_deg + SEAM_MARGIN_DEG)

        north_deg = 360 * round(az_deg / 360)
        if self.avoids_north and abs(az_deg - north_deg) < SEAM_MARGIN_DEG:
            below_deg = north_deg - SEAM_MARGIN_DEG
            above_deg = north_deg + SEAM_MARGIN_DEG
            goes_above = az_deg >= north_deg and above_deg <= high_deg
            az_deg = above_deg if goes_above or below_deg < low_deg else below_deg
        return az_deg


K3NG = ControllerProfile(takes_bearings=True)
# Homing from the far end of the azimuth travel took 41 s on the firmware built for a computer.
SATNOGS = ControllerProfile(boot_s=0.0, homing_s=60.0, reports_turns=True)
DISCOVERY_DRIVE = ControllerProfile(has_stop=False, takes_bearings=True, avoids_north=True)
SPID_MD01 = ControllerProfile(boot_s=0.0, reports_turns=True)
