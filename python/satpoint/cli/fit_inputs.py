# SPDX-License-Identifier: GPL-3.0-or-later
"""The measurements of `satpoint fit`, each with the place where it was heard."""

import os
import re
from collections.abc import Sequence

from ..doppler.curve import Curve
from ..doppler.files import read_measurements, read_sites, site_key
from ..geometry.earth import Site
from ..inputs.errors import InputError, log, plain
from ..inputs.text import is_file
from ..settings.resolved import Settings
from ..settings.station import Station
from ..settings.station_file import default_file


def _strf_sites_file() -> str | None:
    folder = os.environ.get("ST_DATADIR")
    path = os.environ.get("ST_SITES_TXT") or (folder and os.path.join(folder, "data", "sites.txt"))
    return path if path and is_file(path) else None


class Stations:
    def __init__(self, typed: Sequence[str], sites_file: str | None) -> None:
        self.unnamed: list[Site] = []
        self.settings = Settings()
        if not (typed or sites_file):
            sites_file = _strf_sites_file()
        self.by_id = read_sites(sites_file) if sites_file else {}
        if not (typed or sites_file) and default_file().exists():
            typed = [str(default_file())]
            log.info("using the station in %s", plain(typed[0], 200))
        for text in typed:
            named = None if is_file(text) else re.fullmatch(r"([\w -]+)=(.+)", text)
            station = Station(named[2] if named else text)
            if station.site is None or station.doubt:
                raise InputError(f"station '{plain(text)}' does not say where it is")
            self.settings = station.settings if station.settings.elements else self.settings
            if named:
                self.by_id[site_key(named[1])] = station.site
            else:
                self.unnamed.append(station.site)


def read_curve(paths: Sequence[str], stations: Stations) -> Curve:
    """Stations without an ID go to the sites that are left in order, or else one to a file."""
    files = [read_measurements(path) for path in paths]
    ids = dict.fromkeys(each.site_id for file in files for each in file)
    unknown = [each for each in ids if each not in stations.by_id]
    unnamed, sites = stations.unnamed, [dict(stations.by_id) for _ in files]
    one_site_each = all(len({each.site_id for each in file}) == 1 for file in files)
    if len(unnamed) == 1 and len(list(filter(None, unknown))) <= 1:
        sites = [{**dict.fromkeys(unknown, unnamed[0]), **each} for each in sites]
    elif len(unnamed) == len(unknown):
        sites = [{**dict(zip(unknown, unnamed, strict=True)), **each} for each in sites]
    elif len(unnamed) == len(files) and one_site_each:
        sites = [{file[0].site_id: site} for file, site in zip(files, unnamed, strict=True)]
    elif unknown in ([], [""]):
        raise InputError("give one --station for all the files, or one for each")
    else:
        listed = ", ".join(plain(each, 20) or "one with no ID" for each in unknown[:10])
        raise InputError(
            f"the files were heard at {listed}: give --station ID=LAT,LON for each, or --sites"
        )
    return Curve.of(
        (each.time, each.hz, known[each.site_id])
        for file, known in zip(files, sites, strict=True)
        for each in file
    )
