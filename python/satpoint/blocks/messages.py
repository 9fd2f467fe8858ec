# SPDX-License-Identifier: GPL-3.0-or-later
"""The PMT encoding of every message. A malformed one raises InputError, naming the key."""

import contextlib
import math
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pmt

from ..geometry.angles import Array, upright
from ..geometry.attitude import Attitude
from ..geometry.outlook import Downlink, Outlook, UpcomingPass
from ..geometry.pointing import (
    About,
    Path,
    Pointing,
    Position,
    Prediction,
    Signal,
    Status,
    Strength,
)
from ..inputs.errors import InputError, plain

Pmt = Any

_MOST_KEYS = 200
_MOST_PATH_POINTS = 20_000
_LATEST_TIME = 1e10
_WIDEST_HZ = 1e9
_MOST_SIGNALS = 8
_FASTEST_DEG_S = 1000.0
_ATTITUDE_LIMITS = {"heading": 1e4, "pitch": 90.0, "roll": 360.0}
_PLATFORM_LIMITS = {"time": _LATEST_TIME, "lat": 90, "lon": 360, "alt_m": 1e5, **_ATTITUDE_LIMITS}

symbol = cache(pmt.intern)  # for keys and ports only, which are few


def _to_pmt(value: Any) -> Pmt:
    if isinstance(value, float):
        return pmt.from_double(value)
    if isinstance(value, bool | np.bool_):
        return pmt.from_bool(bool(value))
    if isinstance(value, str):
        return pmt.intern(value)
    return value if isinstance(value, pmt.pmt_base) else pmt.from_double(float(value))


def bare_dict(values: Mapping[str, Any], onto: Pmt = None) -> Pmt:
    """Leaves out what is None. Keys replace those of `onto`."""
    result = pmt.make_dict() if onto is None else onto
    for key, value in values.items():
        if value is not None:
            result = pmt.dict_add(result, symbol(key), _to_pmt(value))
    return result


def encode(values: Mapping[str, Any], onto: Pmt = None) -> Pmt:
    return pmt.cons(bare_dict(values, onto), pmt.PMT_NIL)


def with_kind(message: Pmt, kind: str) -> Pmt:
    """Of a message from one of our own blocks."""
    return encode({"kind": kind}, pmt.car(message))


def is_wired(block: Any, output: str) -> bool:
    return not pmt.is_null(block.message_subscribers(symbol(output)))


def wired_inputs(block: Any, output: str) -> set[str]:
    """The names of the input ports that this output is wired to."""
    subscribers = block.message_subscribers(symbol(output))
    pairs = (pmt.nth(index, subscribers) for index in range(pmt.length(subscribers)))
    return {pmt.symbol_to_string(pmt.cdr(pair)) for pair in pairs}


def encode_flag(value: bool) -> Pmt:
    return pmt.from_bool(value)


def encode_status(status: Status, source: str, speaker: str) -> Pmt:
    said: dict[str, Any] = {"state": status.state, "text": status.text, "fault": status.fault}
    said.update(source=source, speaker=speaker, topic=status.topic or None)
    if outlook := status.outlook:
        az, el = map(_vector, np.reshape(outlook.mask, (-1, 2)).T)
        said.update(passes=_table(outlook.passes), downlinks=_table(outlook.downlinks))
        said.update(mask_az=az, mask_el=el, commanded=outlook.commanded)
    return encode({**(status.figures or {}), **said})


def _table(rows: Sequence[object]) -> Pmt:
    vector = pmt.make_vector(len(rows), pmt.PMT_NIL)
    for index, row in enumerate(rows):
        pmt.vector_set(vector, index, bare_dict(vars(row)))
    return vector


def _vector(values: Array) -> Pmt:
    return pmt.init_f64vector(len(values), values.tolist())


def encode_pass(path: Path | None, about: About) -> Pmt:
    """A dict to build `pointing` messages onto, so that they share its vectors."""
    values = {"about": bare_dict(vars(about)) if about != About() else None}
    if path:
        values.update(path_start=path.start, path_step=path.step_s)
        values.update(path_az=_vector(path.az), path_el=_vector(path.el))
    return bare_dict(values)


def read_about(fields: "Fields") -> About:
    if "about" not in fields:
        return About()
    about = Fields(fields.raw("about"))
    place = (about.optional(key, _PLATFORM_LIMITS[key]) for key in ("lat", "lon", "alt_m"))
    norad = about.positive("norad", 1e9)
    text = pmt.symbol_to_string(about.raw("elements")) if about.text("elements") else None
    return About(next(place), next(place), next(place), round(norad) if norad else None, text)


def time_tag(time: float) -> tuple[Pmt, Pmt]:
    whole, fraction = divmod(max(time, 0.0), 1.0)
    return symbol("rx_time"), pmt.make_tuple(pmt.from_uint64(int(whole)), pmt.from_double(fraction))


class Fields:
    """The keys of `(dict . NIL)`, of a bare dict, or of one `(key . value)` pair."""

    def __init__(self, message: Pmt) -> None:
        if not pmt.is_pair(message):
            raise InputError("it is not a dictionary")
        head = pmt.car(message)
        if pmt.is_symbol(head):
            message = pmt.dict_add(pmt.make_dict(), head, pmt.cdr(message))
        elif pmt.is_pair(head) and pmt.is_pair(pmt.car(head)):
            message = head
        self.dict = message
        self._values: dict[str, Pmt] = {}
        try:
            for _ in range(_MOST_KEYS):
                item, message = pmt.car(message), pmt.cdr(message)
                self._values.setdefault(pmt.symbol_to_string(pmt.car(item)), pmt.cdr(item))
                if pmt.is_null(message):
                    return
        except (ValueError, TypeError, RuntimeError):
            raise InputError("it is not a dictionary with symbols for keys") from None
        raise InputError("it has too many keys")

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def raw(self, key: str) -> Pmt:
        return self._values.get(key)

    def optional(self, key: str, limit: float = math.inf) -> float | None:
        if (value := self._values.get(key)) is None:
            return None
        if pmt.is_real(value) or pmt.is_integer(value):
            result = pmt.to_double(value)
        elif pmt.is_uint64(value):
            result = float(pmt.to_uint64(value))
        else:
            raise InputError(f"its {key} is not a number")
        if not math.isfinite(result) or abs(result) > limit:
            raise InputError(f"its {key} is not finite, or is out of range")
        return float(result) + 0.0

    def number(self, key: str, limit: float = math.inf) -> float:
        if (value := self.optional(key, limit)) is None:
            raise InputError(f"it has no {key}")
        return value

    def positive(self, key: str, limit: float = math.inf) -> float | None:
        """For keys that only advise: a bad one is as good as none."""
        try:
            value = self.optional(key, limit)
        except InputError:
            return None
        return value if value and value > 0 else None

    def flag(self, key: str, default: bool) -> bool:
        value = self._values.get(key)
        if value is not None and pmt.is_bool(value):
            return bool(pmt.to_bool(value))
        return default if (number := self.optional(key)) is None else number != 0

    def text(self, key: str) -> str:
        value = self._values.get(key)
        try:
            return plain(pmt.symbol_to_string(value), 400) if value and pmt.is_symbol(value) else ""
        except UnicodeDecodeError:
            raise InputError(f"its {key} is not text") from None

    def table(self, key: str) -> list["Fields"]:
        """A vector of dicts."""
        if (vector := self._values.get(key)) is None:
            return []
        if not pmt.is_vector(vector):
            raise InputError(f"its {key} are not a vector")
        return [
            Fields(pmt.vector_ref(vector, i)) for i in range(min(pmt.length(vector), _MOST_KEYS))
        ]

    def plain_values(self) -> dict[str, str | float | bool]:
        """Those that are text, finite numbers or flags."""
        found: dict[str, str | float | bool] = {}
        for key, value in self._values.items():
            if pmt.is_symbol(value):
                found[key] = self.text(key)
            elif pmt.is_bool(value):
                found[key] = self.flag(key, False)
            elif pmt.is_integer(value):
                found[key] = pmt.to_long(value)
            elif pmt.is_real(value):
                found[key] = self.number(key)
        return found

    def predicted(self) -> tuple[float, float] | None:
        """The direction before a seeker's offset, if a seeker has passed this on."""
        az, el = self.optional("predicted_az", 360), self.optional("predicted_el", 90)
        return None if az is None or el is None else (az, el)

    def preferred(self) -> tuple[float, float] | None:
        """The direction in the turn and flip that a server's client has chosen, if it has."""
        az = self.optional("preferred_az")
        el = self.optional("preferred_el", 180)
        return None if az is None or el is None else (az, el)

    def direction(self) -> tuple[float, float]:
        """Elevation may pass 90, as it does from a tracker that flips."""
        az, el = self.number("az", 1e4), self.number("el", 180.0)
        if el < -90:
            raise InputError("its el is not finite, or is out of range")
        return upright(az, el)


class PointingReader:
    """Gives the same Path object for as long as messages carry the same path."""

    def __init__(self) -> None:
        self._path: Path | None = None
        self._vectors: tuple[Pmt, Pmt] = (pmt.PMT_NIL, pmt.PMT_NIL)

    def read(self, fields: Fields) -> Pointing:
        az, el = fields.direction()
        az_rate = fields.optional("az_rate", 1e12) or 0.0
        el_rate = fields.optional("el_rate", _FASTEST_DEG_S) or 0.0
        if abs(az_rate * math.cos(math.radians(el))) > _FASTEST_DEG_S:
            raise InputError("its az_rate is not finite, or is out of range")
        angles = (fields.optional(key, limit) or 0.0 for key, limit in _ATTITUDE_LIMITS.items())
        rates = [fields.optional(f"{key}_rate", 1e5) for key in _ATTITUDE_LIMITS]
        return Pointing(
            az,
            el,
            fields.optional("time", _LATEST_TIME),
            az_rate,
            el_rate,
            fields.positive("range_km"),
            fields.flag("visible", True),
            fields.text("target"),
            self._read_path(fields),
            Attitude(*angles),
            Attitude(*(rate or 0.0 for rate in rates)) if rates != [None] * 3 else None,
            fields.flag("hold", False),
            fields.positive("deadband"),
            fields.positive("nudge"),
            fields.optional("late_s", 1e5) or 0.0,
            fields.preferred(),
        )

    def read_prediction(self, fields: Fields) -> Prediction:
        pointing, speed = self.read(fields), fields.positive("speed", 1e6)
        return Prediction(
            pointing,
            fields.predicted() or (pointing.az, pointing.el),
            fields.positive("aos", _LATEST_TIME),
            fields.positive("los", _LATEST_TIME),
            fields.optional("range_rate_km_s", 1e3),
            fields.positive("frequency", 1e13),
            speed or (1.0 if fields.flag("rehearsal", False) else None),
            "heading" in fields,
            fields.flag("inverted", False),
            fields.positive("late_sigma_s", 1e5),
            fields.optional("carrier_offset_hz", 1e9),
        )

    def _read_path(self, fields: Fields) -> Path | None:
        if "path_az" not in fields:
            return None
        vectors = fields.raw("path_az"), fields.raw("path_el")
        start, step_s = fields.number("path_start", _LATEST_TIME), fields.number("path_step", 1e6)
        if not all(v is not None and pmt.is_f64vector(v) for v in vectors) or step_s < 1e-6:
            raise InputError("its path is malformed")
        known = self._path and (start, step_s) == (self._path.start, self._path.step_s)
        if not known or not all(map(pmt.equal, vectors, self._vectors)):
            if not 2 <= pmt.length(vectors[0]) == pmt.length(vectors[1]) <= _MOST_PATH_POINTS:
                raise InputError("its path is malformed")
            az, el = (np.array(pmt.f64vector_elements(vector)) for vector in vectors)
            if not (np.all(np.abs(az) <= 1e4) and np.all(np.abs(el) <= 90)):
                raise InputError("its path is not finite, or is out of range")
            self._path, self._vectors = Path(start, step_s, az, el), vectors
        return self._path


def read_position(fields: Fields, now: float | None = None) -> Position:
    return Position(
        _dated(fields, now),
        *fields.direction(),
        mount_az=fields.optional("mount_az", 1e4),
        mount_el=fields.optional("mount_el", 360.0),
        resolution=fields.positive("resolution", 45.0),
        max_rate=fields.positive("max_rate"),
        backlash=fields.positive("backlash", 45.0),
        az_slack=fields.optional("az_slack", 45.0) or 0.0,
        el_slack=fields.optional("el_slack", 45.0) or 0.0,
        beamwidth=fields.positive("beamwidth", 360.0),
        az_offset=fields.optional("az_offset", 1e4) or 0.0,
        el_offset=fields.optional("el_offset", 360.0) or 0.0,
        seeker_cross=fields.optional("seeker_cross", 180.0) or 0.0,
        seeker_el=fields.optional("seeker_el", 180.0) or 0.0,
        min_az=fields.optional("min_az", 1e4),
        max_az=fields.optional("max_az", 1e4),
        min_el=fields.optional("min_el", 1e4),
        max_el=fields.optional("max_el", 1e4),
        declined_az=fields.optional("declined_az"),
        declined_el=fields.optional("declined_el", 180.0),
    )


def read_strength(fields: Fields, now: float | None = None) -> Strength:
    return Strength(
        _dated(fields, now), fields.number("power_db", 1000.0), fields.optional("snr_db", 1000.0)
    )


def read_signals(fields: Fields, now: float | None = None) -> Strength:
    """With where each signal lies. A sender that knows only that may leave the power out."""
    vectors = fields.raw("signals_hz"), fields.raw("signal_widths_hz")
    offset_hz = fields.optional("offset_hz", _WIDEST_HZ)
    rows = [] if offset_hz is None else [(offset_hz, 0.0)]
    if "signals_hz" in fields:
        if not all(v is not None and pmt.is_f64vector(v) for v in vectors):
            raise InputError("its signals are malformed")
        rows = list(zip(*map(pmt.f64vector_elements, vectors), strict=False))[:_MOST_SIGNALS]
        if not all(abs(value) <= _WIDEST_HZ for row in rows for value in row):
            raise InputError("its signals are not finite, or are out of range")
    return Strength(
        _dated(fields, now),
        fields.optional("power_db", 1000.0) or 0.0,
        fields.optional("snr_db", 1000.0),
        tuple(Signal(*row) for row in rows),
        fields.optional("channel_hz", _WIDEST_HZ) or 0.0,
    )


def _dated(fields: Fields, now: float | None) -> float:
    return now if now is not None and "time" not in fields else fields.number("time", _LATEST_TIME)


def read_platform(fields: Fields) -> dict[str, float]:
    values = {
        key: fields.number(key, most) for key, most in _PLATFORM_LIMITS.items() if key in fields
    }
    if not values.keys() - {"time"}:
        raise InputError("it has no position or attitude")
    return values


def read_status(fields: Fields) -> Status:
    if not fields.text("state"):
        raise InputError("it has no state")
    return Status(
        fields.text("state"),
        fields.text("text"),
        fields.flag("fault", False),
        fields.plain_values(),
        fields.text("topic"),
        _read_outlook(fields) if "passes" in fields else None,
    )


def _read_outlook(fields: Fields) -> Outlook:
    vectors = fields.raw("mask_az"), fields.raw("mask_el")
    if not all(v is not None and pmt.is_f64vector(v) for v in vectors):
        raise InputError("its mask is malformed")
    az, el = (np.array(pmt.f64vector_elements(vector)) for vector in vectors)
    if not (len(az) == len(el) and np.all(np.abs(az) <= 360) and np.all(np.abs(el) <= 90)):
        raise InputError("its mask is not finite, or is out of range")
    return Outlook(
        tuple(
            UpcomingPass(
                each.text("target"),
                each.positive("aos", _LATEST_TIME),
                each.positive("los", _LATEST_TIME),
                each.number("max_el", 90.0),
                each.flag("scheduled", True),
            )
            for each in fields.table("passes")
        ),
        tuple(zip(az.tolist(), el.tolist(), strict=True)),
        fields.flag("commanded", False),
        tuple(
            Downlink(d.text("transmitter"), d.flag("heard", False))
            for d in fields.table("downlinks")
        ),
    )


def read_frequency(message: Pmt) -> float:
    if pmt.is_real(message) or pmt.is_integer(message):
        message = pmt.cons(symbol("freq"), message)
    frequency_hz = Fields(message).number("freq", 1e13)
    if frequency_hz <= 0:
        raise InputError("its freq is not above zero")
    return frequency_hz


def command_fields(message: Pmt) -> Fields:
    if pmt.is_symbol(message):
        message = pmt.cons(symbol("command"), message)
    elif pmt.is_bool(message):
        message = pmt.cons(symbol("enable"), message)
    return Fields(message)


def is_for(message: Pmt, source: str) -> bool:
    """A command with `to` is for that kind of block alone, so one wire can reach them all."""
    return command_fields(message).text("to") in ("", source)


def is_operators_stop(message: Pmt, names: Collection[str]) -> bool:
    """Whether it tells the rotator to stop, and is not a client's. It raises nothing.

    Most other messages are ruled out by a search of their bytes, which is far quicker than
    reading them.
    """
    with contextlib.suppress(ValueError, TypeError, RuntimeError):  # not every PMT serialises
        if b"stop" not in pmt.serialize_str(message).lower().translate(None, b"-_"):
            return False
    try:
        name, fields = read_command(message, names)
        return name == "stop" and fields.text("by") != "client" and is_for(message, "rotator")
    except Exception:  # whoever obeys it will complain
        return False


def read_command(message: Pmt, names: Collection[str]) -> tuple[str, Fields]:
    """The command's name, or '' if it has only values.

    It may be a symbol, the value of any key (as in `{command: stop}`), or a key itself.
    """
    fields = command_fields(message)
    values = fields.plain_values()
    stated = values.get("command", values.get("cmd"))
    keys = (key for key in names if key in fields and values.get(key) is not False)
    for word in [stated] if stated is not None else [*keys, *values.values()]:
        if (name := str(word).lower().replace("-", "").replace("_", "")) in names:
            return name, fields
    if stated is not None:
        raise InputError(f"'{plain(stated, 30)}' is not one of: {', '.join(names)}")
    return "", fields
