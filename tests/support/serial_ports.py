# SPDX-License-Identifier: GPL-3.0-or-later
"""A serial controller that knows how often its port has been opened."""

import ctypes
import os
import struct

from tests.support.emulators import Gs232b

_IN_OPEN, _IN_CLOSE = 0x20, 0x18
_EVENT = struct.Struct("iIII")  # an inotify_event with no name


class CountingGs232(Gs232b):
    """Counts with inotify, which also sees an opening that sends nothing."""

    def _open(self):
        ends = super()._open()
        libc = ctypes.CDLL(None)
        self._events = open(libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC), "rb", 0)  # noqa: SIM115
        # Closings are watched too, because inotify merges equal events that follow each other.
        libc.inotify_add_watch(self._events.fileno(), self.address.encode(), _IN_OPEN | _IN_CLOSE)
        self._openings = 0
        return ends

    @property
    def openings(self):
        while not self._events.closed and (data := self._events.read(4096)):
            self._openings += sum(mask == _IN_OPEN for _, mask, _, _ in _EVENT.iter_unpack(data))
        return self._openings
