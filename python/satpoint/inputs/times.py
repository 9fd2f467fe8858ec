# SPDX-License-Identifier: GPL-3.0-or-later
"""Typed times, and how times are shown. UNIX seconds, UTC, everywhere else."""

import re
from datetime import UTC, datetime
from typing import Any

from .errors import InputError, plain
from .text import normalise
from .values import is_blank, number

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LATEST = 7.2e9  # the year 2198
_EARLIEST = -4.2e8  # before Sputnik


def _as_iso(text: str, what: str) -> str:
    if date := re.match(r"(\d{1,2})[/-](\d{1,2})[/-](\d{2,4})\b", text):
        month, day = sorted(map(int, date.groups()[:2]))
        if len(date[3]) < 4 or month < day <= 12:
            raise InputError(
                f"{what} '{plain(text)}' could be day first or month first: write it as YYYY-MM-DD"
            )
        text = f"{date[3]}-{month}-{day}{text[date.end() :]}"
    if date := re.match(r"(\d{1,2})[ -]([A-Za-z]{3})[a-z]*[ -](\d{4})\b", text):
        text = f"{date[3]}-{_MONTHS.index(date[2].lower()) + 1}-{date[1]}{text[date.end() :]}"
    text = re.sub(r"\s*(UTC|GMT|Z)$", "Z", text.upper())
    text = re.sub(r"^(\d{1,2})\.(\d{1,2})\.(\d{4})\b", r"\3-\2-\1", text)
    if ordinal := re.match(r"\d{4}-\d{3}(?=T)", text):  # CCSDS allows the day of the year
        text = datetime.strptime(ordinal[0], "%Y-%j").date().isoformat() + text[ordinal.end() :]
    if date := re.match(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})", text):
        text = f"{date[1]}-{date[2]:0>2}-{date[3]:0>2}{text[date.end() :]}"
    return re.sub(r" (?=[-+])", "", re.sub(r"[ T]+(\d):", r"T0\1:", text))


def unix_time(value: Any, what: str = "time") -> float:
    """From ISO 8601 (UTC where it has no offset), a datetime, or UNIX seconds."""
    if isinstance(value, str):
        text = normalise(value).strip()
        if re.fullmatch(r"\d{9,10}([.,]\d*)?", text):
            return number(text, what, _EARLIEST, _LATEST)
        try:
            try:
                value = datetime.fromisoformat(text)
            except ValueError:
                value = datetime.fromisoformat(_as_iso(text[:60], what))
        except InputError:
            raise
        except ValueError:
            raise InputError(
                f"{what} '{plain(text)}' is not a date and time such as 2026-04-27T18:30:00Z"
            ) from None
    if not isinstance(value, datetime):
        return number(value, what, _EARLIEST, _LATEST)
    seconds = (value if value.tzinfo else value.replace(tzinfo=UTC)).timestamp()
    if not _EARLIEST <= seconds <= _LATEST:
        raise InputError(f"{what} is in the year {value.year}, outside 1957 to 2197")
    return seconds


def start_time(value: Any) -> float | None:
    """UNIX seconds for a block's `start_time`, or None where it was left blank."""
    return None if is_blank(value) else unix_time(value, "start time")


def utc_text(time: float, form: str = "%Y-%m-%d %H:%M:%S") -> str:
    return datetime.fromtimestamp(round(time), UTC).strftime(form)
