# SPDX-License-Identifier: GPL-3.0-or-later
"""Orbital elements: their formats, choosing a satellite, and keeping them fresh."""
