# SPDX-License-Identifier: GPL-3.0-or-later
"""Text, tables and typed values, as operators really have them."""
