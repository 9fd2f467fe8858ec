# SPDX-License-Identifier: GPL-3.0-or-later
"""The packages that doctor asks for. Its checks of a station are in test_track.py."""

import re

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


def install_soapy_modules(folder, monkeypatch, *files):
    """Empty files, which could not be loaded, in place of the system's modules."""
    for name in files:
        (folder / name).touch()
    monkeypatch.setenv("SOAPY_SDR_ROOT", str(folder))
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", str(folder))


def test_it_finds_the_rtlsdr_driver_that_run_installs():
    well, text = doctor._soapy()
    assert well
    assert "rtlsdr" in text.partition(";")[0]
    assert "soapysdr-module-rtlsdr" not in text


def test_with_no_soapy_driver_it_names_the_package_that_the_example_needs(tmp_path, monkeypatch):
    install_soapy_modules(tmp_path, monkeypatch)
    well, text = doctor._soapy()
    assert not well
    assert text.startswith("none is installed; real_station.grc needs")
    assert "(Debian: soapysdr-module-rtlsdr)" in text


def test_another_sdrs_driver_is_enough_and_only_missing_packages_are_named(tmp_path, monkeypatch):
    install_soapy_modules(tmp_path, monkeypatch, "libHackRFSupport.so", "libLMS7Support.so")
    well, text = doctor._soapy()
    assert well
    assert text.startswith("hackrf, lms7; ")
    assert re.findall(r"soapysdr-module-(\w+)", text) == ["rtlsdr", "airspy", "bladerf", "uhd"]
