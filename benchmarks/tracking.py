# SPDX-License-Identifier: GPL-3.0-or-later
"""Pointing over many passes: our whole control loop, the floor, and models of other trackers."""

import sys
import timeit
from dataclasses import replace

import numpy as np
from gnuradio.satpoint.geometry.pointing import Path
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.mount.planner import plan_pass
from gnuradio.satpoint.mount.presets import PRESETS

from benchmarks.control_laws import LAWS
from benchmarks.flight import TICK_S, fly_commands, fly_controller
from benchmarks.floor import floor_deg
from benchmarks.report import in_parallel, print_table
from benchmarks.skies import mixed_passes

MOUNTS = {
    "G-5500, 10-degree beam": PRESETS["g5500"],
    "SPID RAS/HR, 5-degree beam": replace(PRESETS["spid-ras-hr"], beamwidth=5.0),
    "0:360 and 0:90, 10-degree beam": Mount(),
}


def _figures(path: Path, mount: Mount) -> list[list[float]]:
    flights = [fly_controller(path, mount)]
    flights += [fly_commands(path, mount, law(path, mount)) for law in LAWS.values()]
    errors = [flight.error_deg for flight in flights]
    return [
        [e.max(), (e**2).mean(), TICK_S * (e > mount.beamwidth / 2).sum(), len(f.commands)]
        for e, f in zip(errors, flights, strict=True)
    ]


def main() -> None:
    paths = mixed_passes(int(sys.argv[1]) if sys.argv[1:] else 200)
    for name, mount in MOUNTS.items():
        cases = [(path, mount) for path in paths]
        floors = np.array(in_parallel(floor_deg, cases))
        plans = np.array(
            [plan_pass(p, mount.travel, mount.beamwidth).error_deg.max() for p in paths]
        )
        rows: list[list[object]] = [
            [label, worst.max(), worst.mean(), "", "", ""]
            for label, worst in (("floor", floors), ("our plan", plans))
        ]
        figures = np.array(in_parallel(_figures, cases)).transpose(1, 2, 0)
        for label, (worst, square, lost_s, sent) in zip(
            ("gr-satpoint", *LAWS), figures, strict=True
        ):
            rows.append(
                [
                    label,
                    worst.max(),
                    worst.mean(),
                    square.mean() ** 0.5,
                    lost_s.mean(),
                    round(sent.mean()),
                ]
            )
        print_table((name, "worst", "mean worst", "rms", "s outside the beam", "commands"), rows)
    slowest_s = max(
        min(timeit.repeat(lambda p=p, m=m: plan_pass(p, m.travel, m.beamwidth), number=1, repeat=2))
        for p in paths
        for m in MOUNTS.values()
    )
    print(f"The slowest plan took {1000 * slowest_s:.0f} ms.")


if __name__ == "__main__":
    main()
