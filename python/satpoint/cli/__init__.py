# SPDX-License-Identifier: GPL-3.0-or-later
"""The satpoint command, with a file for each subcommand."""
