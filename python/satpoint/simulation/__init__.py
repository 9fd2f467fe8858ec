# SPDX-License-Identifier: GPL-3.0-or-later
"""Models of the hardware: rotator, antenna and link."""
