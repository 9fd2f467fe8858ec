# SPDX-License-Identifier: GPL-3.0-or-later
"""Beam shape, offset estimate and search."""
