# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt sky plot and the matplotlib figures."""
