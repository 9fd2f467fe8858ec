# SPDX-License-Identifier: GPL-3.0-or-later
"""One recording on disk. It is readable at every moment, in case the process is killed."""

import contextlib
import itertools
import json
import os
from pathlib import Path

from ..geometry.angles import Array
from ..geometry.pass_name import pass_name
from ..inputs.errors import InputError, plain
from ..inputs.text import write_atomically
from .sigmf_format import DATA_SUFFIX, META_SUFFIX, SAMPLE_BYTES, Stream, metadata, to_bytes
from .takes import Take

_GAP_S = 0.05  # a live clock's own corrections are smaller


class PassFile:
    """Any method may raise InputError, which names the cause."""

    def __init__(self, folder: Path, stream: Stream, take: Take, time: float) -> None:
        self.take, self._stream, self.samp_rate = take, stream, stream.samp_rate
        self._captures, self.samples = [(0, time)], 0
        self._tuning = take.track.kept[-1].tuning
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.path, self._descriptor = _create(folder / pass_name(take.target, time))
        except OSError as error:
            raise InputError(f"cannot record in {plain(folder, 200)}: {error.strerror}") from None

    @property
    def _end(self) -> float:
        first, time = self._captures[-1]
        return time + (self.samples - first) / self.samp_rate

    def append(self, time: float, samples: Array) -> None:
        latest = self.take.track.kept[-1]
        retuned = latest.tuning != self._tuning and latest.time <= time
        if self.samples and (retuned or abs(time - self._end) > _GAP_S):
            self._captures.append((self.samples, time))
        self._tuning = latest.tuning if retuned else self._tuning
        data = memoryview(to_bytes(samples, self._stream.datatype))
        try:
            while data:
                data = data[os.write(self._descriptor, data) :]
        except OSError as error:
            with contextlib.suppress(OSError):  # to whole samples
                os.ftruncate(self._descriptor, self.samples * SAMPLE_BYTES[self._stream.datatype])
            raise InputError(f"cannot write {plain(self.path, 200)}: {error.strerror}") from None
        self.samples += len(samples)

    def describe(self) -> None:
        captures = [each for each in self._captures if each[0] < max(self.samples, 1)]
        text = json.dumps(metadata(self._stream, self.take, captures, self._end), indent=1)
        write_atomically(self.path.with_suffix(META_SUFFIX), text.encode())

    def close(self) -> None:
        """One with no samples is not kept."""
        try:
            with contextlib.suppress(OSError):
                os.fsync(self._descriptor)
            if self.samples:
                self.describe()
        finally:
            with contextlib.suppress(OSError):
                os.close(self._descriptor)
                for suffix in () if self.samples else (DATA_SUFFIX, META_SUFFIX):
                    self.path.with_suffix(suffix).unlink(missing_ok=True)


def _create(stem: Path) -> tuple[Path, int]:
    """Never in the place of another."""
    for number in itertools.count(1):
        path = stem.with_name(stem.name + f"-{number}" * (number > 1) + DATA_SUFFIX)
        if not os.path.lexists(path.with_suffix(META_SUFFIX)):
            with contextlib.suppress(FileExistsError):
                return path, os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
    raise AssertionError
