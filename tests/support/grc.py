# SPDX-License-Identifier: GPL-3.0-or-later
"""Our block definitions, the real grcc, and running what it generates."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import yaml
from gnuradio import gr

from tests.support.processes import ROOT, wait_until

DEFINITIONS = {
    d["id"]: d for d in (yaml.safe_load(f.read_text()) for f in (ROOT / "grc").glob("*.yml"))
}
# Newer releases have a second throttle, and warn of the first.
_STOCK = Path(gr.prefix(), "share/gnuradio/grc/blocks")
THROTTLE = "blocks_throttle" + "2" * (_STOCK / "blocks_throttle2.block.yml").exists()


def grcc(folder, *files):
    """It exits 0 on some faults, so its words count too."""
    home = {**os.environ, "HOME": str(folder.parent)}  # where it caches the block library
    done = subprocess.run(["grcc", "-o", folder, *files], capture_output=True, text=True, env=home)
    said = done.stdout + done.stderr
    return done.returncode == 0 and not re.search("error|warning", said, re.I), said


class Running:
    """A flowgraph that grcc has generated in `folder`."""

    def __init__(self, processes, folder, name):
        self._log = folder / f"{name}.log"
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(folder)}
        with open(self._log, "w") as log:
            command = sys.executable, "-u", f"{name}.py"
            self._process = processes.start(
                *command, cwd=folder, stdout=log, stderr=log, env=environment
            )

    def log(self):
        return self._log.read_text()

    def wait_for(self, words):
        wait_until(lambda: words in self.log() or self._process.poll() is not None)
        assert words in self.log()

    def stop(self):
        wait_until(self._ends_when_asked, 20)
        assert self._process.returncode == 0, self.log()
        assert "Traceback" not in self.log()

    def _ends_when_asked(self):
        """GRC's Qt code starts before it has a handler, which cannot quit until the event loop."""
        if self._process.poll() is None and self._catches(signal.SIGTERM):
            self._process.send_signal(signal.SIGTERM)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(3)
        return self._process.poll() is not None

    def _catches(self, number):
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(re.search(r"SigCgt:\s*(\w+)", status)[1], 16) >> (number - 1) & 1
