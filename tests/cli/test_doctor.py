# SPDX-License-Identifier: GPL-3.0-or-later
"""The packages that doctor asks for. Its checks of a station are in test_track.py."""

import pytest
import tomli
from gnuradio.satpoint.cli import doctor
from gnuradio.satpoint.cli.requirements import REQUIREMENTS, Requirement
from packaging import requirements

from tests.support.processes import ROOT


def test_it_asks_for_what_pip_does():
    listed = tomli.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    bounds = {
        each.name: "".join(bound.version for bound in each.specifier)
        for each in map(requirements.Requirement, listed)
        if not each.marker or each.marker.evaluate()
    }
    assert {each.name: each.oldest for each in REQUIREMENTS} == bounds


@pytest.mark.parametrize(
    ("version", "is_met"),
    [("1.53", False), ("1.9", False), ("1.54", True), ("1.100.dev2", True), ("2.0+deb1", True)],
)
def test_versions_are_compared_as_numbers(version, is_met):
    assert Requirement("skyfield", "skyfield", "1.54").is_met_by(version) == is_met


def test_it_names_each_old_or_missing_package_and_the_command_that_mends_it(tmp_path, monkeypatch):
    (tmp_path / "pynmea2.py").touch()
    (tmp_path / "pynmea2-1.9.dist-info").mkdir()
    (tmp_path / "pynmea2-1.9.dist-info" / "METADATA").write_text("Name: pynmea2\nVersion: 1.9\n")
    (tmp_path / "unlisted.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    wanted = [
        Requirement("pynmea2", "pynmea2", "1.19"),
        Requirement("absent", "absent"),
        Requirement("unlisted", "unlisted", "2"),
    ]
    monkeypatch.setattr(doctor, "REQUIREMENTS", wanted)
    well, text = doctor._packages()
    assert not well and text.startswith("pynmea2 1.9 is too old, absent is missing; run: ")
    assert text.endswith(" -m pip install 'pynmea2>=1.19' absent")
