# SPDX-License-Identifier: GPL-3.0-or-later
"""Steps the whole loop, from prediction through seeker and Controller to a simulated rotator."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, displaced, separation_deg, upright
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.geometry.pointing import Pointing, Status, Strength
from gnuradio.satpoint.mount.calibration_log import Observation
from gnuradio.satpoint.mount.controller import Controller
from gnuradio.satpoint.mount.mount import Mount, Span
from gnuradio.satpoint.mount.pointing_model import PointingModel
from gnuradio.satpoint.orbits.bodies import Body
from gnuradio.satpoint.orbits.observer import Observer
from gnuradio.satpoint.peaking.seeker import Seeker
from gnuradio.satpoint.peaking.settings import SeekerSettings
from gnuradio.satpoint.simulation.rotator import SimulatedRotator

from benchmarks.hardware import Hardware
from benchmarks.reception import INTERVAL_S, Band, Receiver, wander
from benchmarks.skies import EPOCH, SITE, pass_peaking_at
from benchmarks.slow_link import SlowLink

TICK_S = 0.1
DISH = Mount((-180.0, 540.0), az_rate=3.0, el_rate=3.0, resolution=0.1, beamwidth=3.0, delay=0.4)
YAGI = replace(DISH, resolution=1.0, beamwidth=30.0)
_HEIGHT_KM = 550.0


@dataclass(frozen=True)
class Scene:
    """The target is a low pass if there is a `peak_deg`, else the Sun or geostationary."""

    mount: Mount = DISH  # as the product is told
    peak_deg: Span | None = None
    direction: tuple[float, float] | None = None
    duration_s: float = 400.0
    off_deg: float = 0.0  # in a direction that the seed picks
    late_s: float = 0.0
    drift_deg_s: float = 0.0
    truth: PointingModel = field(default_factory=PointingModel)
    snr_db: float = 20.0  # on the peak, at the median range
    tumble_db: float = 0.0
    extra_db: Callable[[Array], Array] | None = None  # of the seconds since the start
    dropout_s: Span = (math.inf, math.inf)
    with_snr: bool = True
    read_back: bool = True
    flipped: bool = False
    hardware: Hardware | None = None  # None is just what `mount` says
    band: Band = field(default_factory=Band)
    sun: bool = False
    course_deg: Span = (0.0, 360.0)  # odd seeds mirror the pass, east for west
    mask_deg: float = 5.0
    fading_db: float = 0.5  # rms, over 20 s
    isoflux: bool = False  # the satellite's antenna makes up for the range
    tick_s: float = TICK_S
    flown_s: float = math.inf  # only so much of it, where the rest is of no interest


@dataclass
class Run:
    seconds: Array
    el_deg: Array  # of the prediction
    loss_db: Array
    offset_deg: Array  # of the output from the prediction
    states: list[str]
    statuses: list[Status]  # the seeker's
    mount_statuses: list[Status]
    observations: list[Observation]
    moves: int  # changes of the reading
    starts_a_minute: float  # of both motors
    az_travel_deg: float

    def mean_loss_db(self, start_s: float, end_s: float = math.inf) -> float:
        return float(self.loss_db[(self.seconds >= start_s) & (self.seconds < end_s)].mean())

    @property
    def scored(self) -> Array:
        """After the first minute, and above 5 degrees."""
        return (self.seconds >= 60) & (self.el_deg > 5)

    @property
    def scored_loss_db(self) -> float:
        return float(self.loss_db[self.scored].mean())

    @property
    def false_lock_share(self) -> float:
        """Of the scored time, spent `locked` while losing over 2 dB."""
        return float(((np.array(self.states) == "locked") & (self.loss_db > 2))[self.scored].mean())

    @property
    def stalled(self) -> bool:
        return any(status.state == "stalled" for status in self.mount_statuses)


@dataclass(frozen=True)
class _Track:
    path: Path | None
    seconds: Array
    predicted: Array  # rows azimuth, unwrapped, and elevation
    true: Array


def _track(scene: Scene, mirrored: bool, random: np.random.Generator) -> _Track:
    if scene.peak_deg:
        peak_deg, course_deg = random.uniform(*scene.peak_deg), random.uniform(*scene.course_deg)
        whole = pass_peaking_at(peak_deg, course_deg, _HEIGHT_KM)
        whole = replace(whole, az=-whole.az % 360) if mirrored else whole
    elif scene.sun:
        start = EPOCH + 3600 * random.uniform(5, 11)  # within three hours of noon
        whole = Observer(SITE).path(Body("sun"), start, start + scene.duration_s)
    else:
        seconds = np.arange(0.0, scene.duration_s, scene.tick_s)
        direction = scene.direction or (random.uniform(0, 360), random.uniform(15, 55))
        still = np.outer(direction, np.ones_like(seconds))
        return _Track(None, seconds, still, still)
    up = whole.el > scene.mask_deg
    seconds = np.arange(0.0, np.ptp(whole.times[up]), scene.tick_s)
    times, columns = whole.times[up][0] + seconds, (np.unwrap(whole.az, period=360), whole.el)
    predicted, true = (
        np.array([np.interp(times - late_s, whole.times, column) for column in columns])
        for late_s in (0.0, scene.late_s)
    )
    return _Track(Path(EPOCH, whole.step_s, whole.az[up], whole.el[up]), seconds, predicted, true)


def _level_db(scene: Scene, track: _Track, random: np.random.Generator) -> Array:
    seconds = track.seconds
    total = scene.snr_db + wander(len(seconds), scene.tick_s, scene.fading_db, 20.0, random)
    if scene.peak_deg and not scene.isoflux:
        rise_km = 6378 * np.sin(np.radians(track.predicted[1]))
        range_km = np.sqrt(rise_km**2 + _HEIGHT_KM**2 + 2 * 6378 * _HEIGHT_KM) - rise_km
        total -= 20 * np.log10(range_km / np.median(range_km))
    turn = 2 * np.pi * (seconds / math.exp(random.uniform(1.1, 4.1)) + random.random())  # 3-60 s
    if random.random() < 0.5:
        total += scene.tumble_db * (np.cos(turn) - 1) / 2
    else:  # a dipole's sharp nulls
        null = 10 ** (-scene.tumble_db / 10)
        total += 10 * np.log10(null + (1 - null) * np.cos(turn / 2) ** 2)
    total += scene.extra_db(seconds) if scene.extra_db else 0.0
    total[(seconds >= scene.dropout_s[0]) & (seconds < scene.dropout_s[1])] = -200.0
    return total


def _receiver(scene: Scene, track: _Track, random: np.random.Generator) -> Receiver:
    angle = 0.0 if scene.mount.azimuth_only else random.uniform(0, 2 * np.pi)
    az, el = displaced(
        *track.true, scene.off_deg * math.cos(angle), scene.off_deg * math.sin(angle)
    )
    target = np.array([np.unwrap(az, period=360) + scene.drift_deg_s * track.seconds, el])
    level_db = _level_db(scene, track, random)
    return Receiver(scene.band, scene.mount.beamwidth, track.seconds, target, level_db, random)


def _in_place(
    scene: Scene, track: _Track, seed: int, report: Callable[[Status], None]
) -> tuple[SlowLink, SimulatedRotator]:
    """The mount at EPOCH, having waited for the target."""
    mount, (az, el) = scene.mount, track.predicted[:, 0].tolist()
    start = az % 360, el
    if scene.flipped:  # the Controller flips only if it must, so leave it no other way
        behind = track.predicted[0] - az + (az + 180) % 360
        reach = float(behind.min()) - 45, float(behind.max()) + 45
        mount, start = replace(mount, az_range=reach, el_range=(0, 180)), (behind[0], 180 - el)
    built, flaws = (scene.hardware.built, scene.hardware.flaws) if scene.hardware else (mount, None)
    rotator = SimulatedRotator(built, mount.legal(start), flaws, seed)
    # Long steps while it slews, and then the real pace, which the Controller learns.
    steps_s = [1.0] * math.ceil(mount.longest_slew_s * bool(track.path)) + [scene.tick_s] * 30
    began = EPOCH - sum(steps_s)
    link = SlowLink(Controller(mount, report), rotator, began, scene.read_back)
    for step_s in steps_s:
        time = began + rotator.elapsed_s
        link.follow(Pointing(az % 360, el, time, visible=not track.path, path=track.path), step_s)
    link.published()
    return link, rotator


def seek(scene: Scene, seed: int, on: bool = True, **options: object) -> Run:
    """`options` are the seeker's settings. With `on` false there is no seeker in the loop."""
    random = np.random.default_rng(seed)
    track = _track(scene, seed % 2 == 1, random)
    receiver = _receiver(scene, track, random)
    statuses: list[Status] = []
    mount_statuses: list[Status] = []
    observations: list[Observation] = []
    settings = SeekerSettings(scene.mount.beamwidth, **options)  # type: ignore[arg-type]
    seeker = Seeker(settings, statuses.append, observations.append) if on else None
    link, rotator = _in_place(scene, track, seed, mount_statuses.append)
    changes, starts, travelled_deg = link.changes, rotator.starts, rotator.travelled_deg[0]

    beam_at = upright if scene.truth == PointingModel() else scene.truth.reverse
    ticks_a_reading = max(round(INTERVAL_S / scene.tick_s), 1)
    readings: deque[Strength] = deque()
    gains, told, states = [], [], []
    rates = np.gradient(track.predicted, scene.tick_s, axis=1)
    flown = track.seconds < scene.flown_s
    rows = np.vstack([EPOCH + track.seconds, track.predicted, rates]).T[flown].tolist()
    for index, (time, az, el, az_rate, el_rate) in enumerate(rows):
        beam, positions = beam_at(*rotator.antenna), link.published()
        gains.append(receiver.gain(index, beam))
        pointing = Pointing(az % 360, el, time, az_rate, el_rate, target=str(seed), path=track.path)
        if seeker:
            if (index + 1) % ticks_a_reading == 0:
                power_db, snr_db = receiver.reading(index, beam)
                dated = time + scene.band.latency_s
                readings.append(Strength(dated, power_db, snr_db if scene.with_snr else None))
            for position in positions:
                seeker.add_position(position)
            while readings and readings[0].time + INTERVAL_S / 2 < time + 1e-3:  # dated mid-way
                seeker.add_strength(readings.popleft())
            pointing = seeker.correct(pointing)
        link.follow(pointing, scene.tick_s)
        told.append((pointing.az, pointing.el))
        states.append(statuses[-1].state if statuses else "idle")
    return Run(
        track.seconds[flown],
        track.predicted[1, flown],
        10 * np.log10(1 / np.array(gains)),
        separation_deg(*np.array(told).T, *track.predicted[:, flown]),
        states,
        statuses,
        mount_statuses,
        observations,
        link.changes - changes,
        60 * (rotator.starts - starts) / (len(rows) * scene.tick_s),
        rotator.travelled_deg[0] - travelled_deg,
    )
