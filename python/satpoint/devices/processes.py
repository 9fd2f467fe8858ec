# SPDX-License-Identifier: GPL-3.0-or-later
"""What Linux tells about another process, through /proc. See proc(5)."""

import os
import pwd
from pathlib import Path

from ..inputs.errors import plain

_SUSPENDED_STATES = ("T", "t")  # by a signal, and by a debugger
_ENDED_STATES = ("Z", "X")


def _read(pid: int, name: str) -> str:
    """One of the process's files, or nothing if it has gone or is hidden from this user."""
    try:
        return Path(f"/proc/{pid}/{name}").read_text(errors="replace")
    except OSError:
        return ""


def _state(pid: int) -> str:
    # The state follows the program's name, which is in brackets and may itself contain any.
    return _read(pid, "stat").rpartition(") ")[2][:1]


def is_suspended(pid: int) -> bool:
    """Whether Ctrl-Z, SIGSTOP or a debugger has stopped the process."""
    return _state(pid) in _SUSPENDED_STATES


def has_ended(pid: int) -> bool:
    """Whether the process has exited, even if its parent has not collected it yet."""
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    except PermissionError:
        pass  # it exists, and belongs to another user
    return _state(pid) in _ENDED_STATES


def describe(pid: int, uid: int) -> str:
    """The process's id, user and command line, as far as this user may see them."""
    try:
        user = pwd.getpwuid(uid).pw_name
    except KeyError:
        user = str(uid)
    if pid == 0:  # it is in another PID namespace
        return f"user {user}, in another container"
    command = plain(_read(pid, "cmdline"), 300)
    return f"pid {pid}, user {user}" + (f", command: {command}" if command else "")


def program_name(pid: int) -> str:
    """The name of the process's executable, as `ps` shows it."""
    return _read(pid, "comm").strip()
