# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets an operator's stop overtake the commands that wait on a block's `command` port.

GNU Radio's message queues are first in, first out, and unbounded. Looking at a message costs a
fraction of obeying it, so the port is emptied into a backlog between any two commands, and a stop
that is found on the way is obeyed at once.
"""

from collections import deque
from collections.abc import Callable, Collection

from ..inputs.errors import InputError
from . import messages
from .base import Block
from .messages import Pmt

# A flowgraph cannot stop a block before its handler has returned, so the backlog must be short.
# This many commands take about half a second.
_LONGEST_BACKLOG = 5000


class CommandQueue:
    """For the thread of the block's handlers.

    `obey` gets the commands in order, except that a stop goes first. Those that a stop has
    overtaken go to `overtaken` instead, since they must not undo it. `names` are the commands
    that the block knows.
    """

    def __init__(
        self,
        block: Block,
        names: Collection[str],
        obey: Callable[[Pmt], None],
        overtaken: Callable[[Pmt], None] = lambda _: None,
    ) -> None:
        self._block = block
        self._names = names
        self._obey = obey
        self._overtaken = overtaken
        self._backlog: deque[Pmt] = deque()
        self._overtaken_count = 0  # at the front of the backlog
        self._has_overflowed = False

    def serve(self, first: Pmt | None = None) -> None:
        """Deals with `first`, and with every command that is waiting or arrives meanwhile."""
        self._admit([] if first is None else [first])
        while self._backlog:
            use = self._overtaken if self._overtaken_count else self._obey
            self._use(use, self._pop_oldest())
            self._admit([])
        if self._has_overflowed:
            self._has_overflowed = False
            cause = InputError(f"more than {_LONGEST_BACKLOG} newer ones were waiting")
            self._block.complain("ignored a command message", cause)

    def _admit(self, arrivals: list[Pmt]) -> None:
        """Adds these and the port's messages to the backlog, and obeys the newest stop in them."""
        while arrivals := arrivals + self._take_waiting():
            for index in reversed(range(len(arrivals))):
                if messages.is_operators_stop(arrivals[index], self._names):
                    self._use(self._obey, arrivals.pop(index))
                    self._overtaken_count = len(self._backlog) + index
                    break
            self._backlog += arrivals
            arrivals = []
            while len(self._backlog) > _LONGEST_BACKLOG:
                self._pop_oldest()
                self._has_overflowed = True

    def _take_waiting(self) -> list[Pmt]:
        port = messages.symbol("command")
        take = self._block.delete_head_nowait
        return [take(port) for _ in range(self._block.nmsgs(port))]

    def _pop_oldest(self) -> Pmt:
        self._overtaken_count = max(self._overtaken_count - 1, 0)
        return self._backlog.popleft()

    def _use(self, use: Callable[[Pmt], None], message: Pmt) -> None:
        try:
            use(message)
        except Exception as error:  # one bad command must not hold up the rest
            self._block.complain("ignored a command message", error)
