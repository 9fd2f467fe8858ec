# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a simulated controller in real time, and puts it on a pty as an Arduino on USB."""

import contextlib
import ctypes
import os
import pty
import select
import threading
import time
import tty

from .controller import TICK_S

_IN_OPEN = 0x20  # from <sys/inotify.h>


class StandIn:
    """Steps `controller` by the wall clock, and serves it from a thread while it is plugged in.

    `speedup` runs the controller's time that many times faster. Unlike a higher motor speed, this
    leaves every overshoot the same size in degrees. `opens` counts the client's connections.
    """

    def __init__(self, controller, speedup):
        self.controller = controller
        self.opens = 0
        self._speedup = speedup
        self._advanced_at = time.monotonic()
        self._lock = threading.RLock()  # a test may look while the server's thread works
        self._ending = threading.Event()
        self._thread = None

    @property
    def antenna(self):
        """The mast's true azimuth, unwrapped, and elevation."""
        with self._up_to_date() as controller:
            return controller.angles

    @property
    def az_travelled(self):
        with self._up_to_date() as controller:
            return controller.az_travelled

    @property
    def el_travelled(self):
        with self._up_to_date() as controller:
            return controller.el_travelled

    @property
    def log(self):
        return self.controller.log

    @property
    def moves(self):
        return self.controller.moves

    def read(self):
        """Return the position that the firmware would report, or None while it is deaf."""
        with self._up_to_date() as controller:
            return controller.read()

    def reset(self):
        """Reboot the board, as a brown-out does. The mast stays where it is."""
        with self._up_to_date() as controller:
            controller.reset()

    def plug_in(self):
        self._ending.clear()
        resources = contextlib.ExitStack()
        self._open(resources)
        self._thread = threading.Thread(target=self._run, args=(resources,), daemon=True)
        self._thread.start()
        return self

    def unplug(self):
        """Cut the link. The controller keeps its power, and so finishes its move."""
        if self._thread:
            self._ending.set()
            self._thread.join()
        self._thread = None

    @contextlib.contextmanager
    def _up_to_date(self):
        with self._lock:
            now = time.monotonic()
            self.controller.advance((now - self._advanced_at) * self._speedup)
            self._advanced_at = now
            yield self.controller

    def _run(self, resources):
        with resources:
            while not self._ending.is_set():
                self._serve()

    def _open(self, resources):
        """Create the port, and leave its clean-up on the ExitStack `resources`."""
        raise NotImplementedError

    def _serve(self):
        """Wait for about a tick, and pass on the bytes that are due in each direction."""
        raise NotImplementedError


class ArduinoStandIn(StandIn):
    """A board on a pty that reboots when its port is opened.

    On a real board, opening the port asserts DTR, which pulses the reset pin. A pty has no DTR, so
    inotify reports the open. `resets_on_open=False` is a board with that line cut, or on RS-485.
    """

    def __init__(self, folder, controller, speedup, resets_on_open):
        super().__init__(controller, speedup)
        self.address = str(folder / "ttyROT")
        self._resets_on_open = resets_on_open

    def _open(self, resources):
        self._master, slave = pty.openpty()
        resources.callback(os.close, self._master)
        resources.callback(os.close, slave)
        tty.setraw(slave)
        os.set_blocking(self._master, False)
        self._open_events = _watch_for_opens(os.ttyname(slave))
        resources.callback(os.close, self._open_events)
        os.symlink(os.ttyname(slave), self.address)
        resources.callback(os.unlink, self.address)

    def _serve(self):
        ready, _, _ = select.select([self._open_events, self._master], [], [], TICK_S)
        with self._up_to_date() as controller:
            if self._open_events in ready:
                os.read(self._open_events, 4096)
                self.opens += 1
                if self._resets_on_open:
                    controller.reset()
            with contextlib.suppress(BlockingIOError):  # the client has flushed it meanwhile
                if self._master in ready:
                    controller.receive(os.read(self._master, 4096))
            with contextlib.suppress(BlockingIOError):  # a UART does not wait for its reader
                if answers := controller.take_answers():
                    os.write(self._master, answers)


def _watch_for_opens(path):
    """Return an inotify descriptor that becomes readable when `path` is opened."""
    libc = ctypes.CDLL(None, use_errno=True)
    descriptor = libc.inotify_init1(os.O_CLOEXEC)
    if descriptor < 0 or libc.inotify_add_watch(descriptor, os.fsencode(path), _IN_OPEN) < 0:
        raise OSError(ctypes.get_errno(), "inotify cannot watch the pty", path)
    return descriptor
