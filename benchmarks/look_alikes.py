# SPDX-License-Identifier: GPL-3.0-or-later
"""How often another satellite's packets are taken for those of ours, which is silent.

The mistakes that matter most are rare, so this flies many more passes than `learning` does.
"""

import sys
from dataclasses import replace

from benchmarks.learning import PACKETS, Scene, fly, tally
from benchmarks.report import print_table

_STRANGER = Scene(ours=None, passing=PACKETS, late_s=0, offset_hz=0)
SCENES = {
    "the defaults": _STRANGER,
    "`max_unproven` 0": replace(_STRANGER, options={"max_unproven": 0}),
    "limits of 10 s and 1.5 kHz": replace(_STRANGER, options={"max_late": 10, "max_offset": 1500}),
    "ours was learnt an orbit ago": replace(_STRANGER, misremembered=(0, 0)),
}


def main(seeds: int = 200) -> None:
    rows = []
    for name, scene in SCENES.items():
        runs = (fly(scene, seed) for seed in range(seeds))
        figures = [(each.astray_s, each.moved_s, round(abs(each.late_s[-1]))) for each in runs]
        rows.append([name, *(tally(list(column)) for column in zip(*figures, strict=True))])
    headings = "retuned (longest)", "retimed (furthest)", "still so at the set"
    print_table((f"of {seeds} passes, with", *headings), rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
