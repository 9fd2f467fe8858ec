# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the manual's commands and code, and checks what it points at."""

import re
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from gnuradio.satpoint.mount.states import TRANSITIONS
from gnuradio.satpoint.settings import options

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.nmea import RMC, sentence
from tests.support.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def runnable(page):
    return re.findall(r"(?ms)^```(sh|python|toml)\n(.*?)^```", page.read_text())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if runnable(page)], ids=lambda page: page.name
)
def test_commands_and_code_run(page, tmp_path, processes):
    today = time.gmtime()
    orbits = (replace(LOW, name="ISS (ZARYA)"), replace(POLAR, name="OSCAR 7 (AO-7)"))
    epoch = time.strftime("%Y-%m-%d", today), time.strftime("%Y-%m-%d", time.gmtime(EPOCH))
    (tmp_path / "keps.txt").write_text(
        "".join(o.formats()["kvn"] for o in orbits).replace(epoch[1], epoch[0])
    )
    (tmp_path / "drive.nmea").write_text(sentence(RMC))
    rows = [f"{az},{el},{az + 1},{el}\n" for az in range(0, 360, 60) for el in (20, 60)]
    (tmp_path / "peaks.csv").write_text("".join(["az,el,mount_az,mount_el\n", *rows]))
    _, address = processes.hamlib_daemon("rotctld")
    for language, text in runnable(page):
        text = text.replace("127.0.0.1:4533", address)
        if language == "toml":
            (tmp_path / text.split()[1]).write_text(text)
            continue
        command = ["bash", "-ec"] if language == "sh" else [sys.executable, "-c"]
        done = subprocess.run([*command, text], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, text + done.stdout + done.stderr


def test_links_tests_and_keys_that_the_manual_names_exist():
    tests = "".join(file.read_text() for file in (ROOT / "tests").rglob("*.py"))
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), target
        for name in re.findall(r"`(test_\w+)`", page.read_text()):
            assert f"def {name}(" in tests
    reference = (ROOT / "docs" / "settings.md").read_text()
    tables = (options.TRACKING, options.MOUNT, options.ROTATOR, options.RECEIVER, options.EVENTS)
    assert not [key for table in tables for key in table if f"`{key}`" not in reference]


def test_the_manual_draws_the_supervisors_transition_table():
    drawn = re.findall(r"(\w+) --> (\w+): (.+)", (ROOT / "docs" / "supervision.md").read_text())
    assert drawn == [
        (state.name, next_state.name, event.value)
        for state, transitions in TRANSITIONS.items()
        for event, next_state in transitions.items()
    ]
