# SPDX-License-Identifier: GPL-3.0-or-later
"""How well a crooked mount points after the seeker has logged five passes."""

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, separation_deg
from gnuradio.satpoint.mount.calibration import calibrate
from gnuradio.satpoint.mount.pointing_model import PointingModel

from benchmarks.report import in_parallel, print_table
from benchmarks.seeking import Scene, seek

CROOKED = PointingModel(2.0, -1.0, 0.4, -0.5, 0.3, -0.2, 0.25)


def error_after_five_passes_deg(seed: int) -> tuple[Array, Array]:
    """Errors over the sky from 5 to 75 degrees up, before and after."""
    late_s = np.random.default_rng(seed).normal(0, 0.5, 5)
    scenes = [Scene(peak_deg=(20, 80), truth=CROOKED, late_s=late) for late in late_s]
    logs = [seek(scene, 5 * seed + index).observations for index, scene in enumerate(scenes)]
    model = calibrate([row for log in logs for row in log]).model
    az, el = (grid.ravel() for grid in np.meshgrid(np.arange(0.0, 360, 10), np.arange(5.0, 76, 5)))
    before, after = (CROOKED.reverse(*m.apply(az, el)) for m in (PointingModel(), model))
    return separation_deg(*before, az, el), separation_deg(*after, az, el)


def main() -> None:
    errors = np.array(in_parallel(error_after_five_passes_deg, [(seed,) for seed in range(10)]))
    rms = np.sqrt((errors**2).mean(axis=2))
    print_table(
        ("error over the sky, degrees", "rms, mean of seeds", "rms, worst seed", "worst point"),
        (
            [name, rms[:, i].mean(), rms[:, i].max(), errors[:, i].max()]
            for i, name in enumerate(("before", "after five passes"))
        ),
    )


if __name__ == "__main__":
    main()
