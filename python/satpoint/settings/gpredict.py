# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads Gpredict's configuration folder as the keys of a station file."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..geometry.earth import Site
from ..geometry.location import parse_qth
from ..inputs.errors import InputError, choose, plain
from ..inputs.key_file import groups
from ..inputs.text import read_text
from ..inputs.values import number
from .options import Options
from .station_file import config_folder

Keys = dict[str, dict[str, str]]  # by group, all in lower case

_SAMPLE = "sample.qth"


@dataclass
class Imported:
    site: Site
    options: Options = field(default_factory=dict)  # as `Layer.of` takes them
    remarks: list[str] = field(default_factory=list)


def usual_folder() -> Path:
    return config_folder() / "Gpredict"


def read_gpredict(folder: Path, rotator_name: str | None, site: Site | None) -> Imported:
    """The modules that were open, or else all of them, give the satellites.

    Its ground station is read only if no `site` is given.
    """
    if not folder.is_dir():
        raise InputError(f"there is no folder {plain(folder, 200)}: name Gpredict's own")
    main = _keys(folder / "gpredict.cfg") if (folder / "gpredict.cfg").exists() else {}
    files = sorted((folder / "modules").glob("*.mod"))
    opened = main.get("global", {}).get("open_modules", "").split(";")
    modules = [_keys(f).get("global", {}) for f in [f for f in files if f.stem in opened] or files]
    places = [module["qthfile"] for module in modules if "qthfile" in module]
    places.append(main.get("global", {}).get("default_qth", ""))
    imported = Imported(site) if site else _import_place(folder, places)
    numbers = (part.strip() for each in modules for part in each.get("satellites", "").split(";"))
    if listed := [{"sat": each} for each in dict.fromkeys(numbers) if each]:
        imported.options["satellites"] = listed
    if any((folder / "satdata").glob("*.sat")):
        imported.options["elements"] = str(folder.absolute() / "satdata")
        imported.remarks.append("the elements are Gpredict's, and only as new as it keeps them")
    if any((folder / "trsp").glob("*.trsp")):
        imported.options["transmitters"] = str(folder.absolute() / "trsp")
    if rotator := _rotator_file(folder, rotator_name):
        _import_rotator(rotator, imported)
    return imported


def _keys(file: Path) -> Keys:
    text, found = read_text(file), Keys()
    for name, keys in groups(text):
        found.setdefault(name.casefold(), {}).update(keys)
    if not found and re.search(r"(?m)^[^#\s]", text):
        raise InputError(f"{plain(file, 200)} is not a Gpredict file: it has no [group] line")
    return found


def _import_place(folder: Path, named: list[str]) -> Imported:
    present = {file.name: file for file in sorted(folder.glob("*.qth"))}
    own = [name for name in present if name != _SAMPLE]
    name = next((n for n in (*named, *own[: len(own) == 1], _SAMPLE) if n in present), None)
    if name is None:
        raise InputError(f"{plain(folder, 200)} names no ground station (a .qth file)")
    doubt = f"the location is that of Gpredict's {_SAMPLE}: check that it is yours"
    site = parse_qth(read_text(present[name]), plain(present[name], 200))
    return Imported(site, remarks=[doubt] * (name == _SAMPLE))


def _rotator_file(folder: Path, name: str | None) -> Path | None:
    present = {file.stem: file for file in sorted((folder / "hwconf").glob("*.rot"))}
    if name:
        return present[choose(name, present, "Gpredict's rotator")]
    if len(present) > 1:
        raise InputError(
            f"choose a rotator with --gpredict-rotator: {plain(', '.join(present), 200)}"
        )
    return next(iter(present.values()), None)


def _import_rotator(file: Path, imported: Imported) -> None:
    keys = _keys(file).get("rotator", {})
    if not keys.get("host"):
        raise InputError(f"{plain(file, 200)} has no Host under [Rotator]")

    def angle(key: str, default: float) -> float:
        return number(keys.get(key.casefold(), default), f"{key} in {plain(file, 200)}")

    least = -180.0 if keys.get("aztype") == "1" else 0.0
    low, high = angle("MinAz", least), angle("MaxAz", least + 360)
    stop = angle("AzStopPos", low)
    if (stop - low) % 360:
        imported.remarks.append(
            f"the rotator's stop is at {stop:g}, inside its limits, so a pass that crosses it "
            "will end as a stall: set az_range or az_offset so that the stop is at one end"
        )
    host = f"[{keys['host']}]" if ":" in keys["host"] else keys["host"]
    imported.options.update(
        rotator={"address": f"{host}:{keys.get('port', 4533)}"},
        az_range=f"{low:g}:{high:g}",
        el_range=f"{angle('MinEl', 0):g}:{angle('MaxEl', 90):g}",
    )
