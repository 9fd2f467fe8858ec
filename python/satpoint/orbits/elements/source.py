# SPDX-License-Identifier: GPL-3.0-or-later
"""Where elements come from: a file, a URL, or lines pasted in."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from ...inputs.errors import InputError, log, plain
from ...inputs.text import is_file, normalise, read_text
from .catalogue import Catalogue
from .tle import restore_line_breaks


class ElementSource:
    """Holds the newest catalogue that could be read; None only until a first download."""

    def __init__(self, source: str, ignore_checksums: bool = False) -> None:
        self.catalogue: Catalogue | None = None
        self._ignore_checksums = ignore_checksums
        self._origin = plain(source, 200)
        self._file: Path | None = None
        self._version: tuple[int, ...] | None = None
        self._download = None
        if re.match(r"\s*https?://", source, re.I):
            from .download import Download  # urllib is slow to import

            self._download = Download(source.strip(), ignore_checksums)
            self._file = self._download.cache
            try:
                self._reload()
            except InputError:
                self._file.unlink(missing_ok=True)  # a spoilt cache must not block its successor
        elif not is_file(source) and re.search(r"\d{5}\.\d{8}|\n", source):
            text = restore_line_breaks(normalise(source))
            self.catalogue = Catalogue(text, "the pasted elements", ignore_checksums)
        else:
            self._file = Path(os.path.expanduser(source)).absolute()
            self._version = self._file_version()
            self.catalogue = Catalogue(read_text(source), self._origin, ignore_checksums)

    def refresh(self, warn: Callable[[str], None] = log.warning) -> bool:
        """Whether the catalogue changed. May block on the network.

        A failure keeps the old catalogue and warns; it raises only if there is none.
        """
        try:
            if self._download:
                self._download.refresh()
            return self._reload()
        except InputError as error:
            if self.catalogue is None:
                raise
            warn(f"{error}; keeping the old elements")
            return False

    def _file_version(self) -> tuple[int, ...] | None:
        if self._file is None or not os.path.isfile(self._file):
            return None
        try:
            status = self._file.stat()
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _reload(self) -> bool:
        version = self._file_version()
        if self._file is None or version in (None, self._version):
            return False
        self._version = version
        self.catalogue = Catalogue(read_text(self._file), self._origin, self._ignore_checksums)
        return True
