# SPDX-License-Identifier: GPL-3.0-or-later
"""How a pass went, as one line of a CSV."""

import csv
import io
import math
import os
import re
from dataclasses import dataclass, field

from ..inputs.errors import InputError, plain
from ..inputs.figures import figure
from ..inputs.times import utc_text

FORMAT_VERSION = 1
_HEADINGS = "target,rise,set,peak_el,best_snr_db,rms_error,worst_error,gain_db,fault_count,faults"
_HEADER = f"# gr-satpoint pass log, version {FORMAT_VERSION}\n{_HEADINGS}\n"
_MOST_FAULTS = 5  # that are written out


@dataclass
class _Tally:
    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    most: float = -math.inf

    def add(self, value: float | None) -> None:
        if value is not None:
            self.count, self.total = self.count + 1, self.total + value
            self.squares, self.most = self.squares + value**2, max(self.most, value)


@dataclass
class PassSummary:
    target: str
    start: float
    end: float
    el_deg: _Tally = field(default_factory=_Tally)
    snr_db: _Tally = field(default_factory=_Tally)
    error_deg: _Tally = field(default_factory=_Tally)
    gain_db: _Tally = field(default_factory=_Tally)
    faults: list[str] = field(default_factory=list)

    def append_to(self, path: str) -> None:
        error, gain = self.error_deg, self.gain_db
        figures = (
            (self.el_deg, self.el_deg.most),
            (self.snr_db, self.snr_db.most),
            (error, math.sqrt(error.squares / max(error.count, 1))),
            (error, error.most),
            (gain, gain.total / max(gain.count, 1)),
        )
        row = io.StringIO()
        csv.writer(row, lineterminator="\n").writerow(
            [
                _as_text(self.target),
                *(utc_text(time, "%Y-%m-%dT%H:%M:%SZ") for time in (self.start, self.end)),
                *(figure(value, ".2f") if tally.count else "" for tally, value in figures),
                len(self.faults),
                _as_text(" | ".join(self.faults[:_MOST_FAULTS])),
            ]
        )
        try:
            with open(os.path.expanduser(path), "ab+") as file:
                file.seek(max(file.tell() - 1, 0))
                lead = {b"": _HEADER, b"\n": ""}.get(file.read(), "\n")  # after half a line, too
                file.write((lead + row.getvalue()).encode())
        except OSError as failure:
            raise InputError(f"cannot write {plain(path, 200)}: {failure.strerror}") from None


def _as_text(text: str) -> str:
    """The apostrophe keeps a spreadsheet from taking it for a formula."""
    return re.sub(r"^(?=[-=+@#])", "'", plain(text, 1000))
