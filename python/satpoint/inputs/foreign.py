# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are not plain text, known by their first bytes whatever they are called."""

import re

from .errors import InputError

_AS_TEXT = "save it as plain text"
_AS_CSV = "save the sheet as CSV"
_UNPACK = "unpack it, and give the file inside"
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# Office files are containers, told apart by the names of their parts.
_BY_PART = (
    (_ZIP, b"xl/workbook", "an Excel workbook", _AS_CSV),
    (_ZIP, b"word/document", "a Word document", _AS_TEXT),
    (_ZIP, b"opendocument.spreadsheet", "an OpenDocument spreadsheet", _AS_CSV),
    (_ZIP, b"opendocument.text", "an OpenDocument text", _AS_TEXT),
    (_ZIP, b"Index/Document.iwa", "a Numbers or Pages document", "export it as CSV or plain text"),
    (_OLE, "WordDocument".encode("utf-16-le"), "a Word document", _AS_TEXT),
    (_OLE, "Workbook".encode("utf-16-le"), "an Excel workbook", _AS_CSV),
)
_BY_START = (
    (b"{\\rtf", "RTF (rich text)", f"{_AS_TEXT} (in TextEdit: Format, Make Plain Text)"),
    (b"%PDF", "a PDF", "copy its text into a plain text file"),
    (_OLE, "a Word document or an Excel workbook", "save it as plain text or CSV"),
    ((_ZIP, b"PK\x05\x06"), "a zip archive", _UNPACK),
    (b"\x1f\x8b", "a gzip archive", "unpack it with gunzip"),
    (b"\xfd7zXZ\x00", "an xz archive", "unpack it with unxz"),
    (b"\x28\xb5\x2f\xfd", "a zstd archive", "unpack it with unzstd"),
    (tuple(b"BZh%d1AY&SY" % n for n in range(1, 10)), "a bzip2 archive", "unpack it with bunzip2"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    ((b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"), "a picture", "give its values as text"),
    (b"SQLite format 3\x00", "an SQLite database", "export its table as CSV"),
    ((b"\x89HDF", b"MATLAB 5.0 MAT", b"\x93NUMPY"), "binary arrays", "export them as CSV"),
    (b"bplist00", "a Safari web archive or another property list", _AS_TEXT),
    ((b"DAF/SPK", b"NAIF/DAF"), "a SPICE kernel", "for the Sun or the Moon, use --body"),
)


def refuse_foreign(data: bytes, origin: str) -> None:
    start = re.sub(rb"^(\xef\xbb\xbf)?\s*", b"", data[:100])
    found = [kind for mark, part, *kind in _BY_PART if data.startswith(mark) and part in data]
    found += [kind for marks, *kind in _BY_START if start.startswith(marks)]
    if data[257:263] in (b"ustar\x00", b"ustar ") and b"\x00" in data[:257]:
        found.append(["a tar archive", _UNPACK])
    if found:
        raise InputError(f"{origin} is {found[0][0]}: {found[0][1]}")
