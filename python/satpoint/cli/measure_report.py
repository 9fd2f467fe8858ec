# SPDX-License-Identifier: GPL-3.0-or-later
"""What `measure` says: the moves it will make, and the figures as TOML or JSON."""

from collections.abc import Callable
from typing import Any

from ..mount.mechanics import WIDEST_TOLERANCE_DEG
from ..mount.mount import Angles
from ..mount.survey_figures import AxisFigures, Figures
from ..mount.survey_plan import NUDGES_DEG, SurveyPlan

_SEEN_ONLY_AT_REST = "too few readings arrived while it moved"


def place_text(plan: SurveyPlan, angles: Angles) -> str:
    elevation = "" if plan.mount.azimuth_only else f", elevation {angles[1]:g}"
    return f"azimuth {angles[0]:g}{elevation}"


def stages(plan: SurveyPlan) -> list[str]:
    home, near, far = (place_text(plan, place) for place in (plan.home, plan.near, plan.far))
    return [
        f"to {far}",
        f"back to {near}, less any overshoot seen",
        f"towards {far}, with a stop half way",
        f"on to {far}",
        f"back by steps of {NUDGES_DEG[0]:g} to {NUDGES_DEG[-1]:g} degrees, until one is obeyed",
        f"back to {home}, aimed off by as much as it stops short or overshoots",
    ]


def settings(figures: Figures) -> dict[str, float | None]:
    """Keys of [mount]. None is not known."""
    rates = {f"{name}_rate": _rounded(axis.rate_deg_s) for name, axis in _axes(figures).items()}
    return {
        **rates,
        "delay": None if figures.delay_s is None else _rounded(min(figures.delay_s, 10.0)),
        "resolution": figures.resolution_deg,
        "tolerance": _rounded(min(figures.tolerance_deg, WIDEST_TOLERANCE_DEG)),
    }


def as_json(figures: Figures) -> dict[str, Any]:
    row: dict[str, Any] = dict(settings(figures))
    for name, axis in _axes(figures).items():
        row |= {f"{name}_{k}": _rounded(v) for k, v in vars(axis).items() if k != "rate_deg_s"}
    for key in ("answer_s", "slowest_answer_s", "refresh_s"):
        row[key] = _rounded(getattr(figures, key), 3)
    for key in ("readings", "failed_readings", "false_readings", "reads_above_360", "obeys_stop"):
        row[key] = getattr(figures, key)
    return row


def as_toml(figures: Figures) -> str:
    def each(text: Callable[[AxisFigures], str]) -> str:
        return ", ".join(f"{name} {text(axis)}" for name, axis in _axes(figures).items())

    lines = [
        f"# {key} is not known: {_SEEN_ONLY_AT_REST}" if value is None else f"{key} = {value}"
        for key, value in settings(figures).items()
    ]
    above_360 = {True: "yes", False: "no, it wraps to 0", None: "not known, it did not go there"}
    obeys_stop = {True: "yes", False: "NO, it ran on to its goal", None: "not known"}
    habits = [
        f"answer time: {figures.answer_s:.2f} s, at worst {figures.slowest_answer_s:.2f} s",
        f"readings: {figures.readings}, of which {figures.failed_readings} failed and "
        f"{figures.false_readings} were false",
        f"time between new values while moving: {_amount(figures.refresh_s, 's')}",
        f"jitter at rest, rms: {each(lambda axis: _amount(axis.jitter_deg))}",
        f"stops short by (negative is past): {each(lambda axis: _amount(axis.shortfall_deg))}",
        f"smallest move obeyed: {each(_least_move)}",
        f"obeys a stop: {obeys_stop[figures.obeys_stop]}",
        f"coasting after a stop is sent: {each(lambda axis: _amount(axis.run_on_deg))}",
        f"reads above 360: {above_360[figures.reads_above_360]}",
        "backlash cannot be measured this way, because the play lies beyond the sensor",
    ]
    return "\n".join([*lines, *(f"# {habit}" for habit in habits)])


def _axes(figures: Figures) -> dict[str, AxisFigures]:
    return {name: axis for name, axis in (("az", figures.az), ("el", figures.el)) if axis}


def _rounded(value: float | None, digits: int = 2) -> float | None:
    return None if value is None else round(value, digits) + 0.0


def _amount(value: float | None, unit: str = "deg") -> str:
    return "not known" if value is None else f"{_rounded(value):g} {unit}"


def _least_move(axis: AxisFigures) -> str:
    ignored = f" ({axis.ignored_move_deg:g} ignored)" if axis.ignored_move_deg else ""
    return _amount(axis.least_move_deg) + ignored
