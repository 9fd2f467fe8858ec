# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio blocks: read a message, call the core, write a message."""
