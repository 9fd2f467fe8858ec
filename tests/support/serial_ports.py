# SPDX-License-Identifier: GPL-3.0-or-later
"""A serial controller that knows how often its port has been opened."""

import ctypes
import os
import struct

from tests.support.emulators import Gs232b

_IN_OPEN = 0x20
_EVENT = struct.Struct("iIII")  # an inotify_event: watch, mask, cookie, and the length of its name


class CountingGs232(Gs232b):
    """Counts with inotify, which also sees an opening that sends nothing."""

    def _open(self):
        ends = super()._open()
        libc = ctypes.CDLL(None)
        descriptor = libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
        self._events = os.fdopen(descriptor, "rb", 0)
        device = os.path.realpath(self.address).encode()
        self._watch = libc.inotify_add_watch(descriptor, device, _IN_OPEN)
        # inotify merges equal events that follow each other. The folder's events keep them apart.
        libc.inotify_add_watch(descriptor, os.path.dirname(device), _IN_OPEN)
        self._openings = 0
        return ends

    @property
    def openings(self):
        while data := self._events.read(4096):
            while data:
                watch, mask, _, name_length = _EVENT.unpack_from(data)
                self._openings += (watch, mask) == (self._watch, _IN_OPEN)
                data = data[_EVENT.size + name_length :]
        return self._openings
