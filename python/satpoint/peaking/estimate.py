# SPDX-License-Identifier: GPL-3.0-or-later
"""The one estimator: a bank of Kalman filters for the level, the offset and the lobe's shape.

In beamwidths from a *centre*, the level in dB at d is

    level + spin + 24 d.(peak - centre) - 12 d.(I + shape).d

which is linear in every state. The filters differ by hypothesis, and are weighted by likelihood.
"""

import math
from functools import lru_cache

import numpy as np

from ..geometry.angles import Array, wrap180
from ..geometry.pointing import Pointing
from .belief import Belief
from .bursts import Heard
from .hypotheses import bank
from .pairing import velocity_deg_s

LEVEL, TREND, SPIN, SPIN_AHEAD, CROSS, UP, AZ_ZERO, TIMING, AZ_DRIFT, UP_DRIFT, GROUND = range(11)
_FADING, _OFFSET, _SHAPE, _STATES = slice(0, 4), slice(4, 8), slice(11, 14), 14

_CURVATURE_DB = 12.0
_WIDEST_SCALE_DEG = 5.0  # mounts and orbits are no worse because the beam is wide
_WRONG_BEAMWIDTHS = 0.33  # rms on each axis, if the prediction is wrong at all
_RIGHT_BEAMWIDTHS = 0.05  # and if it is right
_ODDS_OF_WRONG = 0.85
_MEASURED_SHARE = 0.2  # of the doubt, that is left once the lobe has been measured
_TIMING_S = 2.0
_GROUND_BEAMWIDTHS = 0.2  # by which the ground's noise and echo can move the peak
_GROUND_REACH_DEG = 8.0
_JUMP_DB = 4.0
_WILD_BEAMWIDTHS = 0.75  # more doubt than at the start: the lobe has no shape to climb
_ALOFT_BEAMWIDTHS = 0.3
_FLATTEST = 0.4
_TREND_MEMORY_S = 100.0
_WEIGHT_MEMORY_S = 400.0
_LEAST_LOG_WEIGHT = -30.0  # so that any hypothesis can come back


@lru_cache(maxsize=64)
def _fading_step(seconds: float, narrow: bool) -> tuple[Array, Array]:
    """Each filter's transition for its fading states, and the variance that they gain."""
    every = bank(narrow)
    keep = math.exp(-seconds / _TREND_MEMORY_S)
    spin_keep, turn = np.exp(-seconds / every.spin_memory_s), seconds * every.spin_rad_s
    transition = np.zeros((every.size, 4, 4))
    transition[:, LEVEL, LEVEL], transition[:, TREND, TREND] = 1.0, keep
    transition[:, LEVEL, TREND] = _TREND_MEMORY_S * (1 - keep)
    transition[:, SPIN, SPIN] = transition[:, SPIN_AHEAD, SPIN_AHEAD] = spin_keep * np.cos(turn)
    transition[:, SPIN, SPIN_AHEAD] = spin_keep * np.sin(turn)
    transition[:, SPIN_AHEAD, SPIN] = -transition[:, SPIN, SPIN_AHEAD]
    trend_gain = every.trend_db_s**2 * (1 - keep**2)
    level_gain = every.wander_db**2 * seconds + trend_gain * seconds**2 / 3
    rough = np.minimum(turn**2 / 3, 1.0)  # a spin is smooth: it is disturbed through its rate
    spin_gain = every.spin_db**2 * (1 - spin_keep**2)
    return transition, np.column_stack(
        [level_gain, trend_gain, rough * spin_gain, (2 - rough) * spin_gain]
    )


def _shape_covariance(roundness: Array, ovalness: Array) -> Array:
    """Of the shape's entries xx, yy and xy."""
    round_part = np.array([[1.0, 1, 0], [1, 1, 0], [0, 0, 0]])
    oval_part = np.array([[1.0, -1, 0], [-1, 1, 0], [0, 0, 1]])
    return roundness[:, None, None] ** 2 * round_part + ovalness[:, None, None] ** 2 * oval_part


def _chance_of_wrong(offset: Array, covariance: Array) -> float:
    """That an offset so measured belongs to a wrong prediction, and is not noise on a right one."""
    spread = covariance + _RIGHT_BEAMWIDTHS**2 * np.eye(len(offset))
    log_odds = (offset @ np.linalg.solve(spread, offset) + np.linalg.slogdet(spread)[1]) / 2
    log_odds += math.log(_ODDS_OF_WRONG) - len(offset) * math.log(_WRONG_BEAMWIDTHS)
    return 1 / (1 + math.exp(-min(log_odds, 50.0)))


class Estimator:
    """Takes and gives degrees. `start` is the offset about which the peak is expected."""

    def __init__(
        self,
        beamwidth_deg: float,
        pointing: Pointing,
        flipped: bool,
        start: Array | None,
        measured: bool,
        narrow: bool,
        reach_beamwidths: float,
    ) -> None:
        self._beamwidth, self._every = beamwidth_deg, bank(narrow)
        self._narrow = narrow  # enough to be on a sidelobe
        self._scale = min(_WIDEST_SCALE_DEG / beamwidth_deg, 1.0)
        self._time: float | None = None
        self._heard_at: float | None = None
        self._pointing = pointing
        self.face(pointing, flipped)
        self.axes = 2
        self.ground_beyond = math.inf  # beamwidths, from which a peak on the horizon is suspect
        self._reach = reach_beamwidths  # of the centre, from the start

        every, restless = self._every, self._every.restlessness
        spread = np.zeros((every.size, _STATES))
        spread[:, LEVEL], spread[:, TREND] = 100.0, every.trend_db_s
        spread[:, SPIN] = spread[:, SPIN_AHEAD] = every.spin_db
        prior = np.array([_WRONG_BEAMWIDTHS, _WRONG_BEAMWIDTHS, 0.2 * self._scale, _TIMING_S])
        spread[:, _OFFSET] = prior * (_MEASURED_SHARE if measured else 1.0)
        self._timing_variance = spread[0, TIMING] ** 2
        spread[:, GROUND] = _GROUND_BEAMWIDTHS
        spread[:, AZ_DRIFT] = spread[:, UP_DRIFT] = 6e-4 * self._scale * restless
        self._covariance = spread[:, :, None] ** 2 * np.eye(_STATES)
        self._shape_prior = _shape_covariance(every.roundness, every.ovalness)
        self._covariance[:, _SHAPE, _SHAPE] = self._shape_prior
        self._wander = np.zeros_like(spread)  # variance a second
        self._wander[:, CROSS] = self._wander[:, UP] = (2e-3 * self._scale * restless) ** 2
        self._wander[:, AZ_DRIFT] = self._wander[:, UP_DRIFT] = (
            2e-6 * self._scale * restless**2
        ) ** 2

        self._start = np.zeros(4)
        if start is not None:
            leverage = prior[:, None] ** 2 * self._basis.T
            self._start = leverage @ np.linalg.solve(self._basis @ leverage, start / beamwidth_deg)
        self._centre = self._start.copy()
        self._state = np.zeros_like(spread)
        self._state[:, _OFFSET] = self._start
        self._log_prior = np.log(every.odds / every.odds.max())
        self._log_weight = self._log_prior.copy()

    def face(self, pointing: Pointing, flipped: bool) -> None:
        """Sets the offset that one unit of each cause makes, in this part of the sky."""
        across, up = (velocity_deg_s(pointing) / self._beamwidth).tolist()
        self._sign = -1.0 if flipped else 1.0
        cos_el = math.cos(math.radians(pointing.el))
        self._basis = np.array([[self._sign, 0.0, cos_el, -across], [0.0, self._sign, 0.0, -up]])
        self._ground = math.exp(
            -((max(pointing.el, 0.0) / min(0.6 * self._beamwidth, _GROUND_REACH_DEG)) ** 2)
        )
        self._haze = 0.3 * math.exp(-abs(pointing.el) / _GROUND_REACH_DEG)  # the air's own noise
        self._facing = pointing

    @property
    def centre_deg(self) -> Array:
        """The offset being applied."""
        return self._beamwidth * (self._basis @ self._centre)

    def advance(self, time: float) -> None:
        seconds = round(0.0 if self._time is None else time - self._time, 2)
        if self._time is None:
            self._time = time
        if seconds <= 0:
            return
        self._time += seconds
        state, covariance = self._state, self._covariance
        transition, gained = _fading_step(seconds, self._narrow)
        state[:, _FADING] = (transition @ state[:, _FADING, None])[..., 0]
        covariance[:, _FADING] = transition @ covariance[:, _FADING]
        covariance[:, :, _FADING] = covariance[:, :, _FADING] @ transition.transpose(0, 2, 1)
        drifting, drifts = slice(UP, AZ_ZERO + 1), slice(UP_DRIFT, AZ_DRIFT - 1, -1)
        drift_s = min(seconds, _TREND_MEMORY_S)  # no drift is believed through a long silence
        state[:, drifting] += drift_s * state[:, drifts]
        covariance[:, drifting] += drift_s * covariance[:, drifts]
        covariance[:, :, drifting] += drift_s * covariance[:, :, drifts]

        variances = covariance.reshape(len(state), -1)[:, :: _STATES + 1]
        variances += seconds * self._wander
        variances[:, _FADING] += gained
        # A mount's errors change across the sky in ways that the states do not cover.
        swing = abs(wrap180(self._facing.az - self._pointing.az)) / 180
        variances[:, CROSS : UP + 1] += (0.1 * self._scale) ** 2 * swing
        # What was learnt with the ground in the beam counts for less as the beam leaves it.
        heights = [
            min(abs(each.el) / self._beamwidth, 0.9) for each in (self._facing, self._pointing)
        ]
        variances[:, UP] += _GROUND_BEAMWIDTHS**2 * abs(heights[0] - heights[1])
        self._pointing = self._facing

    def retime(self, later_s: float) -> None:
        """The tracker has moved its prediction along the orbit, and so our prior's mean with it.

        What we had found of that error is handed over. What we had not is taken on trust.
        """
        change = self._covariance[:, :, TIMING] * (later_s / self._timing_variance)
        change[:, TIMING] -= later_s
        self._state += change
        handed = self._weights() @ change[:, _OFFSET]
        moved = self._basis @ handed
        for offset in (self._centre, self._start):
            share = -(self._basis @ offset) @ moved / max(moved @ moved, 1e-18)
            offset += min(max(share, 0.0), 1.0) * handed
        along = later_s * math.hypot(*self._basis[:, 3])
        self._covariance[:, LEVEL, LEVEL] += _CURVATURE_DB**2 * abs(along)

    def loosen(self, beamwidths: float) -> None:
        """Something may have moved."""
        self._covariance[:, [CROSS, UP], [CROSS, UP]] += beamwidths**2

    def update(self, heard: Heard, places_deg: Array, blur_deg: Array, scatter_deg: float) -> None:
        """`places_deg` has the antenna's offset for each latency, and `blur_deg` its doubt."""
        self.advance(heard.time)
        every, state, covariance = self._every, self._state, self._covariance
        if self._heard_at is None:
            state[:, LEVEL] = heard.level_db
        seconds = 0.0 if self._heard_at is None else max(heard.time - self._heard_at, 0.0)
        self._heard_at = heard.time
        if heard.certain:  # a signal from nowhere in particular is rare
            self._log_weight[every.beam == 0] = _LEAST_LOG_WEIGHT

        centre = self._basis @ self._centre
        away = places_deg / self._beamwidth - centre
        squares = (away**2).sum(axis=1)
        slopes = np.zeros((len(away), _STATES))
        slopes[:, _OFFSET] = 2 * _CURVATURE_DB * away @ self._basis
        slopes[:, GROUND] = 2 * _CURVATURE_DB * away[:, 1] * self._ground
        slopes[:, _SHAPE] = -_CURVATURE_DB * away[:, [0, 1, 0]] * away[:, [0, 1, 1]] * (1, 1, 2)
        known_db = -_CURVATURE_DB * (2 * away @ centre + squares)
        row = slopes[every.latency] * every.beam[:, None]
        row[every.beam == 0, GROUND] = (
            2 * _CURVATURE_DB * away[0, 1] * max(self._ground, self._haze)
        )
        row[:, LEVEL] = row[:, SPIN] = 1.0
        surprise = heard.level_db - known_db[every.latency] * every.beam - (row * state).sum(axis=1)

        # An error in the antenna's place matters as much as the beam is steep there. No filter
        # uses its own slope for this, or one that saw none would seem the most exact.
        steepness = ((away + centre - self._peak) ** 2).sum(axis=1) + self._doubt**2
        blur = (blur_deg / self._beamwidth) ** 2
        misplaced = steepness * (blur + (scatter_deg / self._beamwidth) ** 2) + 0.04 * blur
        misplaced += 0.02 * squares**3  # no lobe is quite a parabola
        noise = (
            heard.noise_db**2
            + every.flutter_db**2
            + (2 * _CURVATURE_DB) ** 2 * misplaced[every.latency]
        )

        # The level either goes on as it was, or jumps. Both outcomes are merged by their odds.
        linked = (covariance @ row[:, :, None])[..., 0]
        smooth = (linked * row).sum(axis=1) + noise
        jumpy = smooth + _JUMP_DB**2
        chance = every.new_level_after_gap if heard.after_gap else 0.0
        chance = np.clip(chance + every.jumps_per_s * min(seconds, 0.7), 1e-4, 0.95)
        if_smooth = np.log1p(-chance) - (surprise**2 / smooth + np.log(smooth)) / 2
        if_jumped = np.log(chance) - (surprise**2 / jumpy + np.log(jumpy)) / 2
        likelihood = np.logaddexp(if_smooth, if_jumped)
        jumped = np.exp(if_jumped - likelihood)
        gains = np.empty((len(state), 3, _STATES))
        gains[:, 0], gains[:, 1] = linked / smooth[:, None], linked / jumpy[:, None]
        gains[:, 1, LEVEL] += _JUMP_DB**2 / jumpy
        gains[:, 2] = gains[:, 1] - gains[:, 0]
        state += surprise[:, None] * (gains[:, 0] + jumped[:, None] * gains[:, 2])
        steady = 1 - jumped
        shares = np.array([-steady * smooth, -jumped * jumpy, steady * jumped * surprise**2]).T
        covariance += gains.transpose(0, 2, 1) @ (shares[:, :, None] * gains)
        covariance[:, LEVEL, LEVEL] += jumped * _JUMP_DB**2

        faded = min(seconds, 1.0) / _WEIGHT_MEMORY_S * (self._log_prior - self._log_weight)
        log_weight = self._log_weight + likelihood + faded
        self._log_weight = np.maximum(log_weight - log_weight.max(), _LEAST_LOG_WEIGHT)

    def _weights(self) -> Array:
        weights = np.exp(self._log_weight)
        return weights / weights.sum()

    def _mixed(self, rows: Array, weights: Array) -> tuple[Array, Array]:
        """The mean and covariance, over the bank, of linear functions of the state."""
        each = self._state @ rows.T
        mean = weights @ each
        within = rows @ np.tensordot(weights, self._covariance, 1) @ rows.T
        return mean, within + (weights[:, None] * (each - mean)).T @ (each - mean)

    def _peak_rows(self, moved: Array) -> Array:
        """Rows for the peak, as the slope places it when seen from `moved` off the centre."""
        rows = np.zeros((2, _STATES))
        rows[:, _OFFSET] = self._basis
        rows[:, _SHAPE] = [[-moved[0], 0.0, -moved[1]], [0.0, -moved[1], -moved[0]]]
        return rows

    def belief(self) -> Belief:
        everything = self._weights()
        beam = float(everything @ self._every.beam)
        weights = everything * self._every.beam / beam
        axes, centre, start = self.axes, self._basis @ self._centre, self._basis @ self._start
        peak, covariance = self._mixed(self._peak_rows(np.zeros(2)), weights)
        shape, shape_covariance = self._mixed(np.eye(_STATES)[_SHAPE], weights)

        curvature = (np.eye(2) + shape[[0, 2, 2, 1]].reshape(2, 2))[:axes, :axes]
        # Noise in the level flattens the lobe, so a slope means that much more offset.
        flatness = min(max(float(np.trace(curvature)) / axes, _FLATTEST), 1.0)
        self._peak = centre + (peak - centre) / flatness
        covariance = covariance[:axes, :axes] / flatness**2
        self._doubt = math.sqrt(np.trace(covariance))

        # The start was wrong if the peak lies clear of it, or the lobe slopes there.
        slope, doubt = self._mixed(self._peak_rows(start - centre)[:axes], weights)
        wrong = max(
            _chance_of_wrong((self._peak - start)[:axes], covariance),
            _chance_of_wrong((slope - start[:axes]) / flatness, doubt / flatness**2),
        )
        right = axes * _RIGHT_BEAMWIDTHS**2
        trust = beam * (wrong + (1 - wrong) * right / (right + self._doubt**2))
        trust /= 1 + (self._doubt / _WILD_BEAMWIDTHS) ** 4
        # A carrier that peaks on the horizon is likelier on the ground than in orbit.
        height = self._facing.el / self._beamwidth + self._peak[1]
        suspect = (_ALOFT_BEAMWIDTHS - height, math.hypot(*self._peak) - self.ground_beyond)
        grounded = min(max(min(suspect) / 0.15, 0.0), 1.0)
        trust *= 1 - grounded
        causes = weights @ self._state[:, _OFFSET]
        causes[:2] += self._sign * (self._peak - peak)
        step = trust * (causes - self._start)
        furthest = max(math.hypot(*self._basis @ step) / self._reach, 1.0)
        self._wanted = self._start + step / furthest
        return Belief(
            self._peak * self._beamwidth,
            self._doubt,
            wrong * (1 - grounded),
            grounded,
            beam,
            curvature,
            shape_covariance,
            float(weights @ self._state[:, TIMING]) * trust,
        )

    @property
    def wanted_step_beamwidths(self) -> float:
        return math.hypot(*self._basis @ (self._wanted - self._centre))

    def recentre(self, most_beamwidths: float) -> None:
        """Moves the centre towards the peak, as far as the last `belief` bears out."""
        step = self._wanted - self._centre
        moved = self._basis @ step
        share = min(most_beamwidths / max(math.hypot(*moved), 1e-9), 1.0)
        step, moved = share * step, share * moved

        # The same surface, described from the new centre.
        change = np.zeros((_STATES, _STATES))
        change[LEVEL, _OFFSET] = 2 * _CURVATURE_DB * moved @ self._basis
        change[LEVEL, GROUND] = 2 * _CURVATURE_DB * moved[1] * self._ground
        change[LEVEL, _SHAPE] = -_CURVATURE_DB * moved[[0, 1, 0]] * moved[[0, 1, 1]] * (1, 1, 2)
        change[CROSS : UP + 1, _SHAPE] = self._sign * self._peak_rows(moved)[:, _SHAPE]
        transform = np.eye(_STATES) + self._every.beam[:, None, None] * change
        self._state = (transform @ self._state[:, :, None])[..., 0]
        known_db = _CURVATURE_DB * moved @ (2 * self._basis @ self._centre + moved)
        self._state[:, LEVEL] -= self._every.beam * known_db
        covariance = transform @ self._covariance @ transform.transpose(0, 2, 1)
        covariance[:, _SHAPE, _SHAPE] += self._shape_prior * 4 * (moved @ moved)
        self._covariance = (covariance + covariance.transpose(0, 2, 1)) / 2
        self._centre = self._centre + step
