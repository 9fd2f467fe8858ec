# SPDX-License-Identifier: GPL-3.0-or-later
"""Link Simulator."""

import time
from dataclasses import replace
from typing import Any

from ..geometry.angles import upright
from ..inputs.values import Typed, frequency_hz, number, positive
from ..settings.clock import MessageClock
from ..simulation.link import LinkSettings, SimulatedLink
from ..simulation.transmitter import Transmitter
from . import messages
from .base import Block, handler
from .beamwidth import Beamwidth
from .messages import Fields, Pmt

_PATIENCE_S = 1.0  # for a late message, before the stream runs on without it
_CLOCK_SET_S = 30.0
_MOST_IDLE_CALLS = 50
_DAY_S = 86_400.0


class link_simulator(Block):
    """IQ from a simulated satellite. It keeps pace with `pointing`, so it needs no Throttle."""

    def __init__(
        self,
        samp_rate: Typed = 48_000.0,
        frequency: Typed = 0.0,
        beamwidth: Typed | None = None,
        snr_db: Typed = 20.0,
        az_error: Typed = 0.0,
        el_error: Typed = 0.0,
        late: Typed = 0.0,
        message: str = "",
        seed: int = 0,
        burst: Typed = 0.0,
        period: Typed = 0.0,
        spin_db: Typed = 0.0,
        spin_period: Typed = 0.0,
        symbol_rate: Typed = 0.0,
        station: Any = None,
        ax25: bool = False,
        carrier_offset: Typed = 0.0,
    ) -> None:
        super().__init__("link simulator", ("pointing", "position"), stream_out=True)
        self._rate = positive(samp_rate, "sample rate", 1e9)
        self._beamwidth = Beamwidth(beamwidth, station)
        settings = LinkSettings(
            self._rate,
            frequency_hz(frequency) if frequency else 0.0,
            self._beamwidth.degrees,
            snr_db=0.0,
            late_s=number(late, "lateness", -600, 600),
            carrier_offset_hz=number(carrier_offset, "carrier offset", -1e7, 1e7),
        )
        transmitter = Transmitter(
            self._rate,
            str(message),
            number(burst, "burst", 0, _DAY_S),
            number(period, "period", 0, _DAY_S),
            number(spin_db, "spin fade", 0, 100),
            number(spin_period, "spin period", 0, _DAY_S),
            number(symbol_rate, "symbol rate", 0, self._rate),
            bool(ax25),
        )
        self.link = SimulatedLink(settings, transmitter, int(seed))
        self.set_snr_db(snr_db)
        self.set_error(az_error, el_error)
        self._reader, self._clock = messages.PointingReader(), MessageClock()
        self._origin: tuple[float, int] | None = None  # a time, and the sample that has it
        self._quiet_until, self._idle_calls = 0.0, 0
        self.sample_time: float | None = None  # of the next one

    def set_snr_db(self, snr_db: Typed) -> None:
        self.link.settings.snr_db = number(snr_db, "SNR", -300, 100)

    def set_error(self, az_error: Typed, el_error: Typed) -> None:
        self.link.settings.az_error = number(az_error, "azimuth error", -180, 180)
        self.link.settings.el_error = number(el_error, "elevation error", -90, 90)

    def start(self) -> bool:
        self._origin = None  # samples may now be counted from 0 again
        self._quiet_until = time.monotonic() + 3 * _PATIENCE_S  # until the clock is known
        return super().start()

    @handler
    def on_pointing(self, message: Pmt) -> None:
        fields = Fields(message)
        pointing = self._reader.read(fields)
        range_rate_km_s = fields.optional("range_rate_km_s", 100.0) or 0.0
        if pointing.time is not None:
            self._clock.follow(pointing.time, fields.positive("speed", 1e6) or 1.0)
        dated = self._clock.now() if pointing.time is None else pointing.time
        shift = range_rate_km_s, fields.positive("frequency") or 0
        about, inverted = messages.read_about(fields), fields.flag("inverted", False)
        self.link.add_pointing(dated, pointing, *shift, about, inverted)
        self._quiet_until = 0.0

    @handler
    def on_position(self, message: Pmt) -> None:
        fields = Fields(message)
        position = messages.read_position(fields, self._clock.now())
        self._beamwidth.reported_deg = position.beamwidth
        true_az, true_el = fields.optional("true_az", 1e4), fields.optional("true_el", 180.0)
        az, el = upright(
            position.az if true_az is None else true_az, position.el if true_el is None else true_el
        )
        self.link.add_position(replace(position, az=az, el=el))

    def general_work(self, _: list[Any], outputs: list[Any]) -> int:
        now, written = self._clock.now(_PATIENCE_S), self.nitems_written(0)
        count = 0
        if time.monotonic() > self._quiet_until:
            self.sample_time = start = self._next_sample_time(now, written)
            if self.link.position_time is not None:
                patience_s = _PATIENCE_S * self._clock.speed
                now = min(now, max(self.link.position_time, now - patience_s))
            count = min(int((now - start) * self._rate), len(outputs[0]))
        if count <= 0:
            # The scheduler now waits for a message. In case one does not, this must not spin.
            self._idle_calls += 1
            if self._idle_calls > _MOST_IDLE_CALLS:
                time.sleep(0.005)
            return 0
        self._idle_calls = 0
        self.link.settings.beamwidth = self._beamwidth.degrees
        outputs[0][:count] = self.link.samples(start, count)
        return count

    def _next_sample_time(self, now: float, written: int) -> float:
        if self._origin:
            start = self._origin[0] + (written - self._origin[1]) / self._rate
            if -_PATIENCE_S * 2 < (now - start) / max(self._clock.speed, 1.0) < _CLOCK_SET_S:
                return start
        self._origin = (now, written)
        self.add_item_tag(0, written, *messages.time_tag(now))
        return now
