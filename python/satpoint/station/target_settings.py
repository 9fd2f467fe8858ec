# SPDX-License-Identifier: GPL-3.0-or-later
"""Targets and the observer, from typed settings."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..geometry.earth import Site
from ..inputs.errors import InputError, choose, plain
from ..inputs.times import unix_time
from ..inputs.values import frequency_hz, longitude, number, numbers, positive, switch
from ..orbits.bodies import BODIES, Body
from ..orbits.elements.catalogue import Catalogue
from ..orbits.elements.source import ElementSource
from ..orbits.ground_track import read_ground_track
from ..orbits.observer import MODELS, Observer
from ..orbits.satellite import Satellite
from ..orbits.schedule import Entry
from ..orbits.targets import CircularOrbit, FixedDirection, Geostationary, OrbitPlanePass, Target
from .options import TARGET_DETAILS, TARGET_KINDS, Options, given
from .station import Station

_HIGHEST_KM = 1e6


def make_observer(site: Site, options: Options) -> Observer:
    model = choose(options.get("model", "wgs84"), MODELS, "model")
    return Observer(site, model, switch(options.get("refraction", False), "refraction"))


def element_source(options: Options) -> ElementSource | None:
    if "elements" not in options:
        return None
    ignore = switch(options.get("ignore_checksums", False), "ignore_checksums")
    return ElementSource(str(options["elements"]), ignore)


def wishes(options: Options, station: Station, listed: Any = None) -> list[Options]:
    """One dict for each target wanted. Those named in `options` or `listed` replace the file's."""
    if not isinstance(listed, list | tuple | None):
        raise InputError("satellites should be a list, such as [{'sat': 'ISS', 'priority': 1}]")
    known = {**TARGET_KINDS, **TARGET_DETAILS}
    found = _named(options) + [
        given(each if isinstance(each, Mapping) else {"sat": each}, known, "satellites")
        for each in listed or ()
    ]
    found = found or _named(station.tracking) + station.satellites
    shared = {k: v for k, v in {**station.tracking, **options}.items() if k in TARGET_DETAILS}
    for wish in found:
        if len(wish.keys() & TARGET_KINDS.keys()) != 1:
            raise InputError(f"each satellite needs exactly one of: {', '.join(TARGET_KINDS)}")
    return [{**shared, **_filed_details(wish, station, options), **wish} for wish in found]


def _filed_details(wish: Options, station: Station, options: Options) -> Options:
    """A satellite named again keeps the frequencies that the station file gives it."""
    for filed in station.satellites:
        if "sat" in wish and str(filed.get("sat")).casefold() == str(wish["sat"]).casefold():
            return {key: value for key, value in filed.items() if key not in options}
    return {}


def _named(options: Options) -> list[Options]:
    found: list[Options] = []
    for kind in TARGET_KINDS:
        if kind == "sat" and kind in options:
            names = options[kind] if isinstance(options[kind], list | tuple) else [options[kind]]
            found += [{kind: part} for name in names for part in _split_names(str(name))]
        elif kind in options:
            found.append({kind: options[kind]})
    return found


def _split_names(text: str) -> Sequence[str]:
    """At semicolons and commas, except inside brackets."""
    parts = re.split(r"[;,](?![^()\[\]]{0,80}[)\]])", text)
    return [part.strip() for part in parts if part.strip()]


def make_entry(wish: Options, catalogue: Catalogue | None, site: Site, start: float) -> Entry:
    downlink_hz, uplink_hz = (
        frequency_hz(wish[key], key) if wish.get(key) else None for key in ("frequency", "uplink")
    )
    return Entry(
        _target(wish, catalogue, site, start),
        number(wish.get("priority", 0), "priority"),
        downlink_hz,
        uplink_hz,
        number(wish.get("min_peak", 0), "least peak elevation", 0, 90),
    )


def _target(wish: Options, catalogue: Catalogue | None, site: Site, start: float) -> Target:
    epoch = unix_time(wish.get("epoch", start), "epoch")
    if "sat" in wish:
        if catalogue is None:
            raise InputError(f"satellite '{plain(wish['sat'])}' needs elements: a file or a URL")
        return Satellite(catalogue.select(wish["sat"]))
    if "geo" in wish:
        return Geostationary(longitude(wish["geo"], "geostationary longitude"))
    if "body" in wish:
        return Body(choose(wish["body"], BODIES, "body"))
    if "orbit" in wish:
        height, inclination, node, phase = numbers(wish["orbit"], "orbit", "KM,INCL,NODE,PHASE")
        inclination = number(inclination, "inclination", 0, 180)
        height = positive(height, "height in km", _HIGHEST_KM)
        return CircularOrbit(height, inclination, node, phase, epoch)
    if "plane" in wish:
        height, offset, course = numbers(wish["plane"], "orbit plane", "KM,OFFSET,COURSE")
        offset = number(offset, "angle off the orbit's plane", -90, 90)
        height = positive(height, "height in km", _HIGHEST_KM)
        return OrbitPlanePass(site, height, offset, course, epoch)
    if "ground_track" in wish:
        straight = switch(wish.get("straight", False), "straight")
        return read_ground_track(str(wish["ground_track"]), straight)
    az, el = numbers(wish["direction"], "direction", "AZ,EL")
    return FixedDirection(site, number(az, "azimuth", -360, 720), number(el, "elevation", -90, 90))
