# SPDX-License-Identifier: GPL-3.0-or-later
"""Direct clients for rotctld and rigctld, which ask only what the smallest servers know.

A timeout or an unexpected answer drops the connection, so that an answer can never be taken for
the next request's. The exception is a stop, which some controllers never answer. They may take a
second to accept a new connection, during which the mast would run on.
"""

import contextlib
import re
import select
import socket
import time

from ..inputs.errors import plain
from ..settings.connection import Connection, host_and_port
from .adaptive_timeout import USUAL_S
from .errors import REFUSALS, TIMED_OUT, LinkError, MalformedReplyError, RefusedError, SilenceError

_OPTIONAL_ANSWER_S = 0.4
_VFO_ANSWER_S = 1.5
_LONGEST_ANSWER = 4096
_NUMBER = r"[-+]?\d{1,12}(?:[.,]\d+)?"
_ANSWERS_TO_ORDERS = re.compile(r"\A(?:(?:RPRT -?\d+|S)\s*\n)+")


def _is_whole(answer: str, words: int) -> bool:
    return answer.endswith("\n") and (len(answer.split()) >= words or "RPRT" in answer)


class _Client:
    def __init__(self, connection: Connection) -> None:
        self._address = host_and_port(connection.address)
        self._socket: socket.socket | None = None
        self._timeout_s = USUAL_S
        self._late_answer_may_come = False  # to a request that was not waited for

    def wait_up_to(self, seconds: float) -> None:
        self._timeout_s = seconds

    def open(self) -> None:
        self._connect()

    def _connect(self) -> None:
        self._disconnect()
        assert self._address is not None
        try:
            self._socket = socket.create_connection(self._address, min(self._timeout_s, USUAL_S))
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except (OSError, UnicodeError) as error:
            raise LinkError(
                f"cannot connect: {getattr(error, 'strerror', None) or error}"
            ) from None

    def _disconnect(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None
        self._late_answer_may_come = False

    def close(self) -> None:
        self._disconnect()

    def _exchange(
        self, request: str | None, words: int, timeout_s: float, is_optional: bool = False
    ) -> str:
        """Reads whole lines until there are that many words, or a report. None only reads on.

        If the answer `is_optional`, silence gives an empty one and keeps the connection.
        """
        if self._socket is None:
            self._connect()
        assert self._socket is not None
        answer = ""
        deadline_s = time.monotonic() + timeout_s
        try:
            if request:
                self._discard_stray_input()
                self._socket.sendall(f"{request}\n".encode())
            while not _is_whole(answer, words):
                self._socket.settimeout(max(deadline_s - time.monotonic(), 1e-3))
                answer += self._receive()
                if self._late_answer_may_come and words > 1:
                    answer = _ANSWERS_TO_ORDERS.sub("", answer)
                if len(answer) > _LONGEST_ANSWER:
                    raise MalformedReplyError(f"it answers junk: '{plain(answer, 30)}'")
        except TimeoutError:
            if is_optional and not answer.strip():
                self._late_answer_may_come = True
                return ""
            self._disconnect()
            if answer.strip():
                raise MalformedReplyError(f"it answers junk: '{plain(answer, 30)}'") from None
            raise SilenceError(f"no answer within {timeout_s:g} s") from None
        except OSError as error:
            self._disconnect()
            raise LinkError(error.strerror or str(error)) from None
        except LinkError:
            self._disconnect()
            raise
        if words > 1:
            self._late_answer_may_come = False  # a server answers in order
        return answer.strip()

    def _discard_stray_input(self) -> None:
        assert self._socket is not None
        if select.select([self._socket], [], [], 0)[0]:
            stray = self._receive()
            if stray.strip() and not self._late_answer_may_come:
                raise LinkError(f"it is out of step: it sent '{plain(stray, 30)}' unasked")

    def _receive(self) -> str:
        assert self._socket is not None
        if not (data := self._socket.recv(_LONGEST_ANSWER)):
            raise LinkError("it closed the connection")
        return data.decode("ascii", "replace")

    def _ask(self, request: str, count: int = 0) -> list[float]:
        """That many numbers, or with none a report of success."""
        answer = self._exchange(request, max(count, 1), self._timeout_s)
        if report := re.fullmatch(r"RPRT (-?\d{1,4})", answer):
            code = -abs(int(report[1]))
            if code in REFUSALS:
                raise RefusedError(f"RPRT {code}")
            if code:
                failure = SilenceError if code == TIMED_OUT else LinkError
                raise failure(f"the server cannot reach the device (RPRT {code})")
            if not count:
                return []
        elif count and re.fullmatch(r"\s+".join([_NUMBER] * count), answer):
            return [float(word.replace(",", ".")) for word in answer.split()]
        self._disconnect()
        raise MalformedReplyError(
            f"it answers '{request[0]}' with junk or out of step: '{plain(answer, 30)}'"
        )


class Rotctld(_Client):
    def describe(self) -> dict[str, float]:
        """The driver's model, limits and `south_zero`, if the server can tell."""
        state = ""
        with contextlib.suppress(LinkError):
            state = self._exchange("\\dump_state", 6, max(self._timeout_s - 1.5, 1.0))
            if "=" in state and "south_zero" not in state:
                state += " " + self._exchange(None, 1, _OPTIONAL_ANSWER_S)
        self._connect()  # leaves behind the rest of that answer, or a late one
        words = [word.rpartition("=")[2] for word in state.split()[1:6]]
        if len(words) < 5 or not all(re.fullmatch(_NUMBER, word) for word in words):
            return {}
        values = [float(word.replace(",", ".")) for word in words]
        keys = ("model", "min_az", "max_az", "min_el", "max_el", "south_zero")
        return dict(zip(keys, [*values, "south_zero=1" in state], strict=True))

    def read(self) -> list[float]:
        return self._ask("p", 2)

    def move(self, az_deg: float, el_deg: float) -> None:
        self._ask(f"P {az_deg:.3f} {el_deg:.3f}")

    def stop(self) -> bool:
        """Returns whether it was answered. Small servers do so in their own way, or not at all."""
        try:
            answer = self._exchange("S", 1, _OPTIONAL_ANSWER_S, is_optional=True)
        except MalformedReplyError:
            return True
        if report := re.match(r"RPRT -?([1-9]\d{0,3})\b", answer):
            if -int(report[1]) in REFUSALS:
                raise RefusedError(report[0])
            raise LinkError(f"the server cannot reach the device ({report[0]})")
        return bool(answer)


class Rigctld(_Client):
    """Under `rigctld --vfo` every command names its VFO."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._names_vfos = False
        self._rx = self._tx = "currVFO"

    def open(self) -> None:
        self._connect()
        try:
            answer = self._exchange("\\chk_vfo", 1, _VFO_ANSWER_S)
        except LinkError:  # an SDR program need not know the question
            answer = ""
        self._names_vfos = answer.removeprefix("CHKVFO ") == "1"

    def _on(self, vfo: str, command: str, *arguments: object, count: int = 0) -> list[float]:
        return self._ask(
            " ".join(map(str, (command, *[vfo] * self._names_vfos, *arguments))), count
        )

    def split(self, rx: str, tx: str) -> None:
        self._rx, self._tx = rx, tx
        self._on(rx, "S", 1, tx)

    def tune(self, frequency_hz: float) -> None:
        self._on(self._rx, "F", f"{frequency_hz:.0f}")

    def tune_uplink(self, frequency_hz: float) -> None:
        self._on(self._tx, "I", f"{frequency_hz:.0f}")

    def mode(self, name: str) -> None:
        self._on(self._rx, "M", name, 0)

    def uplink_mode(self, name: str) -> None:
        self._on(self._tx, "X", name, 0)

    def tone(self, tone_hz: float) -> None:
        """0 turns it off. It belongs to the VFO that transmits."""
        switches = self._tx != self._rx and not self._names_vfos
        try:
            if switches:
                self._ask(f"V {self._tx}")
            if tone_hz:
                self._on(self._tx, "C", round(10 * tone_hz))
            self._on(self._tx, "U", "TONE", int(bool(tone_hz)))
        finally:
            if switches:
                self._ask(f"V {self._rx}")

    def frequency(self) -> float:
        return self._on(self._rx, "f", count=1)[0]

    def strength(self) -> float:
        return self._on(self._rx, "l", "STRENGTH", count=1)[0]
