# SPDX-License-Identifier: GPL-3.0-or-later
"""Our model of Gpredict beside the program itself."""

from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.presets import PRESETS

from benchmarks.control_laws import crosses_stop, gpredict
from benchmarks.report import print_table
from benchmarks.scoring import Score, model_score, without_wear
from benchmarks.skies import pass_peaking_at

_MOUNT = without_wear(PRESETS["g5500"])

# Measured with Gpredict 2.3 against an emulated G-5500, one run each.
# Peak, whether the pass crosses north, and tolerance: worst and rms degrees, and motor starts.
MEASURED = {
    (88.5, False, 1.0): (12.33, 1.85, 115),
    (83.0, True, 1.0): (3.64, 0.89, 149),
    (50.0, True, 1.0): (2.02, 0.81, 167),
    (88.5, False, 5.0): (16.48, 3.50, 39),
    (83.0, True, 5.0): (6.72, 2.83, 44),
    (50.0, True, 5.0): (7.34, 3.22, 36),
}


def _like_pass(peak_deg: float, across_north: bool) -> Path:
    paths = (pass_peaking_at(peak_deg, course_deg) for course_deg in range(45, 360, 90))
    return next(path for path in paths if crosses_stop(path, _MOUNT) == across_north)


def modelled(peak_deg: float, across_north: bool, tolerance_deg: float) -> Score:
    return model_score(gpredict, [_like_pass(peak_deg, across_north)], _MOUNT, tolerance_deg)


def print_check() -> None:
    rows = []
    for (peak_deg, north, tolerance_deg), real in MEASURED.items():
        model = modelled(peak_deg, north, tolerance_deg)
        label = f"{peak_deg:g}" + (", across north" if north else "")
        ours = model.worst_deg, model.rms_deg, round(model.starts)
        rows.append((label, f"{tolerance_deg:g}", *real, *ours))
    figures = ("rms", "starts")
    print_table(
        ("pass peaks at", "tolerance", "Gpredict: worst", *figures, "model: worst", *figures), rows
    )
