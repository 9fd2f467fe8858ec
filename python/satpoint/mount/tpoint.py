# SPDX-License-Identifier: GPL-3.0-or-later
"""TPOINT's data files: a caption, options after a colon, the site, and then observations."""

import re

from ..inputs.errors import InputError, log

_OPTION = re.compile(r'(?im)^[ \t"]*:[ \t]*(ALTAZ|EQUAT|NODA|ALLSKY|J2000)\b')
_SEXAGESIMAL_FIELDS = 12  # two right ascensions and two declinations, of three numbers each


def is_tpoint(text: str) -> bool:
    return bool(_OPTION.search(text))


def _is_a_site(record: list[str]) -> bool:
    """Its latitude is in whole degrees and minutes, and only a year may follow the seconds."""
    return "." not in "".join(record[:2]) or bool(re.fullmatch(r"(\d{4})?", "".join(record[3:4])))


def as_table(text: str, origin: str, header: str) -> str:
    """Under `header`, each observation's four angles on its own line, and all else as comments."""
    if "ALTAZ" not in map(str.upper, _OPTION.findall(text)):
        raise InputError(
            f"{origin} is a TPOINT file with no ': ALTAZ': equatorial mounts are not fitted"
        )
    lines = text.split("\n")
    fields = [re.findall(r'[^\s,;"]+', line.partition("!")[0]) for line in lines]
    records = [index for index, each in enumerate(fields) if each]
    is_option = [fields[index][0].startswith(":") for index in records] + [False]
    table = [f"# : {line}" if line.strip() else "" for line in lines]
    table[records[is_option.index(True)]], widest = header, 0
    for n in range(is_option.index(True), len(records)):
        index, record = records[n], fields[records[n]]
        is_site = is_option[n - 1] and _is_a_site(record)
        is_caption = is_option[n + 1] and not re.fullmatch(r"[-+\d.]+", "".join(record))
        if is_option[n] or is_site or is_caption or record[0].upper() == "END":
            continue
        if len(record) >= _SEXAGESIMAL_FIELDS and "." not in "".join(record[:2]):
            raise InputError(
                f"{origin}, line {index + 1}: it has right ascensions and declinations; only "
                "TPOINT's format 4, of azimuths and elevations, is read"
            )
        if re.search(r"\d,\d+\s+[-+]?\d", lines[index]):  # decimal commas
            record = lines[index].partition("!")[0].split()
        table[index], widest = "\t".join(record[:4]), max(widest, len(record))
    if widest > 4:
        log.warning(
            "%s: columns after the fourth, TPOINT's auxiliary readings, are not used", origin
        )
    return "\n".join(table)
