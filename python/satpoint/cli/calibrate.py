# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits a pointing model and the play to the seeker's log, or to a TPOINT alt-azimuth file."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ..inputs.azimuth import CHOICES
from ..inputs.errors import choose
from ..mount.calibration import PLAYS, UNKNOWNS, Calibration, calibrate
from ..mount.calibration_log import read_observations
from ..mount.pointing_model import write_model
from .arguments import add_json


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("logs", metavar="LOG", nargs="+", help="one or more logs")
    parser.add_argument(
        "--output", "-o", metavar="FILE", help="save the model, for --pointing-model"
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the residuals")
    meaning = f"fit only these, of: {', '.join(UNKNOWNS)}"
    parser.add_argument("--terms", metavar="NAME,...", default=",".join(UNKNOWNS), help=meaning)
    meaning = (
        "where a TPOINT file or another program's table has azimuth 0; south runs through east "
        "(default: as the file says, or south for TPOINT and north for a table)"
    )
    parser.add_argument("--azimuth-from", metavar="|".join(CHOICES), help=meaning)
    add_json(parser)


def run(arguments: Namespace) -> None:
    asked = {choose(term, UNKNOWNS, "term") for term in arguments.terms.split(",")}
    observations = [
        seen for path in arguments.logs for seen in read_observations(path, arguments.azimuth_from)
    ]
    fit = calibrate(observations, [term for term in UNKNOWNS if term in asked])
    if arguments.output:
        write_model(Path(arguments.output).expanduser(), fit.model, fit.uncertainty_deg)
    if arguments.plot:
        from ..views import figures

        figures.save(figures.calibration_figure(observations, fit), arguments.plot)
    if arguments.json:
        print(json.dumps(_figures(fit)))
        return
    print(f"{'term':12} {'degrees':>10} {'+/-':>9}")
    for term, value in asdict(fit.model).items():
        if term in fit.uncertainty_deg:
            print(f"{term:12} {value:10.5f} {fit.uncertainty_deg[term]:9.5f}")
        elif term in asked:
            print(f"{term:12} not fitted: the observations do not cover enough of the sky")
    for name in PLAYS:
        if name in fit.play_deg:
            print(f"{name:12} {fit.play_deg[name]:10.5f} {fit.play_uncertainty_deg[name]:9.5f}")
        elif name in asked:
            print(f"{name:12} not fitted: too few observations with the axis turning each way")
    print(f"\n{fit.kept.sum()} of {len(observations)} observations used; the rest are outliers")
    for label, residuals in (("before", fit.before_deg), ("after", fit.after_deg)):
        rms_deg = fit.rms_deg(residuals)
        print(f"rms on the sky {label}: {rms_deg:.4f} degrees ({3600 * rms_deg:.2f} arcsec)")
    if fit.backlash_deg is not None:
        print("\nThe model leaves the play out. For the station file's [mount]:")
        print(f"backlash = {fit.backlash_deg:.2f}")


def _figures(fit: Calibration) -> dict[str, object]:
    return {
        "terms": {term: getattr(fit.model, term) for term in fit.uncertainty_deg},
        "uncertainty": fit.uncertainty_deg,
        "observations": len(fit.kept),
        "outliers": int((~fit.kept).sum()),
        "rms_before": fit.rms_deg(fit.before_deg),
        "rms": fit.rms_deg(fit.after_deg),
        "rms_with_outliers": float(np.sqrt((fit.after_deg**2).sum(axis=0).mean())),
        "play": fit.play_deg,
        "play_uncertainty": fit.play_uncertainty_deg,
        "backlash": fit.backlash_deg,
    }
