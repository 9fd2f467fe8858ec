# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out who is using a rotator, without opening its port."""

import contextlib
import os
from pathlib import Path

from ..settings.connection import Connection
from . import processes
from .claim import holder_of
from .identity import device_number, rotator_keys

_PTY_MAJORS = range(136, 144)
_HAMLIB_PROGRAMS = ("rotctld", "rotctl")


def rotator_user(connection: Connection) -> str | None:
    """Describes the gr-satpoint that has claimed it, or another program that has its port open."""
    if holder := holder_of(rotator_keys(connection)):
        return str(holder)
    return _port_user(connection.address)


def _port_user(path: str) -> str | None:
    """Searches /proc as fuser(1) does. Other users' programs are hidden from all but root."""
    if (number := device_number(path)) is None:
        return None
    is_pty = os.major(number) in _PTY_MAJORS
    for folder in Path("/proc").glob("[0-9]*"):
        pid = int(folder.name)
        name = processes.program_name(pid)
        # A pty is also held open by whatever provides it, such as socat or an emulator.
        if is_pty and name not in _HAMLIB_PROGRAMS:
            continue
        with contextlib.suppress(OSError):
            if any(_is_device(link, number) for link in (folder / "fd").iterdir()):
                return f"another program ({processes.describe(pid, folder.stat().st_uid)})"
    return None


def _is_device(link: Path, number: int) -> bool:
    """Only links into /dev are followed, since a file on a dead network share would hang stat."""
    try:
        return os.readlink(link).startswith("/dev/") and device_number(link) == number
    except OSError:  # it has just been closed
        return False
