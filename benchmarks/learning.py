# SPDX-License-Identifier: GPL-3.0-or-later
"""Learning from Doppler: the whole loop, stepped through passes whose elements are wrong.

The truth is skyfield's. Signal Strength's readings are stood in for, with its measured scatter.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from tempfile import TemporaryDirectory

import numpy as np
from gnuradio.satpoint.doppler.knowledge import Carrier, Knowledge, Lateness
from gnuradio.satpoint.doppler.logbook import Logbook
from gnuradio.satpoint.geometry.angles import Array, separation_deg
from gnuradio.satpoint.geometry.pointing import Signal, Strength
from gnuradio.satpoint.mount.controller import Controller
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.satellite import Satellite
from gnuradio.satpoint.peaking.beam import gain_db
from gnuradio.satpoint.peaking.seeker import Seeker
from gnuradio.satpoint.peaking.settings import SeekerSettings
from gnuradio.satpoint.settings.station import Station
from gnuradio.satpoint.simulation.rotator import SimulatedRotator
from gnuradio.satpoint.tracking.core import Tracking
from gnuradio.satpoint.tracking.retiming import key_of

from benchmarks.report import print_table
from tests.support.doppler import HERE, NOMINAL_HZ, TruePass, a_pass, late_by
from tests.support.elements import POLAR

TICK_S = 0.2
_SEARCH_HZ = 44_000.0
_MOST_SIGNALS = 4


@dataclass(frozen=True)
class Voice:
    """A transmitter's habits."""

    burst_s: float = 1.0
    period_s: float = 10.0
    width_hz: float = 3600.0
    scatter_hz: float = 50.0  # from burst to burst, and as much again from reading to reading


PACKETS, CARRIER, KEYED = Voice(), Voice(1, 1, 0, 2), Voice(2, 7, 0, 2)


@dataclass(frozen=True)
class Scene:
    ours: Voice | None = PACKETS
    late_s: float = 30.0  # early on odd seeds, as the offset is low on some
    offset_hz: float = 3000.0
    drift_hz_s: float = 0.0
    sideways_deg: float = 0.0  # the error in the node
    fixed: Voice | None = None  # on the ground
    passing: Voice | None = None  # another satellite
    crossing: bool = False  # it meets ours in frequency, before the peak or soon after
    peak_deg: tuple[float, float] = (15, 89)
    begins_s: float = -60.0  # after the true rise, as is the next
    speaks_s: float = 0.0
    beamwidth: float = 30.0
    deadband: float = 0.5
    seek: bool = False
    az_error_deg: float = 0.0
    learn: bool = True
    misremembered: tuple[float, float] | None = None  # s and Hz, from the pass before
    options: dict[str, float] = field(default_factory=dict)  # the tracker's


@dataclass
class Run:
    times: Array
    truth: TruePass
    tuning_error_hz: Array
    correction_hz: Array  # against the elements as given
    late_s: Array
    true_late_s: float
    error_deg: Array  # of the antenna
    fifth_burst: float
    tracking: Tracking

    @property
    def worst_hz(self) -> float:
        return float(np.abs(self.tuning_error_hz[self.times >= self.fifth_burst]).max())

    @property
    def timing_error_s(self) -> float:
        """The worst from the peak on."""
        return float(np.abs(self.late_s - self.true_late_s)[self.times >= self.truth.peak].max())

    @property
    def astray_s(self) -> float:
        """For how long the tuning was moved."""
        return TICK_S * float(np.sum(np.abs(self.correction_hz) > 200))

    @property
    def moved_s(self) -> float:
        """How far the timing was moved."""
        return float(np.abs(self.late_s).max())

    @property
    def worst_deg(self) -> float:
        return float(self.error_deg[self.times >= self.truth.peak].max())


Source = tuple[Voice, Callable[[float], float]]  # and its frequency, or NaN while it is hidden


def strangers(
    scene: Scene, truth: TruePass, offset_hz: float, random: np.random.Generator
) -> list[Source]:
    sources: list[Source] = []
    if scene.fixed:
        fixed_hz = NOMINAL_HZ + random.uniform(-12e3, 12e3)
        sources.append((scene.fixed, lambda _: fixed_hz))
    if scene.passing:
        other = a_pass(replace(POLAR, revs=random.uniform(14.2, 15.5)), (5, 89), random)
        shift_s = other.peak - truth.peak + random.choice([-1, 1]) * random.uniform(0, 400)
        off_hz = random.uniform(-12e3, 12e3)
        if scene.crossing:
            then = random.uniform(truth.rise + 60, truth.peak + 60)
            shift_s = np.clip(then + shift_s, other.rise + 20, other.set - 20) - then
            off_hz = truth.shifted_hz(then) + offset_hz - other.shifted_hz(then + shift_s)
        sources.append((scene.passing, lambda time: other.heard_hz(time + shift_s) + off_hz))
    return sources


def blended(signals: list[Signal]) -> list[Signal]:
    """As Signal Strength hears two packets that overlap: as one, midway."""
    if len(signals) != 2:
        return signals
    first, second = signals
    apart_hz = second.offset_hz - first.offset_hz
    if abs(apart_hz) >= min(first.width_hz, second.width_hz):
        return signals
    return [Signal(first.offset_hz + apart_hz / 2, float(np.hypot(first.width_hz, 1.6 * apart_hz)))]


def _remembering(options: dict, station: Station, late_s: float, offset_hz: float) -> Tracking:
    """A tracker that learnt those an orbit ago."""
    satellite = Satellite(Catalogue(options["elements"], "").select("*"))
    then = station.clock.now() - 5700
    epoch, carriers = (
        satellite.set_at(then).epoch,
        {round(NOMINAL_HZ): Carrier(then, offset_hz, 30)},
    )
    lateness = Lateness(epoch, then, late_s, 0.0, 0.5**2, 0.0, 7.0**2, significant=late_s != 0)
    with TemporaryDirectory() as folder:
        logbook = Logbook(folder)
        logbook.note_knowledge({key_of(satellite): Knowledge(lateness, carriers)})
        logbook.save()
        return Tracking(station, {**options, "doppler_log": folder}, None, lambda _: None)


def fly(scene: Scene, seed: int, flown_s: float = np.inf, **options: object) -> Run:
    random = np.random.default_rng(seed)
    late_s, offset_hz = scene.late_s * (-1) ** seed, scene.offset_hz * (-1) ** (seed // 2)
    truth = a_pass(POLAR, scene.peak_deg, random)
    given = replace(late_by(truth.orbit, -late_s), node=truth.orbit.node + scene.sideways_deg)
    believed, start = (
        TruePass(given, truth.rise - 700, truth.set + 100),
        truth.rise + scene.begins_s,
    )
    sources = strangers(scene, truth, offset_hz, random)
    if scene.ours:

        def ours_hz(time: float) -> float:
            if time < truth.rise + scene.speaks_s:
                return np.nan
            return truth.heard_hz(time) + offset_hz + scene.drift_hz_s * (time - truth.peak)

        sources.insert(0, (scene.ours, ours_hz))
    station = Station(
        HERE, start, az_range="-180:540", beamwidth=scene.beamwidth, deadband=scene.deadband
    )
    options = {"learn": scene.learn, "nominal_freq": True, "frequency": NOMINAL_HZ, **options}
    options |= {"elements": given.tle(), **scene.options}
    if wrong := scene.misremembered:
        tracking = _remembering(options, station, late_s + wrong[0], offset_hz + wrong[1])
    else:
        tracking = Tracking(station, options, None, lambda _: None)
    mount = station.settings.mount
    controller, rotator = Controller(mount, lambda _: None), SimulatedRotator(mount)
    seeker = Seeker(SeekerSettings(scene.beamwidth), lambda _: None)
    seeker.enable(scene.seek)
    first = max(truth.rise + scene.speaks_s, start) + 1.0
    scatters = random.normal(size=(len(sources), 2000))
    rows = []
    for time in np.arange(start, min(truth.set, start + flown_s), TICK_S).tolist():
        update = tracking.at(time, TICK_S)
        if update is None or (time > truth.peak and not update.pointing.visible):
            break
        controller.point(seeker.correct(update.pointing))
        order = controller.step(time, rotator.read(), rotator.elapsed_s)
        if order:
            rotator.stop() if order == "stop" else rotator.move(*order)
        seeker.add_position(controller.position(time, rotator.read()))
        (az, el), figures = rotator.antenna, update.figures
        error_deg = float(separation_deg(az + scene.az_error_deg, el, *truth.direction(time)))
        centre_hz = NOMINAL_HZ * (1 - figures["range_rate_km_s"] / 299792.458)
        centre_hz += figures.get("carrier_offset_hz", 0.0)
        signals, snr_db = [], -15.0
        for (voice, hz_at), scatter in zip(sources, scatters, strict=True):
            burst, into_s = divmod(time - first, voice.period_s)
            noise_hz = voice.scatter_hz * (scatter[int(burst) % 2000] + random.normal())
            heard_hz = hz_at(time) + noise_hz - centre_hz
            if into_s < voice.burst_s and abs(heard_hz) < _SEARCH_HZ / 2:
                if scene.ours and hz_at is ours_hz:
                    snr_db = 20 + float(gain_db(error_deg, scene.beamwidth))
                    if snr_db < 0:
                        continue
                signals.append(Signal(heard_hz, voice.width_hz))
        signals = blended(signals)
        if random.random() < 1e-3:
            signals.append(Signal(random.uniform(-0.5, 0.5) * _SEARCH_HZ))
        snr_db += random.normal(0, 0.15)
        power_db = 10 * np.log10(1 + 10 ** (snr_db / 10))
        reading = Strength(time, power_db, snr_db, tuple(signals[:_MOST_SIGNALS]))
        tracking.add_strength(reading)
        seeker.add_strength(reading)
        rotator.advance(TICK_S)
        if time > truth.rise:
            wrong_hz = ours_hz(time) - centre_hz if scene.ours else 0.0
            moved_hz = centre_hz - believed.shifted_hz(time)
            rows.append((time, wrong_hz, moved_hz, figures.get("late_s", 0.0), error_deg))
    times, wrong_hz, moved_hz, learnt_s, errors_deg = np.array(rows).T
    fifth = first + 4 * (scene.ours or PACKETS).period_s
    return Run(times, truth, wrong_hz, moved_hz, learnt_s, late_s, errors_deg, fifth, tracking)


_NARROW = Scene(beamwidth=6, seek=True, az_error_deg=1.5, late_s=10, peak_deg=(15, 60))
HEARD = {
    "packets": Scene(),
    "the same, not learning": Scene(learn=False),
    "a packet every 30 s": Scene(Voice(0.4, 30)),
    "a steady carrier": Scene(CARRIER),
    "a carrier that drifts 1 Hz/s": Scene(drift_hz_s=1.0),
    "an orbit 20 km off sideways": Scene(sideways_deg=0.25),
    "switched on 3 minutes in": Scene(begins_s=180),
    "learnt an orbit ago": Scene(misremembered=(0, 0)),
    "the same, but 45 s wrongly": Scene(misremembered=(45, 0)),
    "the same, but 5 kHz wrongly": Scene(misremembered=(0, 5000)),
    "with a birdie": Scene(fixed=CARRIER),
    "with a keyed carrier": Scene(fixed=KEYED),
    "with another satellite": Scene(passing=CARRIER),
    "with another's packets": Scene(passing=Voice(1, 7)),
    "the same, with good elements and ours silent for 2 minutes": Scene(
        passing=Voice(1, 7), late_s=0, offset_hz=0, speaks_s=120
    ),
    "another's packets cross ours": Scene(passing=Voice(1, 7), crossing=True),
    "6-degree beam, seeker alone": replace(_NARROW, learn=False),
    "6-degree beam, both": _NARROW,
}
_RIGHT = Scene(late_s=0, offset_hz=0)
LEFT_ALONE = {
    "good elements": _RIGHT,
    "only a birdie": replace(_RIGHT, ours=None, fixed=CARRIER),
    "only a keyed carrier": replace(_RIGHT, ours=None, fixed=KEYED),
    "the same, heard before the rise": replace(_RIGHT, ours=None, fixed=KEYED, begins_s=-400),
    "only another satellite": replace(_RIGHT, ours=None, passing=CARRIER),
}


def spread(values: list[float], form: str) -> str:
    return f"{np.median(values):{form}} ({max(values):{form}})"


def tally(seconds: list[float]) -> str:
    return f"{np.count_nonzero(seconds)} ({max(seconds):.0f} s)"


def main(seeds: int = 8) -> None:
    rows = []
    for name, scene in HEARD.items():
        runs = [fly(scene, seed) for seed in range(seeds)]
        figures = (("worst_hz", ".0f"), ("timing_error_s", ".1f"), ("worst_deg", ".1f"))
        rows.append([name, *(spread([getattr(r, k) for r in runs], form) for k, form in figures)])
    print_table(("scene", "Hz", "timing, s", "antenna, degrees"), rows)
    rows = []
    for name, scene in LEFT_ALONE.items():
        runs = [fly(scene, seed) for seed in range(4 * seeds)]
        rows.append([name, tally([r.astray_s for r in runs]), tally([r.moved_s for r in runs])])
    print_table((f"of {4 * seeds} passes", "retuned (longest)", "retimed (furthest)"), rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
