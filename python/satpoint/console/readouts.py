# SPDX-License-Identifier: GPL-3.0-or-later
"""A console's figures, as text."""

from dataclasses import dataclass

from ..geometry.pointing import Prediction, Status
from ..inputs.errors import plain
from ..inputs.figures import figure
from ..inputs.times import utc_text
from ..orbits.observer import doppler_hz
from .state import ConsoleState

_NEAR_DEG = 10.0
_ROTATOR_WORDS = {
    "idle": "waiting for pointing",
    "no_pointing": "no pointing",
    "off_target": "off the target",
    "manual": "at a go-to",
    "holding": "holding still",
    "runaway": "moving after a stop",
    "sensor_fault": "sensor fault",
    "refused": "refusing to stop",
}


@dataclass(frozen=True)
class Readout:
    text: str
    stale: bool = False


def duration_text(seconds: float) -> str:
    minutes, seconds = divmod(max(round(seconds), 0), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


def direction_heading(state: ConsoleState) -> str:
    pointing = state.pointing
    return "Rise point" if pointing and pointing.path and not pointing.visible else "Satellite"


def readouts(state: ConsoleState) -> dict[str, Readout]:
    """By row. Those of which nothing is known are left out."""
    tracker = state.statuses.get("tracker")
    found = {"pass": Readout(plain(tracker.text, 50) if tracker else "no target yet")}
    if prediction := state.prediction.value:
        stale = state.prediction.is_stale
        texts = _of_the_target(prediction, state.now)
        found.update({row: Readout(text, stale) for row, text in texts.items()})
    if position := state.position.value:
        stale = state.position_is_stale
        age = f" ({duration_text(state.position.age_s)} ago)" * stale
        found["antenna"] = Readout(_angles(position.az, position.el) + age, stale)
        if position.mount_az is not None and position.mount_el is not None:
            flip = ", flipped" * (position.mount_el - position.el_offset > 90)
            found["mount"] = Readout(_angles(position.mount_az, position.mount_el) + flip, stale)
        error_deg = state.error_deg()
        found["error"] = (
            Readout("not known", True) if error_deg is None else Readout(f"{error_deg:.2f}°")
        )
    if reading := state.strength.value:
        snr = "" if reading.snr_db is None else f", SNR {figure(reading.snr_db, '.1f')} dB"
        found["strength"] = Readout(
            f"{figure(reading.power_db, '.1f')} dB{snr}", state.strength.is_stale
        )
    if link := state.statuses.get("link"):
        found["link"] = Readout(link.state)
    if state.link_is_down:
        found["rotator"] = Readout("not known", True)
    elif rotator := state.statuses.get("rotator"):
        found["rotator"] = Readout(_of_the_rotator(rotator, state))
    if seeker := state.statuses.get("seeker"):
        found["seeker"] = Readout(
            _of_the_seeker(seeker) if state.seeking else "off", state.prediction.is_stale
        )
    return found


def _angles(az: float, el: float) -> str:
    return f"az {figure(az, '.1f')}°, el {figure(el, '.1f')}°"


def _shift(hz: float) -> str:
    return f"{figure(hz / 1e3, '+.2f')} kHz"


def _of_the_target(prediction: Prediction, now: float | None) -> dict[str, str]:
    pointing, rate_km_s = prediction.pointing, prediction.range_rate_km_s
    texts = {"target": plain(pointing.target, 40), "satellite": _angles(*prediction.direction)}
    moment = prediction.los if pointing.visible else prediction.aos
    texts["pass"] = "up" if pointing.visible else "below the horizon"
    if now is not None:
        speed = prediction.rehearsal_speed
        clock = (
            "" if speed is None else "rehearsal, " if speed == 1 else f"rehearsal at {speed:g}x, "
        )
        texts["clock"] = f"{clock}{utc_text(now)} UTC"
        if moment is not None:
            left = duration_text(moment - now)
            texts["pass"] = f"{'sets' if pointing.visible else 'rises'} in {left}"
    if pointing.range_km:
        rate = "" if rate_km_s is None else f", {figure(rate_km_s, '+.2f')} km/s"
        texts["range"] = f"{pointing.range_km:.0f} km{rate}"
    if prediction.frequency_hz:
        texts["frequency"] = f"{prediction.frequency_hz / 1e6:.4f} MHz"
        if rate_km_s is not None:
            texts["doppler"] = _shift(doppler_hz(prediction.frequency_hz, rate_km_s))
    if prediction.carrier_offset_hz is not None:
        texts["timing"] = _timing(pointing.late_s, prediction.late_sigma_s)
        texts["carrier"] = _shift(prediction.carrier_offset_hz)
    if prediction.has_attitude:
        texts["attitude"] = "heading {}°, pitch {}°, roll {}°".format(
            *(figure(angle, ".0f") for angle in vars(pointing.attitude).values())
        )
    return texts


def _timing(late_s: float, sigma_s: float | None) -> str:
    if sigma_s is None:
        return "not yet measured"
    side = (
        f"{abs(late_s):.1f} s {'late' if late_s > 0 else 'early'}"
        if round(late_s, 1)
        else "on time"
    )
    return f"{side}, ±{sigma_s:.1f} s"


def _of_the_rotator(status: Status, state: ConsoleState) -> str:
    if status.state == "tracking" and state.pointing and not state.pointing.visible:
        return (
            "going to the rise point"
            if (state.error_deg() or 0) > _NEAR_DEG
            else "ready for the rise"
        )
    return _ROTATOR_WORDS.get(status.state, plain(status.state, 30))


def _of_the_seeker(status: Status) -> str:
    words = {"locked": f"locked, {status.text}", "climbing": "climbing to the peak"}
    if status.state in ("idle", "holding"):
        return plain(status.text.split(";")[0].split(" from ")[0], 40)
    return plain(words.get(status.state, status.state), 40)
