# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists the installed SoapySDR drivers for `doctor`, by the file names of their modules.

No module is loaded and no device is looked for, because some drivers search the network.
"""

import re
from collections.abc import Sequence

# Looking the function up through gr-soapy's extension finds the SoapySDR that GNU Radio uses, and
# so its search path. The first word keeps the line from being empty.
LIST_MODULES = """import ctypes, os
from gnuradio.soapy import soapy_python
list_modules = ctypes.CDLL(soapy_python.__file__).SoapySDR_listModules
list_modules.restype = ctypes.POINTER(ctypes.c_char_p)
count = ctypes.c_size_t()
paths = list_modules(ctypes.byref(count))
print("modules", *(os.path.basename(os.fsdecode(path)) for path in paths[: count.value]))"""

# Debian names each package soapysdr-module-KEY. The first is the one that the example needs.
_COMMON_RECEIVERS = {
    "rtlsdr": "RTL-SDR",
    "airspy": "Airspy",
    "hackrf": "HackRF",
    "lms7": "LimeSDR",
    "bladerf": "bladeRF",
    "uhd": "USRP",
}


def describe_drivers(module_files: Sequence[str]) -> tuple[bool, str]:
    """Whether any driver is installed, and a line that names the packages of the missing ones.

    A station with another SDR is healthy without the RTL-SDR driver.
    """
    installed = sorted({_driver_name(file) for file in module_files})
    parts = [", ".join(installed) or "none is installed"]
    if "rtlsdr" not in installed:
        parts.append("real_station.grc needs the RTL-SDR's (Debian: soapysdr-module-rtlsdr)")
    others = [
        f"soapysdr-module-{key} ({receiver})"
        for key, receiver in _COMMON_RECEIVERS.items()
        if key not in (*installed, "rtlsdr")
    ]
    if others:
        parts.append(f"for another SDR, Debian has {', '.join(others)}")
    return bool(installed), "; ".join(parts)


def _driver_name(module_file: str) -> str:
    """`hackrf` from `libHackRFSupport.so`."""
    return re.sub(r"^lib|(Support)?\.\w+$", "", module_file).lower()
