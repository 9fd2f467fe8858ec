# SPDX-License-Identifier: GPL-3.0-or-later
"""Pointing over many passes: our whole control loop, the floor, and models of other trackers.

An argument sets the number of passes of each kind.
"""

import sys
import timeit
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.planner import plan_pass
from gnuradio.satpoint.mount.presets import PRESETS

from benchmarks import real_gpredict
from benchmarks.control_laws import LAWS
from benchmarks.floor import floor_deg
from benchmarks.report import print_table
from benchmarks.scoring import Score, model_score, our_score, tolerance_for_deg, without_wear
from benchmarks.skies import mixed_passes, pass_peaking_at

HIGH_DEG = 75.0
NEAR_ZENITH_DEG = 85.0
G5500 = without_wear(PRESETS["g5500"])
OTHER_MOUNTS = {
    "SPID RAS/HR, 5-degree beam": without_wear(replace(PRESETS["spid-ras-hr"], beamwidth=5.0)),
    "0:360 and 0:90": Mount(),
}
HEADINGS = ("ordinary: worst", "rms", "s out", "starts", "high: worst", "rms", "s out", "starts")

Kinds = Sequence[tuple[Path, ...]]  # the ordinary passes, then the high ones
Row = list[object]


def _as_they_come(count: int) -> list[Path]:
    """Without the quarter that is made to be high."""
    return mixed_passes(count + count // 3)[-count:]


def _high_passes(count: int) -> tuple[Path, ...]:
    """Evenly spread peaks, so that a small set still holds the hardest few degrees."""
    random = np.random.default_rng(1)
    peaks = HIGH_DEG + (90 - HIGH_DEG) * (np.arange(count) + 0.5) / count
    return tuple(
        pass_peaking_at(peak, random.uniform(0, 360), random.uniform(400, 800)) for peak in peaks
    )


def _row(label: str, scores: Sequence[Score]) -> Row:
    cells = ((s.worst_deg, s.rms_deg, f"{s.outside_s:.1f}", round(s.starts)) for s in scores)
    return [label, *(cell for four in cells for cell in four)]


def _bounds(kinds: Kinds, mount: Mount) -> list[Row]:
    floor: Row = ["floor"]
    plan: Row = ["our plan"]
    for paths in kinds:
        plans = (plan_pass(path, mount.travel, mount.beamwidth) for path in paths)
        floor += [max(floor_deg(path, mount) for path in paths), "", "", ""]
        plan += [max(p.error_deg.max() for p in plans), "", "", ""]
    return [floor, plan]


def _equal_tolerance(kinds: Kinds, mount: Mount, tolerance_deg: float) -> list[Row]:
    rows = [_row("gr-satpoint", [our_score(paths, mount, tolerance_deg) for paths in kinds])]
    for name, law in LAWS.items():
        rows.append(_row(name, [model_score(law, paths, mount, tolerance_deg) for paths in kinds]))
    return rows


def _equal_starts(kinds: Kinds, mount: Mount, deadband_deg: float) -> list[Row]:
    """Our starts at that deadband are the budget, since the models are far cheaper to tune."""
    ours = [our_score(paths, mount, deadband_deg) for paths in kinds]
    rows = [[*_row("gr-satpoint", ours), f"{deadband_deg:.1f}, {deadband_deg:.1f}"]]
    for name, law in LAWS.items():
        tuned = [
            (paths, tolerance_for_deg(law, paths, mount, budget.starts))
            for paths, budget in zip(kinds, ours, strict=True)
        ]
        scores = [model_score(law, paths, mount, tolerance) for paths, tolerance in tuned]
        rows.append([*_row(name, scores), ", ".join(f"{deg:.1f}" for _, deg in tuned)])
    return rows


def _slowest_plan_s(paths: Sequence[Path]) -> float:
    return max(
        min(timeit.repeat(lambda p=p, m=m: plan_pass(p, m.travel, m.beamwidth), number=1, repeat=2))
        for p in paths
        for m in (G5500, *OTHER_MOUNTS.values())
    )


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 20
    natural = _as_they_come(60 * count)
    peaks = np.array([path.el.max() for path in natural])
    print(
        f"Of {len(natural)} passes as they come, {(peaks > HIGH_DEG).mean():.1%} peak above "
        f"{HIGH_DEG:g} degrees and {(peaks > NEAR_ZENITH_DEG).mean():.1%} above "
        f"{NEAR_ZENITH_DEG:g}.\n"
    )
    ordinary = tuple(path for path in natural if path.el.max() <= HIGH_DEG)[:count]
    kinds = ordinary, _high_passes(count)
    halves = [paths[1::2] for paths in kinds]

    real_gpredict.print_check()
    rows = _bounds(kinds, G5500) + _equal_tolerance(kinds, G5500, 1.0)
    print_table(("G-5500, tolerance 1", *HEADINGS), rows)
    print_table(("G-5500, tolerance 5", *HEADINGS), _equal_tolerance(kinds, G5500, 5.0))
    for name, deadband_deg in (("more", 2.0), ("fewer", 5.0)):
        rows = _equal_starts(kinds, G5500, deadband_deg)
        print_table((f"G-5500, equal starts, {name}", *HEADINGS, "tolerances"), rows)
    for name, mount in OTHER_MOUNTS.items():
        rows = _bounds(halves, mount) + _equal_tolerance(halves, mount, 1.0)
        print_table((f"{name}, tolerance 1", *HEADINGS), rows)
    rows = _equal_tolerance(halves, PRESETS["g5500"], 1.0)
    print_table(("worn G-5500, tolerance 1", *HEADINGS), rows)
    print(f"The slowest plan took {1000 * _slowest_plan_s([*kinds[0], *kinds[1]]):.0f} ms.")


if __name__ == "__main__":
    main()
