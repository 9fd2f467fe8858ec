# SPDX-License-Identifier: GPL-3.0-or-later
"""A new user's first pass: the README's three steps, in real time, on simulated hardware.

`satpoint init` is given typed answers, and examples/real_station.grc is compiled and run as it is
shipped. Its samples come through the real gr-soapy and SoapyRTLSDR from a stand-in for librtlsdr.
Its rotator is Hamlib's real GS-232B driver, on a pty to a stand-in for K3NG's firmware, which
reboots when its port opens. Its mast is out of alignment.

The packets' level follows the mast's true pointing error, and the run is judged by that error. The
comparison is a perfect open-loop tracker on the same misaligned mast. Afterwards the mast is sent
to park, and Stop is pressed while it turns.
"""

import argparse
import math
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gnuradio.satpoint.geometry.angles import separation_deg, upright

from benchmarks.report import print_table
from tests.support.firmware import K3ng
from tests.support.processes import ROOT, wait_until
from tests.support.real_station import HALF_PASS_S, LivePass, RealStation, real_station
from tests.support.rtlsdr import CRYSTAL_PPM, PACKET_DBFS, SILENT_DBFS

BEAMWIDTH_DEG = 30.0  # the answer that `satpoint init` offers
MISALIGNMENT_DEG = (12.0, -8.0)  # the beam's true azimuth and elevation, less the mast's own
LEAD_S = 60.0  # before the rise, for the three steps and the slew
WHOLE_PASS_S = LEAD_S + 2 * HALF_PASS_S
_NEAREST_KM = 530.0  # at the culmination, where the packets are at their full level
_SIDELOBE_DB = 20.0
_STEP_S = 0.05  # Doppler changes by under 10 Hz in this time
_STOP_WATCH_S = 10.0
_AT_REST_DEG = 0.5  # more than it coasts


def make_mast(folder: Path) -> tuple[Any, str]:
    """The simulated mast, and the preset that its owner would choose."""
    return K3ng(folder), "k3ng"


@dataclass(frozen=True)
class Sample:
    time: float
    loss_db: float
    open_loop_loss_db: float


@dataclass
class Evening:
    """What happened. There are samples only while the satellite is up."""

    samples: list[Sample] = field(default_factory=list)
    seeker_states: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    packet_offsets_hz: list[float] = field(default_factory=list)
    stop_travel_deg: float = math.nan  # from the press of Stop until the end of the watch
    stop_time_s: float = math.nan  # from the press until the mast was at rest
    exit_status: int | None = None

    def losses_db(self, last_share: float = 1.0) -> tuple[float, float]:
        """The mean loss, and that of open loop, over the last part of the run."""
        samples = self.samples[round(len(self.samples) * (1 - last_share)) :]
        return (
            statistics.fmean(each.loss_db for each in samples),
            statistics.fmean(each.open_loop_loss_db for each in samples),
        )

    def failures(self) -> list[str]:
        """Each way in which the evening fell short."""
        loss_db, open_loop_loss_db = self.losses_db(last_share=0.5)
        offsets_hz = [abs(each) for each in self.packet_offsets_hz] or [math.inf]
        demands = {
            "the seeker never locked": "locked" in self.seeker_states,
            "the seeker gained under 1 dB in the second half": loss_db < open_loop_loss_db - 1,
            "the packets were over 50 Hz from the centre": statistics.median(offsets_hz) < 50,
            "the mast moved for over 2 s after Stop": self.stop_time_s < 2,
            f"there were faults: {'; '.join(self.faults)}": not self.faults,
            f"the program ended with status {self.exit_status}": self.exit_status == 0,
        }
        return [failure for failure, is_met in demands.items() if not is_met]


def pointing_loss_db(mast_angles: tuple[float, float], az_deg: float, el_deg: float) -> float:
    """The loss of a Gaussian beam towards that direction, with the mast at those angles."""
    beam_az, beam_el = upright(
        mast_angles[0] + MISALIGNMENT_DEG[0], mast_angles[1] + MISALIGNMENT_DEG[1]
    )
    error_deg = float(separation_deg(beam_az, beam_el, az_deg, el_deg))
    return min(12 * (error_deg / BEAMWIDTH_DEG) ** 2, _SIDELOBE_DB)


def _follow_the_pass(
    station: RealStation, live_pass: LivePass, mast: Any, end: float
) -> list[Sample]:
    """Keeps the dongle's signal true to the satellite and the mast until `end`."""
    samples = []
    sky = station.dongle.state
    while (now := time.time()) < end:
        look = live_pass.look(now)
        direction = (look.az_deg, look.el_deg)
        sky.signal_hz = look.frequency_hz
        if look.el_deg > 0:
            angles = mast.antenna
            loss_db = pointing_loss_db(angles, *direction)
            is_flipped = angles[1] > 90
            predicted = (look.az_deg + 180, 180 - look.el_deg) if is_flipped else direction
            path_loss_db = 20 * math.log10(look.range_km / _NEAREST_KM)
            sky.signal_dbfs = PACKET_DBFS - path_loss_db - loss_db
            samples.append(Sample(now, loss_db, pointing_loss_db(predicted, *direction)))
        else:
            sky.signal_dbfs = SILENT_DBFS
        time.sleep(_STEP_S)
    return samples


def _try_stop(station: RealStation, mast: Any) -> tuple[float, float]:
    """Presses Stop during a slew. Returns how far the mast then went, and for how long."""
    start_az = mast.antenna[0]
    station.ask(press="Park")
    wait_until(lambda: abs(mast.antenna[0] - start_az) > 8)
    station.ask(press="Stop")
    pressed_s = time.monotonic()
    path = []
    while (elapsed_s := time.monotonic() - pressed_s) < _STOP_WATCH_S:
        path.append((elapsed_s, mast.antenna))
        time.sleep(_STEP_S)
    end = path[-1][1]
    moving_s = [elapsed_s for elapsed_s, angles in path if math.dist(angles, end) > _AT_REST_DEG]
    travel_deg = max(math.dist(path[0][1], angles) for _, angles in path)
    return travel_deg, max(moving_s, default=0.0)


def fly(
    folder: Path,
    seconds: float = WHOLE_PASS_S,
    after_rise_s: float = -LEAD_S,
    checkout: Path = ROOT,
) -> Evening:
    """Takes the three steps at `after_rise_s`, and tries Stop `seconds` later.

    The station file, the program's log, its console messages and a screenshot stay in `folder`.
    """
    evening = Evening()
    mast, preset = make_mast(folder)
    mast.plug_in()
    try:
        with real_station(folder, after_rise_s, checkout) as (station, live_pass):
            end = time.time() + seconds
            station.dongle.state.signal_dbfs = SILENT_DBFS
            rotator = [mast.address, str(mast.model)]
            usual_satellite = ["", "", ""]  # its name, its downlink and its elements
            answers = [live_pass.place, preset, "", *rotator, *usual_satellite, f"{CRYSTAL_PPM:g}"]
            station.init(answers=answers)
            station.open_and_run()
            wait_until(lambda: station.messages("pointing"), timeout_s=60)
            evening.samples = _follow_the_pass(station, live_pass, mast, end)
            readings = station.messages("strength")
            station.ask(screenshot=str(folder / "console.png"))
            evening.stop_travel_deg, evening.stop_time_s = _try_stop(station, mast)
            statuses = station.messages("status")
            evening.exit_status = station.close()
    finally:
        mast.unplug()
    evening.packet_offsets_hz = [each["offset_hz"] for each in readings if "offset_hz" in each]
    evening.seeker_states = [each["state"] for each in statuses if each["source"] == "seeker"]
    evening.faults = [each["text"] for each in statuses if each["fault"]]
    return evening


def _report(evening: Evening) -> None:
    print_table(
        ("mean pointing loss, dB", "seeker", "open loop"),
        [("whole run", *evening.losses_db()), ("second half", *evening.losses_db(0.5))],
    )
    if offsets_hz := [abs(each) for each in evening.packet_offsets_hz]:
        median_hz = statistics.median(offsets_hz)
        print(f"Packets: {len(offsets_hz)} readings, a median of {median_hz:.0f} Hz from 0 Hz")
    print(
        f"Stop: the mast went {evening.stop_travel_deg:.1f} deg further, and was within "
        f"{_AT_REST_DEG} deg of rest after {evening.stop_time_s:.1f} s"
    )
    for failure in evening.failures():
        print(f"FAILED: {failure}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    meaning = "the length of the run (default: until the satellite sets)"
    parser.add_argument("--seconds", type=float, help=meaning)
    meaning = "when to begin, in seconds after the rise (default: a minute before it)"
    parser.add_argument("--after-rise", type=float, default=-LEAD_S, metavar="S", help=meaning)
    meaning = "the checkout whose ./run and example are used (default: this one)"
    parser.add_argument("--checkout", type=Path, default=ROOT, help=meaning)
    meaning = "a new folder in which to keep the logs and a screenshot"
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help=meaning)
    arguments = parser.parse_args()
    seconds = arguments.seconds or 2 * HALF_PASS_S - arguments.after_rise
    if min(arguments.after_rise + seconds, 2 * HALF_PASS_S) < max(arguments.after_rise, 0) + 30:
        parser.error(f"the run must cover at least 30 s of the pass of {2 * HALF_PASS_S:.0f} s")
    if not (arguments.checkout / "run").is_file():
        parser.error(f"{arguments.checkout} is not a checkout of gr-satpoint")
    if arguments.keep and arguments.keep.exists():
        parser.error(f"{arguments.keep} is there already")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (arguments.keep or Path(temporary)).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        evening = fly(folder, seconds, arguments.after_rise, arguments.checkout.absolute())
    _report(evening)
    return 1 if evening.failures() else 0


if __name__ == "__main__":
    sys.exit(main())
