# SPDX-License-Identifier: GPL-3.0-or-later
"""A file that is not what its flag wants is named for what it is."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from gnuradio.satpoint import InputError, Station
from gnuradio.satpoint.doppler.files import read_measurements, read_sites
from gnuradio.satpoint.mount.calibration_log import read_observations
from gnuradio.satpoint.mount.pointing_model import read_model
from gnuradio.satpoint.orbits.elements.source import ElementSource
from gnuradio.satpoint.orbits.ground_track import read_ground_track
from gnuradio.satpoint.orbits.horizon import parse_horizon
from gnuradio.satpoint.radio.lists import TransmitterSource

from tests.support.elements import LOW
from tests.support.processes import satpoint

TLE = LOW.tle().encode()


def read_platform_log(path):
    if (result := satpoint("platform", path)).status:
        raise InputError(result.err)


# Each step, with its reader and a file that is meant for it.
OURS = {
    "--elements": (ElementSource, LOW.tle()),
    "--station": (Station, 'version = 1\nlocation = "JN58"\n[mount]\nfloor = 2\n'),
    "--transmitters": (TransmitterSource, "[Beacon]\nDOWN_LOW=437100000\n"),
    "--pointing-model": (read_model, "version = 1\n[terms]\nsag = 0.1\n"),
    "--mask": (parse_horizon, "az,el\n0,5\n180,9\n"),
    "--ground-track": (read_ground_track, "time,lat,lon,km\n2026-04-27T18:00,48,11,30\n"),
    "satpoint calibrate": (read_observations, "az,el,mount_az,mount_el\n10,20,11,21\n"),
    "satpoint platform": (read_platform_log, "$HEHDT,90.0,T*16\n"),
    "satpoint fit": (read_measurements, "58828.992649 437160700.000 0.002 8650\n"),
    "--sites": (read_sites, "4171 CB 52.8344 6.3785 10 Observer\n"),
}


def zipped(name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, TLE)
    return buffer.getvalue()


def tarred():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("keps"))
    return buffer.getvalue()


FOREIGN = {
    "RTF.*plain text": b"{\\rtf1\\ansi\n" + TLE + b"}",
    "PDF": b"%PDF-1.7\n",
    "Word.*plain text": zipped("word/document.xml"),
    "Excel.*CSV": zipped("xl/workbook.xml"),
    "Excel workbook: save": b"\xd0\xcf\x11\xe0" + "Workbook".encode("utf-16-le"),
    "zip archive: unpack": zipped("keps.txt"),
    "gunzip": gzip.compress(TLE),
    "bunzip2": bz2.compress(TLE),
    "unxz": lzma.compress(TLE),
    "tar archive": tarred(),
    "binary data": bytes(range(256)),
    "HTML page titled '404 Not Found'": b"<!DOCTYPE html>\n<html><title>404 Not Found</title>",
    "OEM.*TLE or an OMM": b"CCSDS_OEM_VERS = 2.0\nMETA_START\nOBJECT_NAME = ISS\nMETA_STOP\n",
    "OEM.*--ground-track": b'<?xml version="1.0"?><oem><EPOCH>2026-04-27T18:00:00</EPOCH></oem>',
    "OPM": b"CCSDS_OPM_VERS = 2.0\nEPOCH = 2026-04-27T18:00:00\nX = 6655.9 [km]\n",
    "almanac": b"******** Week 367 almanac for PRN-01 ********\nID: 01\n",
    "init --gpredict": b"[Rotator]\nHost=localhost\nPort=4533\n",
}


@pytest.mark.parametrize("wanted", OURS)
def test_every_reader_names_what_is_foreign_and_what_is_for_another_flag(tmp_path, wanted):
    others = {step: text.encode() for step, (_, text) in OURS.items() if step != wanted}
    if wanted == "satpoint platform":
        del others["--ground-track"]  # times and places are a platform's log too
    for words, content in {**FOREIGN, **others}.items():
        (tmp_path / "file").write_bytes(content)
        with pytest.raises(InputError, match=words):
            OURS[wanted][0](str(tmp_path / "file"))


def test_a_fault_in_a_file_of_the_right_kind_keeps_its_message(tmp_path):
    (tmp_path / "file").write_text(f'version = 1\n[tracking]\nelemnts = """\n{LOW.tle()}"""\n')
    with pytest.raises(InputError, match=r"did you mean elements\?$"):
        Station(tmp_path / "file")


def test_a_folder_says_what_it_passes_over(tmp_path, caplog):
    (tmp_path / "old.txt").write_bytes(TLE)
    (tmp_path / "new.txt").write_bytes(FOREIGN["RTF.*plain text"])
    assert ElementSource(str(tmp_path)).catalogue.select(LOW.number)
    assert "new.txt is RTF" in caplog.text
