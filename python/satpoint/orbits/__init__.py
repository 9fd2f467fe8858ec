# SPDX-License-Identifier: GPL-3.0-or-later
"""Element files, targets, passes and the schedule."""
