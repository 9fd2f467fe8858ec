# SPDX-License-Identifier: GPL-3.0-or-later
"""How a call to equipment can fail."""


class LinkError(Exception):
    """The device is absent, silent or talking junk."""


class SilenceError(LinkError):
    """No answer came in time."""


class MalformedReplyError(LinkError):
    """An answer came, but not one that the protocol allows."""


class AbandonedError(LinkError):
    """The answer was not waited for, because a stop had to go first."""


class RefusedError(Exception):
    """The device heard, and said no. The link is sound."""


TIMED_OUT = -5
# Hamlib's codes for a bad argument (-21 from 4.6), a missing feature, and a rejection.
REFUSALS = (-1, -4, -9, -11, -17, -21)
