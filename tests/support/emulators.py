# SPDX-License-Identifier: GPL-3.0-or-later
"""Rotator controllers on a pty, and a minimal rotctld, each with slew, resolution and delay."""

import contextlib
import os
import pty
import re
import select
import socket
import threading
import time
import tty

from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.simulation.rotator import Flaws, SimulatedRotator, parse_flaws


class Emulator:
    """`fault` may be None, 'silent', 'junk', 'slow', 'behind' or 'jammed'.

    `rate` is one speed or a pair, and `flaws` is a Flaws or what `parse_flaws` takes.
    """

    resolution = 0.1

    def __init__(self, rate=90.0, start=(0.0, 0.0), flaws=None, seed=0):
        rates = rate if isinstance(rate, tuple) else (rate, rate)
        mount = Mount((0.0, 450.0), (0.0, 180.0), *rates, resolution=self.resolution, delay=0.05)
        flaws = flaws if isinstance(flaws, Flaws) else parse_flaws(flaws, mount)
        self.rotator = SimulatedRotator(mount, start, flaws, seed)
        self._lock = threading.RLock()  # a test may look while the server's thread works
        self.log, self.fault = [], None
        self._time, self._held, self._thread = time.monotonic(), b"", None
        self._ending = threading.Event()

    @property
    def moves(self):
        return [entry for entry in self.log if entry != "stop"]

    @property
    def antenna(self):
        with self._now() as rotator:
            return rotator.antenna

    @contextlib.contextmanager
    def _now(self):
        with self._lock:
            before, self._time = self._time, time.monotonic()
            self.rotator.advance(0.0 if self.fault == "jammed" else self._time - before)
            yield self.rotator

    def read(self):
        with self._now() as rotator:
            return rotator.read()

    def move(self, az, el):
        with self._now() as rotator:
            self.log.append((float(az), float(el)))
            rotator.move(float(az), float(el))
        self._ending.wait(rotator.flaws.move_call_s)

    def halt(self):
        with self._now() as rotator:
            self.log.append("stop")
            rotator.stop()
        self._ending.wait(rotator.flaws.move_call_s)

    def report(self):
        """A reading for the wire, which takes as long as the link does."""
        self._ending.wait(self.rotator.flaws.read_call_s)
        return self.read()

    def split(self, data):
        *requests, rest = re.split(rb"[\r\n]", data)
        return [request.decode() for request in requests if request.strip()], rest

    def _serve(self, descriptor):
        pending = b""
        while not self._ending.is_set():
            if select.select([descriptor], [], [], 0.05)[0]:
                if not (data := os.read(descriptor, 1000)):
                    return
                requests, pending = self.split(pending + data)
                for request in requests if self.fault != "silent" else ():
                    os.write(descriptor, self._spoilt(self.answer(request) or b""))

    def _spoilt(self, answer):
        if self.fault == "slow":
            self._ending.wait(1.2)
        if self.fault == "behind":
            answer, self._held = self._held, answer
        return b"\xfe#?junk 12\r\n" if self.fault == "junk" and answer else answer

    def plug_in(self):
        self._ending.clear()
        self._thread = threading.Thread(target=self._run, args=self._open(), daemon=True)
        self._thread.start()
        return self

    def unplug(self):
        if self._thread:
            self._ending.set()
            self._thread.join()
        self._thread = None


class SerialEmulator(Emulator):
    def __init__(self, folder, **options):
        super().__init__(**options)
        self.address = str(folder / "ttyROT")

    def _open(self):
        master, slave = pty.openpty()
        tty.setraw(slave)
        os.symlink(os.ttyname(slave), self.address)
        return master, slave

    def _run(self, master, slave):
        self._serve(master)
        os.unlink(self.address)
        os.close(master)
        os.close(slave)


class Gs232b(SerialEmulator):
    model, resolution, position = 603, 1.0, "AZ={:03.0f}  EL={:03.0f}\r"

    def answer(self, request):
        if request == "C2":
            return self.position.format(*(max(angle, 0) for angle in self.report())).encode()
        return self.halt() if request == "S" else self.move(*request[1:].split())


class Gs232a(Gs232b):
    model, position = 601, "+{:04.0f}+{:04.0f}\r\n"


class EasyComm(SerialEmulator):
    model = 202

    def answer(self, request):
        if set(asked := request.split()) <= {"AZ", "EL"}:  # Hamlib 4.6 asks for each apart
            angles = dict(zip(("AZ", "EL"), self.report(), strict=True))
            return (" ".join(f"{axis}{angles[axis]:.1f}" for axis in asked) + "\n").encode()
        if request.startswith("SA"):
            return self.halt()
        return self.move(*(word[2:] for word in request.split()[:2]))


class Spid(SerialEmulator):
    model, resolution, pulses = 901, 0.5, 2

    def split(self, data):
        whole = len(data) // 13 * 13
        return [data[i : i + 13] for i in range(0, whole, 13)], data[whole:]

    def answer(self, request):
        if request[11] == 0x2F:
            return self.move(*(int(request[i : i + 4]) / self.pulses - 360 for i in (1, 6)))
        if request[11] == 0x0F:
            self.halt()
        az, el = (map(int, f"{(angle + 360) * 10:04.0f}") for angle in self.report())
        return bytes([0x57, *az, self.pulses, *el, self.pulses, 0x20])


class Rotctld(Emulator):
    """Answers as rotctld does, to any number of clients. A test replaces one of its habits."""

    model = 0

    def __init__(self, _folder=None, **options):
        super().__init__(**options)
        self._server = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._server.getsockname()[1]}"
        self.state, self.reads, self.clients = "RPRT -4\n", [], 0

    def _open(self):
        return ()

    def _run(self):
        while not self._ending.is_set():
            if select.select([self._server], [], [], 0.05)[0]:
                self.clients += 1
                threading.Thread(
                    target=self._talk, args=self._server.accept()[:1], daemon=True
                ).start()

    def _talk(self, client):
        with client, contextlib.suppress(OSError):
            self._serve(client.fileno())

    def on_read(self):
        return "{:.2f}\n{:.2f}\n".format(*self.report())

    def on_move(self, az, el):
        return self.move(az, el) or "RPRT 0\n"

    def on_stop(self):
        return self.halt() or "RPRT 0\n"

    def answer(self, request):
        word, *numbers = request.split()
        self.reads += [time.monotonic()] * (word == "p")
        habit = {"p": self.on_read, "P": self.on_move, "S": self.on_stop}.get(word)
        return (habit(*map(float, numbers)) if habit else self.state).encode()


class SmallServer(Emulator):
    """Firmware that knows only P, p, S and K, and answers a stop with `S`."""

    model = 0

    def __init__(self, _folder=None, **options):
        super().__init__(**options)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.address = f"127.0.0.1:{self._port}"

    def _open(self):
        return (socket.create_server(("127.0.0.1", self._port)),)

    def _run(self, server):
        with server:
            while not self._ending.is_set():
                if select.select([server], [], [], 0.05)[0]:
                    with server.accept()[0] as client, contextlib.suppress(OSError):
                        self._serve(client.fileno())

    def answer(self, request):
        if request == "p":
            return "{:.2f}\n{:.2f}\n".format(*self.report()).encode()
        if request == "S":
            return self.halt() or b"S\n"
        return (self.move(*request.split()[1:]) or b"RPRT 0\n") if request[0] == "P" else None
