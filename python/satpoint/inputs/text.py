# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading and writing whole files: size limit, encodings, atomic replacement."""

import codecs
import os
from pathlib import Path

from .errors import InputError, plain
from .foreign import refuse_foreign

MAX_BYTES = 128 * 2**20  # fifty times CelesTrak's active catalogue as CSV

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
    **dict.fromkeys("\u2018\u2019\u2032\u00b4", "'"),
    **dict.fromkeys("\u201c\u201d\u2033", '"'),
    **dict.fromkeys("\u00ba\u02da", "\u00b0"),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", ""),
}


def normalise(text: str, keep: str = "") -> str:
    """Plain newlines, and ASCII for the spaces, dashes and quotes that web pages put in."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text.replace("\x1a", "")
    for odd, usual in _LOOKALIKES.items():
        if odd in text and odd not in keep:
            text = text.replace(odd, usual)
    return text


def decode(data: bytes, origin: str) -> str:
    """Text from UTF-8, UTF-16 or UTF-32; anything else is read as Windows-1252."""
    if len(data) > MAX_BYTES:
        raise too_large(origin)
    refuse_foreign(data, origin)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    # Straightening a double quote inside a JSON or CSV string would end that string.
    return normalise(text, keep="\u201c\u201d\u2033" if '"' in text else "")


def too_large(origin: str) -> InputError:
    return InputError(f"{origin} is larger than the size limit of {MAX_BYTES // 2**20} MiB")


def read_text(path: str | Path) -> str:
    origin = plain(path, 200)
    try:
        with open(os.path.expanduser(path), "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise too_large(origin)
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {origin}: {error.strerror}") from None
    return decode(data, origin)


def is_file(text: str) -> bool:
    """Whether typed text names a file or pipe, rather than being the value itself."""
    path = os.path.expanduser(text)
    return os.path.exists(path) and not os.path.isdir(path)


def write_atomically(path: Path, data: bytes) -> None:
    """Replaces the file whole, or leaves it as it was."""
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}")
    try:
        with open(partial, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, path)
    except OSError as error:
        raise InputError(f"cannot write {plain(path, 200)}: {error.strerror}") from None
    finally:
        if os.path.exists(partial):
            os.unlink(partial)
