# SPDX-License-Identifier: GPL-3.0-or-later
"""Passes of a target, or of every satellite in the elements if none is named."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import tee
from operator import attrgetter
from typing import Any

import numpy as np

from ..geometry.angles import Array
from ..inputs.errors import InputError, log
from ..inputs.values import positive
from ..orbits.passes import Pass, passes_of_each
from ..orbits.satellite import OLD_AFTER_DAYS, Satellite
from ..orbits.sharing import ScheduledTarget
from ..orbits.targets import Target
from ..settings.options import RADIO_DETAILS
from .arguments import Sky, add_json, add_sky, sky_from
from .output import Progress, print_lines, print_rows

Names = list[tuple[str, int | None]]  # and catalogue numbers

_FIGURES = ("aos", "tca", "los", "max_el", "aos_az", "los_az", "rises", "sets")
_figures_of = attrgetter(*_FIGURES)
_COLUMNS = {
    "aos": ("rise, UTC", "utc"),
    "minutes": ("minutes", ".1f"),
    "max_el": ("peak el", ".1f"),
    "aos_az": ("rise az", ".0f"),
    "los_az": ("set az", ".0f"),
    "norad": ("number", "d"),
    "note": ("target", "s"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add_sky(parser, *RADIO_DETAILS, "transmitters")
    parser.add_argument("--hours", metavar="H", default=24, help="how far ahead (default 24)")
    add_json(parser)


def run(arguments: Namespace) -> None:
    hours = positive(arguments.hours, "hours", 24 * 366)
    sky = sky_from(arguments)
    # A catalogue has a hundred thousand passes a day, so they are kept as one array.
    names: Names = []
    tables = [np.empty((0, len(_FIGURES) + 1))]
    search = _of_the_named if sky.settings.names_a_target else _of_the_whole_catalogue
    for scheduled, found in search(sky, sky.time + 3600 * hours):
        found = [each for each in found if scheduled.wants(each)]
        if found:
            tables.append(np.array([(*_figures_of(each), len(names)) for each in found], float))
            names.append((scheduled.target.name, scheduled.target.norad))
    table = np.vstack(tables)
    if not len(table):
        log.info("no passes in the next %g hours", hours)
    table = table[np.argsort(table[:, 0], kind="stable")]
    if arguments.json:
        print_lines(_as_json(table, names))
    else:
        print_rows(_for_people(table, names), _COLUMNS, as_json=False)


def _searched(
    sky: Sky, targets: Iterable[ScheduledTarget], count: int, end: float
) -> Iterator[tuple[ScheduledTarget, list[Pass]]]:
    progress, (ahead, behind) = Progress("passes"), tee(targets)
    found = passes_of_each(
        sky.observer, (each.target for each in ahead), sky.time, end, sky.horizon
    )
    for index, both in enumerate(zip(behind, found, strict=True)):
        progress.show(index / count, f"{index} of {count} satellites")
        yield both
    progress.finish()


def _has_no_position(target: Target, time: float) -> bool:
    return bool(np.isnan(target.position(np.array([time]))).any())


def _of_the_named(sky: Sky, end: float) -> Iterator[tuple[ScheduledTarget, list[Pass]]]:
    targets = sky.targets()
    for scheduled, found in _searched(sky, targets, len(targets), end):
        if not found and _has_no_position(scheduled.target, sky.time):
            raise InputError(scheduled.target.why_unknown(sky.time))
        sky.warn(scheduled, np.array([each.tca for each in found] or [sky.time]))
        yield scheduled, found


def _of_the_whole_catalogue(sky: Sky, end: float) -> Iterator[tuple[ScheduledTarget, list[Pass]]]:
    assert sky.source is not None and sky.source.catalogue is not None
    sky.source.catalogue.warn_of_damage()
    min_peak_deg = sky.settings.targets[0].min_peak_deg
    objects = list(sky.source.catalogue.satellites())
    targets = (ScheduledTarget(Satellite(sets), min_peak_deg=min_peak_deg) for sets in objects)
    ages_days, lost = [], []
    for scheduled, found in _searched(sky, targets, len(objects), end):
        satellite = scheduled.target
        assert isinstance(satellite, Satellite)
        ages_days.append(abs(satellite.age_days(sky.time)))
        if not found and _has_no_position(satellite, sky.time):
            lost.append(satellite)
        yield scheduled, found
    if old := [age for age in ages_days if age >= OLD_AFTER_DAYS]:
        log.warning(
            "the elements of %d of %d satellites are old, typically by %.0f days",
            *(len(old), len(objects), np.median(old)),
        )
    if lost:
        log.warning(
            "%s (satellites with no position: %d)", lost[0].why_unknown(sky.time), len(lost)
        )


def _as_json(table: Array, names: Names) -> Iterator[str]:
    """By a template, which takes half the time of `json.dumps` for each row."""
    heads = [json.dumps({"target": name, "norad": norad})[:-1] for name, norad in names]
    template = "%s, " + ", ".join(f'"{key}": %s' for key in _FIGURES) + "}"
    for line in table:
        *figures, rises, sets, index = line.tolist()
        flags = "true" if rises else "false", "true" if sets else "false"
        yield template % (heads[int(index)], *figures, *flags)


def _for_people(table: Array, names: Names) -> Iterator[dict[str, Any]]:
    for line in table:
        row, (name, norad) = dict(zip(_FIGURES, line.tolist(), strict=False)), names[int(line[-1])]
        note = "" if row["sets"] else " (does not set)" if row["rises"] else " (always up)"
        minutes = (row["los"] - row["aos"]) / 60
        yield {**row, "norad": norad, "minutes": minutes, "note": name + note}
