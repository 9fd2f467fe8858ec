# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole station: its file, its clock, and what it tracks when."""
