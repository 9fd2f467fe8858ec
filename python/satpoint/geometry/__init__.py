# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's formulas, WGS84, attitude and refraction."""
