# SPDX-License-Identifier: GPL-3.0-or-later
"""Links this installation's block definitions into GRC's folder for the user's own blocks."""

import sys
from argparse import ArgumentParser, Namespace

from ..inputs.errors import InputError
from .grc_paths import PATTERN, own_blocks, user_blocks


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--remove", action="store_true", help="take the links away again")


def run(arguments: Namespace) -> None:
    source, folder = own_blocks(), user_blocks()
    if source is None:
        raise InputError("this installation has no block definitions: install gr-satpoint again")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for link in folder.glob(PATTERN):
            if link.is_symlink():
                link.unlink()
        for definition in [] if arguments.remove else source.glob(PATTERN):
            (folder / definition.name).symlink_to(definition)
    except OSError as error:
        raise InputError(
            f"cannot change {error.filename2 or error.filename}: {error.strerror}"
        ) from None
    print(f"{'Removed the links from' if arguments.remove else 'Linked the blocks into'} {folder}")
    if not arguments.remove and sys.prefix != sys.base_prefix:
        print(f'Start GRC with this Python: {sys.executable} "$(command -v gnuradio-companion)"')
