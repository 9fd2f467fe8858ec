# SPDX-License-Identifier: GPL-3.0-or-later
"""Limits, path planning, command pacing, the pointing model and motor sizing."""
