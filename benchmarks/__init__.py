# SPDX-License-Identifier: GPL-3.0-or-later
"""Each module measures one thing and prints a table: `./run python -m benchmarks.NAME`."""
