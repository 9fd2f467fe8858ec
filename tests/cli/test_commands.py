# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.processes import satpoint

HERE = ("--station", "56.85,53.2", "--time", "2026-04-27T06:00:00Z")
PNG = b"\x89PNG"


@pytest.fixture
def keps(tmp_path):
    (tmp_path / "keps").write_text(LOW.tle() + POLAR.tle())
    return tmp_path / "keps"


def test_passes_loads_no_reader_or_network_library_that_it_does_not_use(keps):
    unused = {"ssl", "horizon_file", "omm", "table", "estimate", "pointing"}
    code = (
        "import sys; from gnuradio.satpoint.cli.main import main; before = set(sys.modules);"
        f"main(['passes', '--station', '48,11', '--time', '2026-04-27', '--elements', '{keps}']);"
        "print(*set(sys.modules) - before)"
    )
    *rows, loaded = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert len(rows) > 5 and not unused & {name.rpartition(".")[2] for name in loaded.split()}


def test_look_takes_negative_values_as_typed_and_loads_no_gnu_radio():
    code = (
        "import sys; from gnuradio.satpoint.cli.main import main;"
        "main(['look', '--station', '-33.9,18.4', '--geo', '-37.5']);"
        "assert not {'pmt', 'gnuradio.gr', 'matplotlib'} & set(sys.modules)"
    )
    assert " 290.6" in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_look_as_a_series_with_doppler_and_attitude(keps):
    options = ("--duration", 60, "--step", 30, "--freq", "437.8M", "--heading", 90, "--json")
    rows = satpoint("look", *HERE, "--elements", keps, "--sat", "ts-1", *options).rows
    assert [row["time"] for row in rows] == [EPOCH, EPOCH + 30, EPOCH + 60]
    assert rows[0]["doppler_hz"] == approx(-437.8e6 * rows[0]["range_rate_km_s"] / 299792.458)
    assert rows[0]["mount_az"] == approx((rows[0]["az"] - 90) % 360)


def test_look_reproduces_the_published_fit_to_smog_p(data):
    """155 Hz rms and 437.150083 MHz, from Daniel Estévez's tle-lottery-2019-084."""
    sites, heard, shift = {4171: "52.8344,6.3785,10", 8650: "-34.7207,138.6928,80"}, [], []
    for file in (data / "doppler").glob("2019-12-07T*.dat"):
        mjd, hertz, _, site = np.loadtxt(file).T
        times = (mjd - 40587) * 86400
        series = (
            "--time",
            int(times.min()),
            "--duration",
            900,
            "--step",
            1,
            "--freq",
            "1G",
            "--json",
        )
        target = ("--elements", data / "doppler" / "2019-12-07.tle", "--sat", 44832)
        rows = satpoint("look", "--station", sites[site[0]], *target, *series).rows
        heard += list(hertz)
        shift += list(
            np.interp(times, *np.array([(r["time"], r["doppler_hz"] / 1e9) for r in rows]).T)
        )
    carriers = np.array(heard) / (1 + np.array(shift))
    assert (carriers.mean(), carriers.std()) == approx((437_150_083, 155), abs=2)


def test_passes_of_the_whole_file_come_in_order(keps):
    rows = satpoint("passes", *HERE, "--elements", keps, "--json").rows
    assert {row["norad"] for row in rows} == {70001, 70002}
    assert [row["aos"] for row in rows] == sorted(row["aos"] for row in rows)
    assert all(row["aos"] < row["tca"] < row["los"] for row in rows)
    assert "always up" in satpoint("passes", *HERE, "--geo", 50).out


def test_plan_prints_plots_and_names_its_choice(tmp_path):
    mount = ("--az-range", "-180:180", "--el-range", "0:180", "--plot", tmp_path / "plan.png")
    result = satpoint(
        "plan",
        *HERE,
        "--plane",
        "420,0.03,100",
        "--epoch",
        EPOCH + 600,
        *mount,
        "--step",
        1,
        "--json",
    )
    assert "over the top" in result.err
    assert max(row["error"] for row in result.rows) == approx(0.45, abs=0.1)
    assert all(-180 <= row["mount_az"] <= 180 for row in result.rows)
    assert (tmp_path / "plan.png").read_bytes().startswith(PNG)


def test_plan_owns_up_to_the_unwinding_of_a_moon_that_stays_up():
    sky = ("--station", "65.0,25.5", "--body", "moon", "--time", "2026-12-23T15:00")
    *_, title, summary = satpoint("plan", *sky, "--step", 1e4).out.splitlines()
    words = summary.split()
    assert title.endswith(": unwind")
    assert (float(words[2]), float(words[4])) == (approx(178, abs=2), approx(350 / 6, abs=1))


def test_plan_waits_on_the_floor():
    orbit = ("--plane", "420,5,100", "--epoch", EPOCH + 600)
    rows = satpoint("plan", *HERE, *orbit, "--floor", 10, "--json").rows
    assert [row["mount_el"] for row in rows] == approx([max(r["el"], 10) for r in rows], abs=0.01)


def test_size_agrees_with_closed_forms(tmp_path):
    (row,) = satpoint("size", "--altitude", 585, "--offset", 5, "--turn-rate", 2, "--json").rows
    rate_deg_s = 6 / row["period_min"]
    assert (row["period_min"], row["max_el"]) == approx((96.37, 42.62), abs=0.01)
    assert row["max_az_rate"] == approx(rate_deg_s / np.sin(np.radians(5)) + 2, rel=1e-4)
    overhead = satpoint("size", "--altitude", 400, "--json", "--plot", tmp_path / "3.png").rows[0]
    assert (overhead["visible_min"], overhead["max_az_rate"]) == (approx(10.17, abs=0.01), None)
    assert overhead["max_el_rate"] == approx(6 / overhead["period_min"] * 6778 / 400, rel=1e-3)
    assert (tmp_path / "3.png").read_bytes().startswith(PNG)


def test_size_judges_a_mount():
    def judged(*mount):
        return satpoint("size", "--altitude", 420, "--offset", 15, *mount, "--json").rows[0]

    narrow = judged("--beamwidth", 3)
    assert 79 < narrow["unplanned_highest_pass"] < narrow["highest_pass"] < 87
    assert narrow["blind_cone"] == approx(90 - narrow["highest_pass"])
    assert narrow["needs_el_axis"] and not judged("--beamwidth", 40)["needs_el_axis"]
    assert judged("--preset", "g5500")["blind_cone"] == 0


def test_calibrate_saves_a_model_that_plan_applies(tmp_path):
    rows = [f"{az};{el};{az + 2.5};{el - 0.5}" for az in range(0, 360, 40) for el in (10, 40, 70)]
    (tmp_path / "log").write_text(
        "\n".join(["My dish", "Az;El;Mount Az;Mount El", *rows]).replace(".", ",")
    )
    result = satpoint(
        "calibrate", tmp_path / "log", "-o", tmp_path / "model", "--plot", tmp_path / "r.png"
    )
    assert "2.50000" in result.out
    row = satpoint(
        "plan", *HERE, "--geo", 50, "--pointing-model", tmp_path / "model", "--step", 1e4, "--json"
    ).rows[0]
    assert (row["mount_az"] - row["az"], row["mount_el"] - row["el"], row["error"]) == approx(
        (2.5, -0.5, 0), abs=1e-3
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("look", "--geo", 1), "--station"),
        (("look", *HERE), "name a target"),
        (("look", *HERE, "--geo", "nan"), "not an angle"),
        (("look", *HERE, "--sat", "ISS"), "needs elements"),
        (("look", *HERE, "--elements", "missing.tle", "--sat", 1), "cannot read missing.tle"),
        (("look", *HERE, "--geo", 1, "--step", 0), "more than 0"),
        (("look", *HERE, "--geo", 1, "--refracton"), "did you mean --refraction"),
        (("plan", *HERE, "--geo", -120), "no pass"),
        (("plan", *HERE, "--geo", 50, "--az-range", "360:0"), "backwards"),
        (("plan", *HERE, "--geo", 50, "--floor", 89, "--el-range", "0:80"), "no room"),
        (("plan", *HERE, "--geo", 50, "--plot", "/missing/a.png"), "cannot write"),
        (("track", *HERE, "--geo", 50, "--rotator", "/dev/ttyUSB9"), "model number"),
        (("track", *HERE, "--geo", 50, "--rotator", "x", "--rotator-model", 9), "no rotator model"),
        (("size", "--altitude", 500, "--offset", 40), "never rises"),
        (("platform", __file__ + "x"), "cannot read"),
        (("calibrate", __file__), "no table"),
        (("lok",), "invalid choice"),
    ],
)
def test_bad_input_gets_one_message(arguments, cause):
    result = satpoint(*arguments)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_size_draws_a_mounts_own_limits(monkeypatch):
    drawn = []
    monkeypatch.setattr(
        "gnuradio.satpoint.views.figures.save", lambda figure, _: drawn.append(figure)
    )
    satpoint(
        "size", "--altitude", 500, "--offset", 5, "--az-rate", 4, "--beamwidth", 7, "--plot", "x"
    )
    _, speeds, error = drawn[0].axes
    assert [speeds.lines[1].get_ydata()[0], error.lines[1].get_ydata()[0]] == [4, 3.5]


def test_gnu_radios_own_log_stays_out_of_the_results():
    code = (
        "from gnuradio.satpoint.cli.main import main; main([]);"
        "from gnuradio import gr; gr.logger('probe').warn('a remark')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "" and "a remark" in done.stderr
