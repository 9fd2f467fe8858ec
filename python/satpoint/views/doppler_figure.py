# SPDX-License-Identifier: GPL-3.0-or-later
"""The figure of `satpoint fit`."""

import numpy as np
from matplotlib.figure import Figure

from ..doppler.curve import Curve
from ..doppler.estimate import Estimate
from ..doppler.ranking import Candidate
from ..geometry.angles import Array
from ..inputs.times import utc_text
from .figures import new_figure, panel

_MOST_PASSES = 6
_MARGIN_S = 20.0


def fit_figure(best: Candidate, curve: Curve, kept: Array) -> Figure:
    """A column for each of the last few passes."""
    fit, passes = best.fitted or best.as_given, curve.passes()
    title = f"{best.satellite.name}: {best.as_given.rms_hz:.0f} Hz rms as given"
    if best.fitted:
        side = "late" if fit.late_s > 0 else "early"
        title += f", {fit.rms_hz:.0f} Hz when {abs(fit.late_s):.1f} s {side}"
        title += f", slipping {fit.slip_s_per_day:+.2f} s a day" * best.has_slip
    if len(passes) > _MOST_PASSES:
        title += f" (the last {_MOST_PASSES} of {len(passes)} passes)"
    figure, passes = new_figure(title, 6.0), passes[-_MOST_PASSES:]
    grid = figure.add_gridspec(2, len(passes), height_ratios=(2, 1))
    residuals_hz = curve.hz - fit.predict(curve.times, curve.sites_km)[0]
    reach_hz = 1.3 * np.abs(residuals_hz[kept]).max() + 1.0
    for column, indices in enumerate(passes):
        heard, good, start = curve[indices], kept[indices], curve.times[indices[0]]
        labels = (f"kHz from {fit.carrier_hz / 1e6:.6f} MHz", "residual (Hz)")
        above = panel(figure, grid[0, column], "", "" if column else labels[0])
        since = f"minutes from {utc_text(start, '%d %b %H:%M:%S')} UTC"
        below = panel(figure, grid[1, column], since, "" if column else labels[1])
        below.sharex(above)
        times = np.linspace(start - _MARGIN_S, heard.times[-1] + _MARGIN_S, 200)
        lines: list[tuple[Estimate, str, str, str]] = [(best.as_given, "as given", "0.55", "--")]
        lines += [(fit, "fitted", "tab:orange", "-")] * bool(best.fitted)
        for model, label, colour, style in lines:
            khz = (model.predict(times, heard.sites_km[:, :1])[0] - fit.carrier_hz) / 1e3
            above.plot((times - start) / 60, khz, style, color=colour, label=label)
        minutes, khz = (heard.times - start) / 60, (heard.hz - fit.carrier_hz) / 1e3
        above.plot(minutes[good], khz[good], ".", color="tab:blue", label="measured")
        low, high = above.get_ylim()
        if not kept.all():  # drawn at the edge, if beyond it
            marks = minutes[~good], np.clip(khz[~good], low, high)
            above.plot(*marks, "x", color="tab:red", label="outliers", clip_on=not len(marks[0]))
        above.set_ylim(low, high)
        below.axhline(0, color="tab:orange")
        below.plot(minutes[good], residuals_hz[indices][good], ".", color="tab:blue")
        below.set_ylim(-reach_hz, reach_hz)
    above.legend(loc="upper right")
    return figure
