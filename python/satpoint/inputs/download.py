# SPDX-License-Identifier: GPL-3.0-or-later
"""A list from a URL, through a cache that spares the server.

CelesTrak's usage policy (celestrak.org/usage-policy.php) is the measure: its data change every
two hours at most, and software must stop asking, and tell a person, after any answer but 200.
A connection that fails has had no answer, and is tried again soon.
"""

import contextlib
import hashlib
import os
import re
import time
import urllib.parse
from collections.abc import Callable
from pathlib import Path

from .errors import InputError, plain
from .fetch import Fetch, Interrupted, Refused, joined_entries, wording
from .text import decode, write_atomically

REFRESH_S = 2 * 3600.0
TIMEOUT_S = 10.0
FIRST_RETRY_S = 5.0  # and then twice as long each time
_LONGEST_RETRY_S = 300.0  # while nothing answers
_LONGEST_NOTE_BYTES = 500


class Download:
    def __init__(self, url: str, check: Callable[[str], object], strict: bool = False) -> None:
        """`check` raises InputError for a text that is not worth keeping."""
        self._url, self._check = url, check
        self.origin = plain(url, 200)
        try:
            host = urllib.parse.urlsplit(url).hostname or ""
        except ValueError as error:
            raise InputError(f"{self.origin} is not a valid URL: {error}") from None
        self._strict = strict or "celestrak" in host.split(".")
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "satpoint"
        self.cache = folder / f"{hashlib.sha256(url.encode(errors='replace')).hexdigest()[:24]}.txt"
        self._failure_note = self.cache.with_suffix(".failed")
        self._next_try = -float("inf")  # on the monotonic clock
        self._retry_s = FIRST_RETRY_S

    @property
    def is_due(self) -> bool:
        return not _is_recent(self.cache)

    def refresh(self) -> None:
        """Fetches if it is time to. A failure leaves the cache alone, and raises InputError."""
        if time.monotonic() < self._next_try or _is_recent(self.cache):
            return
        self._next_try = time.monotonic() + REFRESH_S
        # A restart must not ask again, unless there is nothing at all and the server won't mind.
        if _is_recent(self._failure_note) and (self._strict or self.cache.exists()):
            cause = plain(self._failure_note.read_text(errors="replace"), 1200)
            raise InputError(f"{cause} (not asking again within two hours)")
        with contextlib.suppress(OSError):  # the write names the cause
            self.cache.parent.mkdir(parents=True, exist_ok=True)
        try:
            data = self._fetch()
        except Interrupted as error:
            if error.answered and self._strict:  # it has counted that as a download
                raise self._noted(error) from None
            wait_s = min(
                self._retry_s, REFRESH_S if error.answered else _LONGEST_RETRY_S, REFRESH_S
            )
            self._next_try, self._retry_s = time.monotonic() + wait_s, 2 * wait_s
            raise
        except InputError as error:
            if isinstance(error, Refused) and self._strict:
                self._next_try = float("inf")
                error.args = (f"{error}; as CelesTrak requires, this run will not ask again",)
            raise self._noted(error) from None
        self._retry_s = FIRST_RETRY_S
        write_atomically(self.cache, data)

    def _noted(self, error: InputError) -> InputError:
        with contextlib.suppress(InputError):
            write_atomically(self._failure_note, str(error).encode(errors="replace"))
        return error

    def _fetch(self) -> bytes:
        pages = Fetch(self._url, TIMEOUT_S, follows_redirects=not self._strict).pages()
        if len(pages) == 1:
            return self._checked(pages[0])
        if entries := joined_entries(pages, self.origin):
            return self._checked(entries)
        return self._checked(b"\n".join(self._checked(page) for page in pages if page.strip()))

    def _checked(self, data: bytes) -> bytes:
        text = decode(data, self.origin)
        try:
            self._check(text)
        except InputError as error:
            # CelesTrak answers "No GP data found" with 200.
            if len(data) > _LONGEST_NOTE_BYTES or not re.match(r"\s*[A-Za-z]{2}", text):
                raise
            raise InputError(f'{error}: the server says "{wording(data)}"') from None
        return data


def _is_recent(path: Path) -> bool:
    try:
        return abs(time.time() - path.stat().st_mtime) < REFRESH_S
    except OSError:
        return False
