# SPDX-License-Identifier: GPL-3.0-or-later
"""What users made with release 0.1.0 keeps working. The files in released/ never change."""

import inspect
import pkgutil
import re
import shutil
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest
import tomli
from gnuradio import satpoint
from gnuradio.satpoint.cli.main import COMMANDS
from gnuradio.satpoint.geometry.earth import Site
from gnuradio.satpoint.mount.calibration_log import Observation, read_observations
from gnuradio.satpoint.mount.pointing_model import PointingModel, read_model
from gnuradio.satpoint.station.mount_settings import make_mount

from tests.support import processes as programs
from tests.support.elements import LOW
from tests.support.grc import DEFINITIONS, Running, grcc

RELEASED = Path(__file__).with_name("released")
NAMES = tomli.loads((RELEASED / "names.toml").read_text())
MODEL = PointingModel(2.0, -1.0, 0.4, -0.5, 0.3, -0.2, 0.25)


def test_the_examples_compile_and_the_simulated_ones_start_and_stop(tmp_path, processes):
    examples = sorted(RELEASED.glob("*.grc"))
    assert (result := grcc(tmp_path, *examples))[0], result[1]
    assert len(list(tmp_path.glob("*.py"))) == len(examples) == 5
    simulated = [example.stem for example in examples if example.stem != "real_station"]
    for running in [Running(processes, tmp_path, name) for name in simulated]:
        running.wait_for("tracker: tracking")
        running.stop()


def test_a_station_file_opens_whole(tmp_path):
    for name in ("station.toml", "model.toml"):
        shutil.copy(RELEASED / name, tmp_path)
    (tmp_path / "keps.txt").write_text(LOW.tle())
    file = tmp_path / "station.toml"
    written, station = tomli.loads(file.read_text()), satpoint.Station(file)
    written["mount"]["pointing_model"] = str(tmp_path / "model.toml")
    written["tracking"]["elements"] = str(tmp_path / "keps.txt")
    assert station.site == Site(48.15, 11.57, 520)
    for section in ("mount", "rotator", "tracking", "satellites"):
        assert getattr(station, section) == written[section]
    mount = make_mount(station.mount)
    assert (mount.az_range, mount.el_limits, mount.park) == ((0, 440), (1, 170), (180, 10))
    assert (mount.beamwidth, mount.resolution, mount.delay, mount.model) == (30, 0.5, 0.3, MODEL)
    passes = programs.satpoint("passes", "--station", file, "--time", "2026-04-27T06:00Z", "--json")
    assert {row["target"] for row in passes.rows} == {LOW.name, "GEO 25.9E"}


def test_a_pointing_model_and_a_calibration_log_open_whole():
    assert read_model(str(RELEASED / "model.toml")) == MODEL
    assert read_observations(str(RELEASED / "peaks.csv")) == [
        Observation(10, 20, 371.5, 19, 1777314600, "ISS (ZARYA)", 0.1, 0.2),
        Observation(200, 35.5, 21.75, 143.5, 1777314605, 'A, "B"', -0.5, -0.25),
    ]


@pytest.mark.parametrize("block", NAMES["grc"])
def test_a_block_keeps_its_ports_parameters_and_choices(block):
    released, definition = NAMES["grc"][block], DEFINITIONS[block]
    for part in ("inputs", "outputs", "parameters"):
        present = {item.get("id", "stream") for item in definition.get(part, [])}
        assert set(released.get(part, "").split()) <= present
    choices = {item["id"]: item.get("options", []) for item in definition["parameters"]}
    for parameter, words in released.get("choices", {}).items():
        assert set(words.split()) <= set(map(str, choices[parameter]))


@pytest.mark.parametrize("command", NAMES["flags"])
def test_a_command_keeps_its_flags(command):
    assert command in COMMANDS
    parser = ArgumentParser()
    import_module(f"gnuradio.satpoint.cli.{command.replace('-', '_')}").add_arguments(parser)
    present = re.findall(r"(?m)^  (?:-\w[^,]*, )?(--[\w-]+)", parser.format_help())
    assert set(NAMES["flags"][command].split()) <= set(present)


def test_python_keeps_its_names_and_takes_the_same_calls():
    for name, words in NAMES["python"].items():
        found = pkgutil.resolve_name(f"gnuradio.satpoint.{name}")
        if not words:
            continue
        parameters = inspect.signature(found).parameters.values()
        named = [word for word in words.split() if not word.startswith("**")]
        assert [each.name for each in parameters][: len(named)] == named, name
        assert "**" not in words or list(parameters)[-1].kind == inspect.Parameter.VAR_KEYWORD, name
        inspect.signature(found).bind(*named)  # any new argument has a default
