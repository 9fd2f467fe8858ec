# SPDX-License-Identifier: GPL-3.0-or-later
"""The dependencies in pyproject.toml, for `doctor`: an installation by CMake has no such list."""

import re
import sys
from dataclasses import dataclass


@dataclass(frozen=True)
class Requirement:
    name: str
    module: str
    oldest: str = ""

    def __str__(self) -> str:
        return f"{self.name}>={self.oldest}" if self.oldest else self.name

    def is_met_by(self, version: str) -> bool:
        """A package that does not tell its version is given the benefit of the doubt."""
        return not version or _release(version) >= _release(self.oldest)


def _release(version: str) -> tuple[int, ...]:
    numbers = re.match(r"[\d.]*", version)
    return tuple(map(int, re.findall(r"\d+", numbers[0] if numbers else "")))


REQUIREMENTS = [
    Requirement("matplotlib", "matplotlib", "3.5.1"),
    Requirement("numpy", "numpy", "1.21.5"),
    Requirement("pygeomag", "pygeomag", "1.1"),
    Requirement("pynmea2", "pynmea2", "1.19"),
    Requirement("pyserial", "serial", "3.5"),
    Requirement("pyyaml", "yaml"),
    Requirement("rich", "rich", "11.2"),
    Requirement("sgp4", "sgp4.api", "2.23"),
    Requirement("skyfield", "skyfield.timelib", "1.54"),
    Requirement("skyfield-data", "skyfield_data", "1.0"),
]
if sys.version_info < (3, 11):
    REQUIREMENTS.append(Requirement("tomli", "tomli", "1.2.2"))
