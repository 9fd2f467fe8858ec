# SPDX-License-Identifier: GPL-3.0-or-later
"""What a signal's Doppler shift says of an orbit and a transmitter."""
