# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the installation, the elements and the rotator link, and says how to mend each."""

import re
import shlex
import statistics
import subprocess
import sys
import sysconfig
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ..inputs.errors import InputError, plain
from ..inputs.interpreter import python_command
from .grc_paths import visible_blocks
from .requirements import REQUIREMENTS
from .soapy_drivers import LIST_MODULES, describe_drivers

if TYPE_CHECKING:
    from ..devices.rotator import Rotator
    from ..settings.resolved import Settings

# This file loads with no third-party package, since one of them may be what is broken.
_VERSION_OF = """import {module}
from importlib.metadata import distributions
print(next((each.version for each in distributions(name={name!r})), ""), "loads")"""

_BOOTLOADER_S = 2.4  # an Arduino's takes up to 2 s

Finding = tuple[bool, str]  # whether all is well, and what was found or how to mend it


def add_arguments(parser: ArgumentParser) -> None:
    meaning = "a station file, whose elements and rotator are checked (default: that of init)"
    parser.add_argument("--station", help=meaning)
    parser.add_argument("--elements", metavar="SOURCE", help="check their age")
    meaning = "read its position; it is not moved"
    parser.add_argument("--rotator", dest="rotator_address", metavar="ADDRESS", help=meaning)
    parser.add_argument("--rotator-model", metavar="N", help="Hamlib's model number")
    parser.add_argument("--baud", dest="rotator_baud", metavar="B", help="the serial speed")
    parser.add_argument("--preset", metavar="NAME", help="the mount, for its controller's habits")


def _probe(code: str, longest: int = 200) -> Finding:
    """In another process, because a mismatched library can crash the one that imports it."""
    done = subprocess.run(python_command(code), capture_output=True, text=True)
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return not done.returncode, plain(lines[-1] if lines else "it crashed", longest)


def _pip(what: str) -> str:
    options = " --user" * (sys.prefix == sys.base_prefix)
    # Older versions of pip refuse this flag, and their distributions do not need it.
    if options and Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists():
        options += " --break-system-packages"
    return f"run: {sys.executable} -m pip install {what}{options}"


def _gnuradio() -> Finding:
    works, text = _probe("from gnuradio import gr; print(gr.version())")
    if works and re.match(r"v?3\.(9|[0-8])\.", text):
        return False, f"{text} is too old: install GNU Radio 3.10"
    mend = (
        "install GNU Radio 3.10 (Debian: gnuradio), and make the virtual environment with "
        "--system-site-packages from the Python that it serves, usually /usr/bin/python3"
    )
    return works, text if works else f"{text}; {mend}"


def _numpy() -> Finding:
    works, version = _probe("import numpy; print(numpy.__version__)")
    if not works:
        return False, f"{version}; install the distribution's (Debian: python3-numpy)"
    works, text = _probe(
        "from gnuradio import gr, blocks; import numpy; "
        "blocks.vector_source_f(numpy.zeros(1)); gr.basic_block('probe', [numpy.float32], [])"
    )
    if works or "No module named 'gnuradio" in text:
        return True, version
    return False, (
        f"GNU Radio does not work with numpy {version} ({text}); go back to the distribution's: "
        f"{sys.executable} -m pip uninstall numpy"
    )


def _packages() -> Finding:
    found, faults = [], {}
    for each in REQUIREMENTS:
        works, text = _probe(_VERSION_OF.format(module=each.module, name=each.name))
        version = text.removesuffix("loads").strip()
        if not works:
            is_absent = f"No module named '{each.module.partition('.')[0]}'" in text
            faults[each] = "is missing" if is_absent else f"does not load ({text})"
        elif not each.is_met_by(version):
            faults[each] = f"{version} is too old"
        else:
            found.append(f"{each.name} {version}".strip())
    if faults:
        listed = ", ".join(f"{each.name} {fault}" for each, fault in faults.items())
        return False, f"{listed}; {_pip(shlex.join(map(str, faults)))}"
    if not _probe("from sgp4.api import accelerated; assert accelerated")[0]:
        return False, f"this sgp4 is pure Python, and far slower; {_pip('--ignore-installed sgp4')}"
    return True, ", ".join(found)


def _extension() -> Finding:
    works, text = _probe("from gnuradio.satpoint import signal_strength")
    mend = "build gr-satpoint again, with the system's pybind11 (Debian: pybind11-dev)"
    return works, "they load" if works else f"{text}; {mend}"


def _hamlib() -> Finding:
    works, text = _probe("import Hamlib; print(Hamlib.hamlib_version)")
    mend = "install its Python bindings (Debian: python3-hamlib); rotctld works without them"
    return works, text if works else f"{text}; {mend}"


def _soapy() -> Finding:
    works, text = _probe(LIST_MODULES, longest=2000)
    if not works:
        return False, f"{text}; install a GNU Radio that has gr-soapy (Debian: gnuradio)"
    return describe_drivers(text.split()[1:])


def _block_path() -> Finding:
    folder = visible_blocks()
    return bool(folder), str(folder or "GRC will not find the blocks; run: satpoint link-grc")


def _elements(settings: "Settings") -> Finding:
    from ..orbits.satellite import OLD_AFTER_DAYS

    if settings.elements is None:
        return True, "not checked: name them with --elements or --station"
    source = settings.elements.open()
    source.refresh()
    assert source.catalogue is not None
    source.catalogue.warn_of_damage()
    epochs = [max(each.epoch for each in sets) for sets in source.catalogue.satellites()]
    age_days = (time.time() - statistics.median(epochs)) / 86400
    text = f"{len(epochs)} satellites, typically {age_days:.1f} days old"
    if abs(age_days) < OLD_AFTER_DAYS:
        return True, text
    return False, f"{text}; download new ones or give a URL, and check this computer's clock"


def _first_reading(rotator: "Rotator", longest_silence_s: float) -> tuple[float, float] | None:
    """Opening the port resets many controllers, which are silent until they have started."""
    from ..devices.errors import SilenceError

    deadline_s = time.monotonic() + longest_silence_s
    while True:
        try:
            return rotator.read()
        except SilenceError:
            if time.monotonic() > deadline_s:
                raise
            time.sleep(0.2)


def _rotator(settings: "Settings") -> Finding:
    from ..devices.errors import LinkError, SilenceError
    from ..devices.port_users import rotator_user
    from ..devices.rotator import Rotator

    connection = settings.rotator.connection
    if connection.simulated:
        return True, "simulated"
    user = rotator_user(connection)
    if user and connection.model:  # opening a serial port resets many controllers
        return True, f"{connection} is in use by {user}, so it was not opened"
    in_use = f"; it is in use by {user}" if user else ""
    rotator = Rotator(connection, settings.mount, settings.rotator.read_back, commands=False)
    try:
        rotator.open()
        reading = _first_reading(rotator, max(_BOOTLOADER_S, settings.mount.profile.homing_s))
    except LinkError as error:
        mend = "check that rotctld is running there"
        if connection.model:
            mend = "check the power, cable, model and baud, and that you are in group dialout"
        if isinstance(error, SilenceError):
            mend += "; one that never tells its position needs --no-read-back"
            if not settings.mount.profile.homing_s:
                mend += ", and one that homes first is waited for with --preset satnogs"
        return False, f"{connection}: {error}; {mend}{in_use}"
    finally:
        rotator.close()
    if reading is None:
        return True, f"{connection} opens, but cannot report its position{in_use}"
    return True, f"{connection} reads azimuth {reading[0]:g}, elevation {reading[1]:g}{in_use}"


def _checks(arguments: Namespace) -> Iterator[tuple[str, Callable[[], Finding]]]:
    yield "GNU Radio", _gnuradio
    yield "numpy", _numpy
    yield "packages", _packages
    yield "C++ blocks", _extension
    yield "Hamlib", _hamlib
    yield "Soapy drivers", _soapy
    yield "block path", _block_path
    try:
        from .arguments import station_from
    except (ImportError, AttributeError) as error:
        reason = _unchecked(error)
        yield "station", lambda: reason
        return
    settings = station_from(arguments, or_default=True).settings
    yield "elements", lambda: _elements(settings)
    if settings.describes_a_rotator:
        yield "rotator", lambda: _rotator(settings)


def _unchecked(error: Exception) -> Finding:
    return False, f"cannot be checked until the above is mended ({plain(error)})"


def run(arguments: Namespace) -> int:
    healthy = True
    for name, check in _checks(arguments):
        try:
            well, text = check()
        except InputError as error:
            well, text = False, str(error)
        except (ImportError, AttributeError) as error:
            well, text = _unchecked(error)
        healthy &= well
        print(f"{'ok  ' if well else 'MEND'} {name}: {text}", flush=True)
    return 0 if healthy else 1
