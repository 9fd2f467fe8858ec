# SPDX-License-Identifier: GPL-3.0-or-later
"""The matplotlib figures of the command line. They need no display."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..geometry import paper
from ..geometry.angles import Array, upright
from ..geometry.attitude import LEVEL
from ..inputs.errors import InputError, plain
from ..inputs.text import write_atomically
from ..mount.calibration import Calibration
from ..mount.calibration_log import Observation
from ..mount.mount import Mount
from ..mount.sizing import Limits
from .reach import Reach

_TARGET, _MOUNT, _FAINT = "tab:blue", "tab:orange", "0.55"


def new_figure(title: str, height: float = 4.4) -> Figure:
    figure = Figure(figsize=(12, height), layout="constrained")
    figure.suptitle(plain(title, 150), parse_math=False)  # a name from a file is not TeX
    return figure


def _sky(figure: Figure, place: object) -> Axes:
    axes = figure.add_subplot(place, projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    axes.set_rlim(90, 0)
    axes.set_rticks([60, 30])
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"])
    return axes


def panel(figure: Figure, place: object, x_label: str, y_label: str) -> Axes:
    axes = figure.add_subplot(place, xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    return axes


def save(figure: Figure, path: str) -> None:
    data, file = io.BytesIO(), Path(path).expanduser()
    try:
        figure.savefig(data, format=file.suffix[1:].lower() or "png", dpi=90)
    except ValueError:
        raise InputError(f"cannot draw {plain(path, 200)}: name a .png, .svg or .pdf") from None
    write_atomically(file, data.getvalue())


def plan_figure(title: str, columns: Mapping[str, Array], mount: Mount) -> Figure:
    figure = new_figure(title, 5.4)
    grid = figure.add_gridspec(3, 2, width_ratios=(1, 1.7))
    sky = _sky(figure, grid[:, 0])
    az, el = upright(*mount.to_axes((columns["mount_az"], columns["mount_el"])))
    sky.plot(np.radians(columns["az"]), columns["el"], color=_TARGET, lw=4, label="satellite")
    sky.plot(np.radians(az), el, color=_MOUNT, label="antenna")
    sky.plot(
        np.radians(columns["az"][0]),
        columns["el"][0],
        "o",
        color=_TARGET,
        label="start",
        clip_on=False,
    )
    sky.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncol=3, frameon=False)
    seconds = columns["time"] - columns["time"][0]
    for row, (key, label, limits) in enumerate(
        (
            ("mount_az", "mount azimuth (°)", mount.az_range),
            ("mount_el", "mount elevation (°)", mount.el_limits),
            ("error", "error on the sky (°)", (mount.beamwidth / 2,)),
        )
    ):
        axes = panel(figure, grid[row, 1], "seconds" if key == "error" else "", label)
        axes.plot(seconds, columns[key], color=_MOUNT)
        lines = [axes.axhline(limit, color=_FAINT, ls="--", lw=1) for limit in limits]
        axes.legend(
            lines[:1], ["half the beam" if key == "error" else "limits"], loc="center right"
        )
    return figure


def mount_figure(
    altitude_km: float, columns: Mapping[str, Array], mount: Mount, limits: Limits
) -> Figure:
    travel = "azimuth {:g}:{:g}, elevation {:g}:{:g}".format(*mount.az_range, *mount.el_limits)
    figure = new_figure(f"Passes at {altitude_km:g} km, on a mount with {travel}")
    grid = figure.add_gridspec(1, 3)
    sky, around = _sky(figure, grid[0]), np.linspace(0, 2 * np.pi, 181)
    east, up = np.meshgrid(np.linspace(0, 360, 361), np.linspace(0, 90, 181))
    beyond = ~Reach.of(mount, None).covers(east, up, LEVEL, mount.beamwidth)
    keys = [Patch(color=_MOUNT, alpha=0.6, label=f"blind cone, {limits.blind_cone:.1f}°")]
    sky.fill_between(around, limits.highest_pass, 90, color=_MOUNT, alpha=0.6, lw=0)
    if beyond.any():
        sky.contourf(np.radians(east), up, beyond, [0.5, 1.5], colors="tab:red", alpha=0.3)
        keys.append(Patch(color="tab:red", alpha=0.3, label="out of reach"))
    sky.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, -0.05), ncol=2, frameon=False)
    speeds = panel(figure, grid[1], "the pass's peak (°)", "speed (°/s)")
    for axis, name, colour in (("az", "azimuth", _MOUNT), ("el", "elevation", _TARGET)):
        speeds.semilogy(
            columns["peak"], columns[f"{axis}_rate"], color=colour, label=f"{name} needed"
        )
        speeds.axhline(getattr(mount, f"{axis}_rate"), color=colour, ls="--", label="the mount's")
    speeds.yaxis.set_major_formatter("{x:g}")
    error = panel(figure, grid[2], "the pass's peak (°)", "worst error, with planning (°)")
    error.plot(columns["peak"], columns["error"], color=_MOUNT)
    error.axhline(mount.beamwidth / 2, color=_FAINT, ls="--", label="half the beam")
    for axes in (speeds, error):
        axes.legend(loc="best")
    return figure


def demo_figure(title: str, track: Array, losses: Mapping[str, Array]) -> Figure:
    """`track` has rows az and el; each of `losses` has rows seconds and dB."""
    figure = new_figure(title, 4.0)
    grid = figure.add_gridspec(1, 2, width_ratios=(1, 2.2))
    sky = _sky(figure, grid[0])
    sky.plot(np.radians(track[0]), track[1], color=_TARGET, lw=2)
    sky.plot(np.radians(track[0, 0]), track[1, 0], "o", color=_TARGET, clip_on=False)
    axes = panel(figure, grid[1], "seconds after the rise", "pointing loss (dB)")
    for (label, (seconds, loss_db)), colour in zip(losses.items(), (_FAINT, _MOUNT), strict=True):
        axes.plot(seconds, loss_db, color=colour, lw=1.2, label=label)
    axes.set_ylim(bottom=0)
    axes.legend(loc="upper right")
    return figure


def calibration_figure(observations: Sequence[Observation], fit: Calibration) -> Figure:
    after_deg = fit.rms_deg(fit.after_deg)
    scale, unit = (3600.0, "arcsec") if after_deg < 0.01 else (1.0, "°")
    plays = (f"; {name.replace('_', ' ')} {play:.2f}°" for name, play in fit.play_deg.items())
    title = f"What the pointing model leaves: {after_deg * scale:.3g} {unit} rms"
    figure = new_figure(title + "".join(plays))
    grid = figure.add_gridspec(1, 3)
    az, el = np.array([(seen.az % 360, seen.el) for seen in observations]).T
    sky = _sky(figure, grid[0])
    sky.plot(np.radians(az[fit.kept]), el[fit.kept], ".", color=_FAINT, label="observations")
    sky.plot(np.radians(az[~fit.kept]), el[~fit.kept], "x", color="tab:red", label="outliers")
    sky.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncol=2, frameon=False)
    for place, angle, name in ((grid[1], az, "azimuth"), (grid[2], el, "elevation")):
        axes = panel(figure, place, f"{name} (°)", f"residual on the sky ({unit})")
        for residual, label, colour in zip(
            fit.after_deg, ("across", "up"), (_TARGET, _MOUNT), strict=True
        ):
            axes.plot(angle[fit.kept], scale * residual[fit.kept], ".", color=colour, label=label)
        axes.legend()
    return figure


def paper_figure_3(altitude_km: float) -> Figure:
    figure = new_figure("Look angles against L, the difference in longitude (the paper's figure 3)")
    grid = figure.add_gridspec(1, 3)
    azimuth, high, low = (
        panel(figure, place, "L (°)", label)
        for place, label in zip(
            grid, ("A, from the equator's direction (°)", *["H (°)"] * 2), strict=True
        )
    )
    dlon = np.linspace(-90, 90, 721)
    for lat in (5, 10, 30, 60):
        az, el, _ = paper.exact_look(lat, dlon, 0.0, paper.GEOSTATIONARY_RADIUS_KM)
        azimuth.plot(dlon, 180 - az, label=f"φ = {lat}°")
        high.plot(dlon, el, label=f"φ = {lat}°")
    radius_km = paper.EARTH_RADIUS_KM + altitude_km
    dlon = np.linspace(-0.55, 0.55, 721) * paper.visible_arc_deg(radius_km)
    for offset in (1, 5, 10, 15):
        low.plot(dlon, paper.exact_look(offset, dlon, 0.0, radius_km)[1], label=f"Ψ = {offset}°")
    azimuth.set_title("(a) azimuth")
    high.set(title="(b) elevation, geostationary", ylim=(0, 90))
    low.set(title=f"(c) elevation at {altitude_km:g} km", ylim=(0, 90))
    for axes in (azimuth, high, low):
        axes.legend(loc="upper left")
    return figure
