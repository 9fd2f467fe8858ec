# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits measured Doppler: which satellite it is, how late it runs, and its carrier."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from ..doppler.curve import Curve
from ..doppler.ranking import Candidate, can_tell, find_inliers, rank
from ..doppler.replay import live_rms_hz
from ..geometry.earth import DAY_S
from ..inputs.errors import InputError, log
from ..inputs.text import write_atomically
from ..inputs.values import frequency_hz
from ..orbits.elements.catalogue import Catalogue
from ..orbits.elements.reissue import reissued
from ..orbits.satellite import Satellite
from ..orbits.timing import Timing
from ..settings.layer import Layer
from ..settings.options import SKY
from .arguments import add_json, add_table, options_in
from .fit_inputs import Stations, read_curve
from .output import Progress, print_rows

_FEWEST_POINTS = 3
_MOST_RIVALS_NAMED = 5
_POOR_FIT = 0.1  # of the curve's own spread
_COLUMNS = {
    "norad": ("number", "d"),
    "rms_hz": ("rms Hz", ".0f"),
    "late_s": ("late s", ".1f"),
    "late_sigma_s": ("+/-", ".1f"),
    "slip_s_per_day": ("s a day", ".2f"),
    "slip_sigma_s_per_day": ("+/-", ".2f"),
    "carrier_hz": ("  carrier Hz", ".0f"),
    "carrier_sigma_hz": ("+/-", ".0f"),
    "fitted_rms_hz": ("fitted rms", ".0f"),
    "live_rms_hz": ("live rms", ".0f"),
    "target": ("target", "s"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="strf's .dat, or a table of time and frequency")
    meaning = "where it was heard; for several sites, give ID=PLACE for each, as 4171=52.83,6.38"
    add("--station", action="append", metavar="[ID=]PLACE", help=meaning)
    add("--sites", metavar="FILE", help="strf's sites.txt (default: the one that strf would use)")
    add_table(parser, "elements", {key: SKY[key] for key in ("elements", "ignore_checksums")})
    meaning = "a candidate (default: every satellite in the elements)"
    add("--sat", action="append", metavar="NAME_OR_NUMBER", help=meaning)
    add("--freq", metavar="HZ", help="the nominal downlink, from which live_rms_hz starts")
    add("--output", "-o", metavar="FILE", help="save the best candidate's corrected elements")
    add("--plot", metavar="FILE", help="draw its curve and the residuals")
    add_json(parser)


def run(arguments: Namespace) -> None:
    stations = Stations(arguments.station or [], arguments.sites)
    whole = read_curve(arguments.files, stations)
    if len(whole) < _FEWEST_POINTS:
        raise InputError(f"a fit needs {_FEWEST_POINTS} measurements, and there are {len(whole)}")
    nominal_hz = frequency_hz(arguments.freq) if arguments.freq else float(np.median(whole.hz))
    satellites = _candidates(_catalogue(arguments, stations), arguments.sat)
    kept, progress = find_inliers(satellites, whole), Progress("fit")
    curve = whole[kept]
    ranked = rank(satellites, curve, progress.show)
    progress.finish()
    if not ranked:
        raise InputError(satellites[0].why_unknown(curve.times[0]))
    best, *others = ranked
    rivals = [each for each in others if not can_tell(best, each, curve)]
    rows = [_row(each, curve, kept) for each in ranked]
    for row, each in zip(rows, ranked, strict=True):
        row["ambiguous"] = bool(rivals) and (each is best or each in rivals)
        if arguments.sat:
            row["live_rms_hz"] = live_rms_hz(each.satellite, whole, kept, nominal_hz, progress.show)
    progress.finish()
    _comment(best, rivals, curve, len(whole), len(satellites) - len(ranked))
    shown = {k: v for k, v in _COLUMNS.items() if any(row.get(k) is not None for row in rows)}
    print_rows(rows, shown, arguments.json)
    if arguments.plot:
        from ..views import doppler_figure, figures

        figures.save(doppler_figure.fit_figure(best, whole, kept), arguments.plot)
    if arguments.output:
        _write_elements(best, curve, arguments.output)


def _catalogue(arguments: Namespace, stations: Stations) -> Catalogue:
    settings = stations.settings.under(Layer.of(options_in(arguments, SKY), "fit"))
    if settings.elements is None:
        raise InputError("a fit needs --elements, which hold the candidates")
    source = settings.elements.open()
    source.refresh()
    assert source.catalogue is not None
    return source.catalogue


def _candidates(catalogue: Catalogue, names: list[str] | None) -> list[Satellite]:
    if not names:
        catalogue.warn_of_damage()
        return [Satellite(sets) for sets in catalogue.satellites()]
    named = (catalogue.select(each["sat"]) for each in Layer.of({"sat": names}, "fit").targets)
    return [Satellite(sets) for sets in {id(sets[0]): sets for sets in named}.values()]


def _row(each: Candidate, curve: Curve, kept: Any) -> dict[str, Any]:
    fit, doubts = each.fitted, each.doubts
    slip = fit.slip_s_per_day if fit and each.has_slip else None
    slip_sigma = doubts.slip_sigma_s_per_day if doubts and each.has_slip else None
    revs = each.satellite.set_at(curve.times[-1]).revs_per_day
    return {
        "norad": each.satellite.norad,
        "target": each.satellite.name,
        "rms_hz": each.as_given.rms_hz,
        "time": each.as_given.time,
        "late_s": fit and fit.late_s,
        "late_sigma_s": doubts and doubts.late_sigma_s,
        "slip_s_per_day": slip,
        "slip_sigma_s_per_day": slip_sigma,
        "mean_motion": None if slip is None else revs * (1 - slip / DAY_S),
        "mean_motion_sigma": slip_sigma and revs * slip_sigma / DAY_S,
        "carrier_hz": (fit or each.as_given).carrier_hz,
        "carrier_sigma_hz": doubts and doubts.carrier_sigma_hz,
        "fitted_rms_hz": fit and fit.rms_hz,
        "points": len(curve),
        "outliers": int((~kept).sum()),
    }


def _comment(best: Candidate, rivals: list[Candidate], curve: Curve, read: int, lost: int) -> None:
    def label(each: Candidate) -> str:
        name, norad = each.satellite.name, each.satellite.norad
        return f"{name} [{norad}]" if norad and name != str(norad) else name

    if read > len(curve):
        log.info("%d of %d measurements are outliers, and are left out", read - len(curve), read)
    if lost:
        log.warning("candidates left out, having no position at those times: %d", lost)
    if best.fitted is None:
        log.warning(
            "%s was below the horizon then: check the station, and that the times are UTC",
            label(best),
        )
    elif best.fitted.rms_hz > _POOR_FIT * np.std(curve.hz):
        log.warning("even the best fits poorly: is it another satellite, or another station?")
    if rivals and best.fitted:
        more = len(rivals) - _MOST_RIVALS_NAMED
        names = ", ".join(map(label, rivals[:_MOST_RIVALS_NAMED])) + f" and {more} more" * (
            more > 0
        )
        log.warning("%s cannot be told from %s by these measurements", label(best), names)


def _write_elements(best: Candidate, curve: Curve, path: str) -> None:
    if (fit := best.fitted) is None:
        raise InputError("no corrected elements were written, since the timing has no fit")
    last = float(curve.times[-1])
    old, timing = best.satellite.set_at(last), Timing(fit.time, fit.late_s, fit.slip_s_per_day)
    elements, name = reissued(old, timing, max(last, old.epoch + 1.0)), best.satellite.name
    text = f"{name}\n{elements.tle}" if elements.tle else elements.text
    write_atomically(Path(path).expanduser(), f"{text}\n".encode())
