# SPDX-License-Identifier: GPL-3.0-or-later
"""Position and attitude from NMEA 0183, gpsd and CSV."""
