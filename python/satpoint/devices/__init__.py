# SPDX-License-Identifier: GPL-3.0-or-later
"""All I/O to equipment: Hamlib, rotctld, NMEA and gpsd."""
