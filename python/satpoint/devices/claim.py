# SPDX-License-Identifier: GPL-3.0-or-later
"""Mutual exclusion between the programs that would drive one rotator.

Each of the rotator's keys is locked by binding a socket in Linux's abstract namespace; see unix(7).
Unlike a lock file, that needs no folder that all users can write, and the kernel frees it however
its holder ends. Unlike flock on the port, it needs no opening of the port, which resets many
controllers. Whoever connects to the socket learns its holder from SO_PEERCRED.

The driver process inherits the sockets, so after a crash they stay bound until its last stop ends.
"""

import contextlib
import errno
import hashlib
import os
import socket
import struct
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from typing import NamedTuple

from . import processes
from .errors import AbandonedError, LinkError

_CREDENTIALS = struct.Struct("iII")  # struct ucred: pid, uid and gid
_POLL_S = 0.1
# An orphaned driver process finishes a call of up to 30 s, and then makes its last stop.
_LONGEST_HANDOVER_S = 60.0
# A flowgraph lets go of its rotator for a moment in unlock(), which must not lose it to another.
_VACANCY_S = 2.0

_LISTENERS: weakref.WeakSet[socket.socket] = weakref.WeakSet()


class InUseError(LinkError):
    """Another program, or another block of this one, has the rotator."""


class Holder(NamedTuple):
    """The process that took a claim. The pid is 0 if it is in another PID namespace."""

    pid: int
    uid: int

    def __str__(self) -> str:
        return f"another gr-satpoint ({processes.describe(self.pid, self.uid)})"

    @property
    def has_ended(self) -> bool:
        """If so, only its driver process still holds the claim."""
        return self.pid != 0 and processes.has_ended(self.pid)


def holder_of(keys: Iterable[str]) -> Holder | None:
    """Who holds any of these keys. The holder need not answer, so it may be suspended."""
    for key in keys:
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as enquiry:
            enquiry.setblocking(False)
            enquiry.connect(_socket_name(key))
            raw = enquiry.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
            pid, uid, _ = _CREDENTIALS.unpack(raw)
            return Holder(pid, uid)
    return None


class Claim:
    """The exclusive use of one rotator, from `take` until `release`."""

    def __init__(self) -> None:
        self._locks: dict[str, _Lock] = {}
        self._refusal: InUseError | None = None  # the last, unless it has been taken since
        self._refused_at_s = 0.0

    @property
    def keys(self) -> set[str]:
        """Those that are held."""
        return set(self._locks)

    @property
    def descriptors(self) -> list[int]:
        """For the driver process to inherit."""
        return [lock.listener.fileno() for lock in self._locks.values()]

    def take(self, keys: set[str], give_up: Callable[[], bool]) -> None:
        """Holds exactly these keys, or raises InUseError.

        If their holder has crashed, this waits for its driver process to finish, and raises
        AbandonedError if `give_up` becomes true meanwhile.
        """
        deadline_s = time.monotonic() + _LONGEST_HANDOVER_S
        recently_refused = time.monotonic() - self._refused_at_s < _VACANCY_S
        if self._refusal and recently_refused and not holder_of(keys):
            raise InUseError(*self._refusal.args)
        unanswered = 0
        while (taken := self._lock_all(keys)) is not None:
            holder = holder_of([taken])
            # A socket is silent for a moment as it is bound or freed, and when its queue is full.
            unanswered = 0 if holder else unanswered + 1
            is_leaving = holder.has_ended if holder else unanswered < 10
            if not is_leaving or time.monotonic() > deadline_s:
                self._refusal = InUseError(f"it is in use by {holder or 'another gr-satpoint'}")
                self._refused_at_s = time.monotonic()
                raise self._refusal
            time.sleep(_POLL_S)
            if give_up():
                raise AbandonedError("the wait for an earlier driver process was abandoned")
        self._refusal = None

    def _lock_all(self, keys: set[str]) -> str | None:
        """Locks all the keys or no new ones. Returns the key that was in the way, if any was."""
        new: dict[str, _Lock] = {}
        for key in sorted(keys - self.keys):  # in one order, so that one of two rivals wins
            try:
                new[key] = _Lock(key)
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    continue  # a system with no abstract sockets must still drive its rotator
                for lock in new.values():
                    lock.release()
                return key
        for key in self.keys - keys:
            self._locks.pop(key).release()
        self._locks.update(new)
        return None

    def release(self) -> None:
        """Lets another program have the rotator."""
        while self._locks:
            self._locks.popitem()[1].release()


class _Lock:
    """One bound socket. Raises OSError if it cannot be bound."""

    def __init__(self, key: str) -> None:
        self.listener = socket.socket(socket.AF_UNIX)
        try:
            self.listener.bind(_socket_name(key))
            self.listener.listen(socket.SOMAXCONN)
        except OSError:
            self.listener.close()
            raise
        _LISTENERS.add(self.listener)
        self._thread = threading.Thread(target=self._drain, name="satpoint claim", daemon=True)
        self._thread.start()

    def _drain(self) -> None:
        """Enquiries would otherwise fill the socket's queue."""
        with contextlib.suppress(OSError):
            while True:
                self.listener.accept()[0].close()

    def release(self) -> None:
        with contextlib.suppress(OSError):
            self.listener.shutdown(socket.SHUT_RDWR)  # ends the wait in accept
        self._thread.join()
        self.listener.close()


def _socket_name(key: str) -> bytes:
    """A digest, because a name has room for only 107 bytes. All versions must agree on it."""
    return b"\0gr-satpoint/rotator/" + hashlib.sha256(os.fsencode(key)).hexdigest().encode()


def _close_inherited_listeners() -> None:
    """A forked worker that outlives the program must not keep its claims."""
    for listener in list(_LISTENERS):
        listener.close()


os.register_at_fork(after_in_child=_close_inherited_listeners)
