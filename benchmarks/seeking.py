# SPDX-License-Identifier: GPL-3.0-or-later
"""Steps the seeker through a simulated sky, mount and receiver."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, displaced, separation_deg, wrap180
from gnuradio.satpoint.geometry.pointing import Pointing, Position, Status, Strength
from gnuradio.satpoint.mount.calibration_log import Observation
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.pointing_model import PointingModel
from gnuradio.satpoint.peaking.beam import gain_db
from gnuradio.satpoint.peaking.seeker import Seeker
from gnuradio.satpoint.peaking.settings import SeekerSettings
from gnuradio.satpoint.simulation.rotator import SimulatedRotator

from benchmarks.skies import EPOCH, pass_peaking_at

TICK_S = 0.1
DISH = Mount(az_rate=3.0, el_rate=3.0, resolution=0.1, beamwidth=3.0, delay=0.4)
YAGI = replace(DISH, resolution=1.0, beamwidth=30.0)


@dataclass(frozen=True)
class Scene:
    """The mount simply chases each command, so the seeker gets no help from the planner."""

    mount: Mount = DISH
    peak_deg: tuple[float, float] | None = (
        None  # a low pass peaking in this range, or geostationary
    )
    direction: tuple[float, float] | None = None
    duration_s: float = 400.0
    off_deg: float = 0.0  # in a direction that the seed picks
    late_s: float = 0.0
    drift_deg_s: float = 0.0
    truth: PointingModel = field(default_factory=PointingModel)
    snr_db: float = 20.0
    tumble_db: float = 0.0
    extra_db: Callable[[Array], Array] | None = None  # of the seconds since the start
    dropout_s: tuple[float, float] = (math.inf, math.inf)
    with_snr: bool = True
    read_back: bool = True
    flipped: bool = False


@dataclass
class Run:
    seconds: Array
    loss_db: Array
    offset_deg: Array  # of the output from the prediction
    states: list[str]
    observations: list[Observation]
    moves: int

    def mean_loss_db(self, start_s: float, end_s: float = math.inf) -> float:
        return float(self.loss_db[(self.seconds >= start_s) & (self.seconds < end_s)].mean())


def _sky(scene: Scene, random: np.random.Generator) -> tuple[Array, Array, Array, Array]:
    """Seconds, the predicted and the true azimuth and elevation, and the change due to range."""
    if scene.peak_deg is None:
        seconds = np.arange(0.0, scene.duration_s, TICK_S)
        direction = scene.direction or (random.uniform(0, 360), random.uniform(15, 55))
        predicted = np.outer(direction, np.ones_like(seconds))
        return seconds, predicted, predicted, 0.0 * seconds
    path = pass_peaking_at(random.uniform(*scene.peak_deg), random.uniform(0, 360), 550.0)
    up = path.el > 5
    seconds = np.arange(0.0, np.ptp(path.times[up]), TICK_S)
    columns = np.unwrap(path.az, period=360), path.el
    predicted, true = (
        np.array([np.interp(path.times[up][0] + seconds - late_s, path.times, c) for c in columns])
        for late_s in (0.0, scene.late_s)
    )
    sine = np.sin(np.radians(predicted[1]))
    range_km = np.sqrt((6378 * sine) ** 2 + 550**2 + 2 * 6378 * 550) - 6378 * sine
    return seconds, predicted, true, -20 * np.log10(range_km / np.median(range_km))


def _fading_db(scene: Scene, seconds: Array, random: np.random.Generator) -> Array:
    keep = math.exp(-TICK_S / 20.0)
    fading = [random.normal(0, 0.5)]
    for kick in random.normal(0, 0.5 * math.sqrt(1 - keep**2), len(seconds) - 1):
        fading.append(keep * fading[-1] + kick)
    turn = 2 * np.pi * (seconds / math.exp(random.uniform(1.1, 4.1)) + random.random())  # 3-60 s
    if random.random() < 0.5:
        tumble = scene.tumble_db * (np.cos(turn) - 1) / 2
    else:  # a dipole's sharp nulls
        null = 10 ** (-scene.tumble_db / 10)
        tumble = 10 * np.log10(null + (1 - null) * np.cos(turn / 2) ** 2)
    total = np.array(fading) + tumble + (scene.extra_db(seconds) if scene.extra_db else 0.0)
    total[(seconds >= scene.dropout_s[0]) & (seconds < scene.dropout_s[1])] = -200.0
    return total


def seek(scene: Scene, seed: int, on: bool = True, **options: object) -> Run:
    random = np.random.default_rng(seed)
    seconds, predicted, true, range_db = _sky(scene, random)
    rates = np.gradient(predicted, TICK_S, axis=1)
    angle = 0.0 if scene.mount.azimuth_only else random.uniform(0, 2 * np.pi)
    true = displaced(*true, scene.off_deg * math.cos(angle), scene.off_deg * math.sin(angle))
    true = np.array([true[0] + scene.drift_deg_s * seconds, true[1]])
    level_db = scene.snr_db + range_db + _fading_db(scene, seconds, random)
    noise_db = random.normal(0, 0.3, len(seconds))

    status = [Status("idle", "")]
    run = Run(seconds, np.empty(len(seconds)), np.empty(len(seconds)), [], [], 0)
    settings = SeekerSettings(scene.mount.beamwidth, **options)  # type: ignore[arg-type]
    seeker = Seeker(settings, status.append, run.observations.append)
    seeker.enable(on)

    def axes(az: float, el: float) -> tuple[float, float]:
        el = scene.mount.el_range[0] if scene.mount.azimuth_only else el
        return (az + 180.0, 180.0 - el) if scene.flipped else (az, el)

    rotator = SimulatedRotator(scene.mount, axes(*predicted[:, 0]))
    told, last = [], rotator.read()
    for index, (second, az, el, az_rate, el_rate) in enumerate(
        np.vstack([seconds, predicted, rates]).T.tolist()
    ):
        time, reading = EPOCH + second, rotator.read()
        run.moves, last = run.moves + (reading != last), reading
        beam = scene.truth.reverse(*rotator.angles)
        run.loss_db[index] = -gain_db(separation_deg(*beam, *true[:, index]), settings.beamwidth)
        if scene.read_back:
            sky = PointingModel().reverse(*reading)
            seeker.add_position(Position(time, *sky, *reading))
        if index % 2:
            power = 10 ** ((level_db[index] - run.loss_db[index]) / 10) + 1
            power *= 10 ** (noise_db[index] / 10)
            snr_db = 10 * math.log10(max(power - 1, 1e-3)) if scene.with_snr else None
            seeker.add_strength(Strength(time, 10 * math.log10(power) - 70, snr_db))
        answer = seeker.correct(Pointing(az % 360, el, time, az_rate, el_rate, target=str(seed)))
        rotator.move(*axes(az + wrap180(answer.az - az), answer.el))
        rotator.advance(TICK_S)
        told.append((answer.az, answer.el))
        run.states.append(status[-1].state)
    run.offset_deg = separation_deg(*np.array(told).T, *predicted)
    return run
