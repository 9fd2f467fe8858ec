# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as they are shown."""


def figure(value: float, form: str) -> str:
    """As `format`, but what rounds to zero has no minus sign. Python 3.10 lacks the `z` option."""
    text = format(value, form)
    return format(0.0, form) if text == format(-0.0, form) else text
