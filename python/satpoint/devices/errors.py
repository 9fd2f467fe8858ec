# SPDX-License-Identifier: GPL-3.0-or-later
"""How a call to equipment can fail."""


class LinkError(Exception):
    """The device is absent, silent or talking junk."""


class RefusedError(Exception):
    """The device heard, and said no. The link is sound."""


# Hamlib's codes for a bad argument (-21 from 4.6), a missing feature, and a rejection.
REFUSALS = (-1, -4, -9, -11, -17, -21)
