# SPDX-License-Identifier: GPL-3.0-or-later
"""Pass Recorder."""

import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..inputs import times
from ..inputs.errors import InputError, choose
from ..inputs.values import Typed, frequency_hz, is_blank, positive
from ..recording.sigmf_format import SAMPLE_BYTES, Stream
from ..recording.takes import Takes
from ..recording.track import Point
from ..recording.writer import Writer
from ..satpoint_python import sample_clock
from . import messages
from .base import Block, handler
from .messages import Fields, Pmt

_LAST_WRITES_S = 10.0
_LARGEST_OFFSET_HZ = 1e7  # as in Doppler Correction


class pass_recorder(Block):
    """Writes a SigMF recording of each pass. It dates samples as Doppler Correction does."""

    def __init__(
        self,
        samp_rate: Typed,
        folder: Any,
        start_time: Any = None,
        datatype: str = "cf32_le",
        doppler_corrected: bool = False,
        frequency: Typed = 0.0,
    ) -> None:
        super().__init__("recorder", ("pointing",), ("status",), stream_in=True)
        if is_blank(folder):
            raise InputError("the recorder needs a folder")
        rate = positive(samp_rate, "sample rate")
        stream = Stream(
            rate,
            choose(datatype, SAMPLE_BYTES, "the datatype"),
            bool(doppler_corrected),
            frequency_hz(frequency, least_bare_hz=1e6) if frequency else None,  # it may be an IF
        )
        self._doppler_corrected = stream.doppler_corrected
        self._clock = sample_clock(rate, times.start_time(start_time))
        self._writer = Writer(Path(folder).expanduser().absolute(), stream, self.report)
        self._takes, self._reader = Takes(), messages.PointingReader()
        self._writing: threading.Thread | None = None

    def set_samp_rate(self, samp_rate: Typed) -> None:
        """A SigMF file has one rate, so the pass goes on in a new one."""
        try:
            self._clock.set_rate(positive(samp_rate, "sample rate"))
        except InputError as error:
            self.complain("kept the old sample rate", error)

    @handler
    def on_pointing(self, message: Pmt) -> None:
        fields = Fields(message)
        prediction = self._reader.read_prediction(fields)
        offset_hz = fields.optional("carrier_offset_hz", _LARGEST_OFFSET_HZ) or 0.0
        lo_offset_hz = fields.optional("lo_offset_hz", _LARGEST_OFFSET_HZ) or 0.0
        if self._doppler_corrected:  # Doppler Correction has taken the LO offset out too
            lo_offset_hz = 0.0
        dated = prediction.pointing.time
        if dated is None:
            dated = self._clock.time_of(self.nitems_read(0)) or time.time()
        else:
            staged = fields.flag("recorded", False) or fields.flag("rehearsal", False)
            self._clock.hear_tracker(dated, staged)
        pointing = replace(prediction.pointing, time=dated, path=None)
        point = Point(dated, replace(prediction, pointing=pointing), offset_hz, lo_offset_hz)
        self._takes.hear(point, messages.read_about(fields))

    def general_work(self, inputs: list[Any], _: list[Any]) -> int:
        samples, base = inputs[0], self.nitems_read(0)
        try:
            tags = self.get_tags_in_window(0, 0, len(samples))
            for start, count, dated, rate in self._clock.runs(base, len(samples), tags):
                run = samples[start - base :][:count]
                for take, first, end, over in self._takes.cut(dated, count, rate):
                    if first < end:
                        self._writer.put(take, dated + first / rate, rate, run[first:end])
                    if over:
                        self._writer.finish(take)
        except Exception as error:  # one that escaped would hang the flowgraph
            self.complain("skipped some samples", error)
        self.consume_each(len(samples))
        return 0

    def start(self) -> bool:
        super().start()
        before, stopping = self._writing, self.stopping

        def write(_: threading.Event) -> None:
            if before:  # it may still be waiting on the disk
                before.join()
            self._writer.run(stopping)

        self._writing = self.run_in_background(write, at_least_once=True)
        return True

    def stop(self) -> bool:
        super().stop()
        if self._writing:
            self._writing.join(_LAST_WRITES_S)
        return True
