# SPDX-License-Identifier: GPL-3.0-or-later
"""Another process of this Python."""

import sys


def python_command(code: str) -> list[str]:
    """It imports nothing from the working folder. Python 3.10 lacks the `-P` flag for that."""
    return [sys.executable, "-c", f"import sys; sys.path[:] = filter(None, sys.path); {code}"]
