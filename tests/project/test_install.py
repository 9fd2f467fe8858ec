# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import ROOT, satpoint

BUILD = ROOT / ".venv" / "build"


def cmake(*arguments, stage=""):
    subprocess.run(["cmake", *arguments], env={**os.environ, "DESTDIR": str(stage)}, check=True)


def test_after_make_install_the_demo_runs_outside_the_checkout_and_uninstall_undoes_it(tmp_path):
    cmake("--install", BUILD, stage=tmp_path)
    assert len(list(tmp_path.glob("**/share/gnuradio/grc/blocks/satpoint_*.yml"))) == 16
    (package,) = tmp_path.glob("**/*-packages/gnuradio/satpoint")
    code = (
        f"import sys, gnuradio; gnuradio.__path__.insert(0, {str(package.parent)!r});"
        "from gnuradio.satpoint.cli import main;"
        f"assert main.__file__.startswith({str(package)!r});"
        "sys.exit(main.main(['demo', '--json', '--time', '2041-02-28']))"
    )
    lines = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).splitlines()
    open_loop, seeking = (json.loads(line)["mean_loss_db"] for line in lines)
    assert seeking < 0.25 and open_loop > 2
    assert (tmp_path / "satpoint-demo.png").read_bytes().startswith(b"\x89PNG")

    (examples,) = tmp_path.glob("**/examples/satpoint")
    (examples / "mine.grc").touch()
    cmake("-E", "chdir", BUILD, "cmake", "-P", ROOT / "cmake" / "uninstall.cmake", stage=tmp_path)
    left = [path.name for path in tmp_path.glob("usr/**/*") if not path.is_dir()]
    assert left == ["mine.grc"] and not package.exists()


@pytest.mark.slow
def test_a_cxx_program_links_the_installed_library_and_runs_a_block(tmp_path):
    stage, build = tmp_path / "stage", tmp_path / "build"
    cmake("--install", BUILD, stage=stage)
    (include,) = stage.glob("**/include")
    source = Path(__file__).with_name("cxx_user")
    cmake("-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={include.parent}")
    cmake("--build", build)
    power_db = float(subprocess.check_output([build / "measure"]).splitlines()[-1])
    assert power_db == pytest.approx(-20.0, abs=0.001)
    cmake("--build", BUILD, "--target", "uninstall", stage=stage)
    assert not list(stage.rglob("*satpoint*"))


@pytest.mark.slow
def test_a_wheel_holds_the_blocks_and_needs_no_library_of_ours(tmp_path):
    pip = (sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps")
    subprocess.run([*pip, "--target", tmp_path, ROOT], check=True)
    assert len(list(tmp_path.glob("share/gnuradio/grc/blocks/satpoint_*.yml"))) == 16
    assert not list(tmp_path.rglob("libgnuradio*")) + list(tmp_path.rglob("*.h"))
    code = (
        "import gnuradio; gnuradio.__path__.insert(0, 'gnuradio');"
        "from gnuradio.satpoint import satpoint_python as built;"
        "print(built.signal_strength(1e3).name(), built.__file__)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert output.startswith(f"signal_strength {tmp_path}")


def test_link_grc_makes_the_blocks_visible(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("GRC_BLOCKS_PATH")
    assert satpoint("link-grc").status == 0
    subprocess.run(["grcc", "-o", tmp_path, ROOT / "examples" / "vehicle.grc"], check=True)
    assert satpoint("link-grc", "--remove").status == 0
    assert not list(tmp_path.rglob("satpoint*.yml"))
