# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a whole log of a platform: NMEA, gpsd's JSON, or a CSV with named columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...inputs.errors import InputError, plain
from ...inputs.kinds import PLATFORM_LOG, reads
from ...inputs.text import read_text
from .decoder import Decoder
from .sensor import SensorSettings, Update
from .stopwatch import UNTIMED_STEP_S
from .table_log import read_table

_LONGEST_SPREAD_S = 2.5
_LOOK_AHEAD_LINES = 2000


@dataclass(frozen=True)
class Log:
    updates: list[Update]
    counts: Counter[str]
    first_fault: str = ""
    seen: str = ""  # which sentences it has

    @classmethod
    def of(cls, updates: list[Update], faults: Sequence[str] = ()) -> "Log":
        return cls(updates, Counter(used=len(updates), bad=len(faults), ignored=0), *faults[:1])


@reads(PLATFORM_LOG)
def read_log(path: str, settings: SensorSettings, warn: Callable[[str], None]) -> Log:
    text, origin = read_text(path), plain(path, 200)
    if re.search(r'\$[A-Za-z]{4,6},|![A-Z]{2}VD[MO],|"class"', text[:200_000]):
        log = _sentences(text, settings, warn)
    else:
        log = Log.of(*read_table(text, origin, settings, warn))
    if not log.updates:
        cause = f" (first fault: {log.first_fault})" if log.first_fault else ""
        cause += f"; {log.seen}" if log.seen else ""
        raise InputError(f"{origin} holds no usable position or attitude{cause}")
    return log


def _sentences(text: str, settings: SensorSettings, warn: Callable[[str], None]) -> Log:
    decoder = Decoder(settings, warn)
    decoder.look_ahead(line[:5000] for line in text.split("\n")[:_LOOK_AHEAD_LINES])
    updates: list[Update] = []
    untimed: list[Update] = []  # since the last line that had a time
    undated: list[Update] = []
    last_time = None
    for line in text.split("\n"):
        had_date = decoder.date_shift_s is not None
        found = decoder.decode(line[:5000])
        if not had_date and decoder.date_shift_s is not None:
            for update in undated:
                update["time"] += decoder.date_shift_s
            last_time = last_time and last_time + decoder.date_shift_s
        if decoder.time is not None and decoder.was_timed and decoder.time != last_time:
            _spread(untimed, last_time, decoder.time)
            untimed, last_time = [], decoder.time
        untimed += [] if decoder.was_timed else found
        undated += found if decoder.date_shift_s is None else []
        updates += found
    if last_time is None:
        _spread(untimed, None, UNTIMED_STEP_S * len(untimed))
    if updates and decoder.date_shift_s is None:
        warn("the log has no date, so its times count from a midnight or from its start")
    return Log(updates, decoder.counts, decoder.first_fault, decoder.seen())


def _spread(updates: list[Update], start: float | None, end: float) -> None:
    """Sentences with no time of their own came evenly between those that have one."""
    if start is None:
        start = end - UNTIMED_STEP_S * len(updates)
    elif not 0 < end - start <= _LONGEST_SPREAD_S:
        return
    for index, update in enumerate(updates):
        update["time"] = start + (end - start) * index / len(updates)
