# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a commented station file. With no location given, it asks for what it needs."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from ..geometry.earth import Site
from ..geometry.location import parse_site
from ..inputs.errors import InputError, log, plain
from ..inputs.text import write_atomically
from ..settings import gpredict
from ..settings.layer import Layer
from ..settings.options import (
    MOUNT,
    RADIO_DETAILS,
    RECEIVER,
    SKY,
    TARGET_DETAILS,
    TARGET_KINDS,
    TRACKING,
    Options,
)
from ..settings.resolved import Settings
from ..settings.station_file import beside, default_file, parse_station
from ..settings.station_text import station_text
from ..settings.targets import target_named
from ..tracking.target_list import TargetList
from ..tracking.tuning import Tuning
from .arguments import add_rotator, add_table, options_in, rotator_options
from .questions import USUAL_ELEMENTS, USUAL_SATELLITE, ask_for_the_place, ask_for_the_rest


def add_arguments(parser: ArgumentParser) -> None:
    meaning = "LAT,LON[,ALT_M], a Maidenhead locator or a .qth file"
    parser.add_argument("--station", "--location", metavar="PLACE", help=meaning)
    meaning = "where to write (default ~/.config/satpoint/station.toml, which is found by itself)"
    parser.add_argument("--output", "-o", metavar="FILE", help=meaning)
    parser.add_argument("--force", action="store_true", help="replace a file that is there")
    meaning = "take the place, satellites and rotator from Gpredict (default ~/.config/Gpredict)"
    parser.add_argument("--gpredict", metavar="FOLDER", nargs="?", const="", help=meaning)
    parser.add_argument("--gpredict-rotator", metavar="NAME", help="if Gpredict has several")
    add_table(parser, "satellites", {**TARGET_KINDS, **TARGET_DETAILS}, "priority")
    add_table(parser, "elements and geometry", SKY)
    add_rotator(parser)
    add_table(parser, "mount", MOUNT)
    add_table(parser, "receiver", RECEIVER)


def run(arguments: Namespace) -> None:
    file = Path(arguments.output).expanduser() if arguments.output else default_file()
    if os.path.lexists(file) and not arguments.force:
        raise InputError(f"{plain(file, 200)} is there already: edit it, or give --force")
    site, options, remarks = _gather(arguments)
    layer = _as_filed(beside(os.getcwd(), options))
    text = station_text(site, layer, _check(site, layer), remarks)
    parse_station(text, "the new file", str(file.parent))
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(file, text.encode())
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot write {plain(file, 200)}: {plain(error)}") from None
    for remark in remarks:
        log.warning("%s", remark)
    print(f"Wrote {file}")
    if arguments.output:
        print("Name it with --station, or as the Location of a Station block.")
    else:
        print(
            "Check it with 'satpoint passes'. Then open real_station.grc, or run 'satpoint track'."
        )


def _gather(arguments: Namespace) -> tuple[Site, Options, list[str]]:
    typed = options_in(arguments, {**TRACKING, **MOUNT, **RECEIVER})
    if rotator := rotator_options(arguments):
        typed["rotator"] = rotator
    if str(arguments.station).lower().endswith(".toml"):
        raise InputError(
            f"--station is the place here; to use a station file, copy it to {default_file()}"
        )
    site = parse_site(arguments.station) if arguments.station else None
    if arguments.gpredict is None and arguments.gpredict_rotator is None:
        return (site, typed, []) if site else (ask_for_the_place(), ask_for_the_rest(typed), [])
    folder = Path(arguments.gpredict or gpredict.usual_folder()).expanduser()
    imported = gpredict.read_gpredict(folder, arguments.gpredict_rotator, site)
    if typed.keys() & TARGET_KINDS.keys():
        imported.options.pop("satellites", None)
    if rotator and "address" not in rotator:
        typed["rotator"] = {**imported.options.get("rotator", {}), **rotator}
    return imported.site, {**imported.options, **typed}, imported.remarks


def _as_filed(options: Options) -> Layer:
    """Each target gets a table of its own, and a lone one takes the frequencies."""
    layer = Layer.of(options, "init")
    tracking = {key: value for key, value in layer.tracking.items() if key not in TARGET_KINDS}
    elements = str(tracking.get("elements", ""))
    usual = {"sat": elements} if elements.isdecimal() else USUAL_SATELLITE
    targets = [_as_named(each) for each in layer.targets or [usual]]
    if len(targets) == 1:
        targets[0].update({k: tracking.pop(k) for k in RADIO_DETAILS if k in tracking})
    if any("sat" in each for each in targets):
        tracking.setdefault("elements", USUAL_ELEMENTS)
    return replace(layer, tracking=tracking, satellites=targets)


def _as_named(target: Options) -> Options:
    """The Sun and the Moon are no satellites."""
    others = {key: value for key, value in target.items() if key != "sat"}
    return {**target_named(target["sat"]), **others} if "sat" in target else others


def _check(site: Site, layer: Layer) -> dict[str, str]:
    """As far as it can be without the network. Returns the names of satellites given by number."""
    settings = Settings(layer)
    settings.check()
    Tuning(settings.tuning)
    targets = TargetList(settings, settings.elements.open() if settings.elements else None, 0.0)
    found = targets.find(site)
    if targets.trouble:
        log.warning("%s", targets.trouble)
    return {str(each.target.norad): each.target.name for each in found if each.target.norad}
