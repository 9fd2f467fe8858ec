# SPDX-License-Identifier: GPL-3.0-or-later
"""A list that comes from a file, a folder or a URL, and is read again when that changes."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from .errors import InputError, log, plain
from .kinds import Kind, explained
from .text import MAX_BYTES, read_text, too_large

if TYPE_CHECKING:
    from .download import Download

T = TypeVar("T")
Texts = str | Iterable[tuple[str, str]]  # one, or the name and text of each file in a folder


class Source(Generic[T]):
    """Holds the newest content that could be read; None only until a first download."""

    what = ""  # as in "keeping the old ..."
    kind: Kind

    def __init__(self, name: str) -> None:
        self.content: T | None = None
        self.origin = plain(name, 200)
        self._file: Path | None = None
        self._version: tuple[int, ...] | None = None
        self._download: Download | None = None

    def parse(self, texts: Texts) -> T:
        raise NotImplementedError

    def _parsed(self, texts: Texts) -> T:
        try:
            return self.parse(texts)
        except InputError as error:
            if not isinstance(texts, str):
                raise
            raise explained(error, texts, self.origin, self.kind) from None

    def open(self, place: str, strict: bool = False) -> None:
        """Nothing is downloaded yet. A `strict` server is not asked again after a refusal."""
        if is_url(place):
            from .download import Download  # urllib is slow to import

            self._download = Download(place.strip(), self._parsed, strict)
            self._file = self._download.cache
            try:
                self.reload()
            except InputError:
                self._file.unlink(missing_ok=True)  # a spoilt cache must not block its successor
        else:
            self._file = Path(os.path.expanduser(place)).absolute()
            self._version = self._file_version()
            self.content = self._read(self._file)

    def refresh(self, warn: Callable[[str], None] = log.warning) -> bool:
        """Whether the content changed. May block on the network.

        A failure keeps the old content and warns; it raises only if there is none.
        """
        try:
            if self._download:
                self._download.refresh()
            return self.reload()
        except InputError as error:
            if self.content is None:
                raise
            warn(f"{error}; keeping the old {self.what}")
            return False

    @property
    def awaits_a_download(self) -> bool:
        """So what it lacks may yet come."""
        return self._download is not None and self._download.is_due

    def _file_version(self) -> tuple[int, ...] | None:
        """A folder's time changes when a file in it is replaced, and a file's when it is edited."""
        if self._file is None or not (os.path.isfile(self._file) or os.path.isdir(self._file)):
            return None
        try:
            status = self._file.stat()
            inside = _files_in(self._file) if self._file.is_dir() else []
            newest_ns = max((file.stat().st_mtime_ns for file in inside), default=0)
        except (OSError, InputError):
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns, newest_ns

    def reload(self) -> bool:
        """As `refresh`, but never from the network."""
        version = self._file_version()
        if self._file is None or version in (None, self._version):
            return False
        self._version = version
        self.content = self._read(self._file)
        return True

    def _read(self, path: Path) -> T:
        return self._parsed(_folder_texts(path) if os.path.isdir(path) else read_text(path))


def _files_in(folder: Path) -> list[Path]:
    try:
        with os.scandir(folder) as entries:
            return sorted(Path(e.path) for e in entries if e.is_file() and e.name[0] != ".")
    except OSError as error:
        raise InputError(f"cannot read {plain(folder, 200)}: {error.strerror}") from None


def _folder_texts(folder: Path) -> Iterator[tuple[str, str]]:
    """Names and texts. Folders within it are passed over, as is what is not text."""
    size = 0
    for file in _files_in(folder):
        try:
            text = read_text(file)
        except InputError as error:
            log.warning("passed over a file: %s", error)
            continue
        size += len(text)
        yield file.name, text
        if size > MAX_BYTES:
            raise too_large("the folder")


def is_url(text: str) -> bool:
    return bool(re.match(r"\s*https?://", text, re.I))
