# SPDX-License-Identifier: GPL-3.0-or-later
"""Where this installation's block definitions are, and where GRC looks for them."""

import os
import sys
from importlib import metadata
from pathlib import Path

PATTERN = "satpoint*.yml"
_MARKER = "satpoint_tracker.block.yml"


def own_blocks() -> Path | None:
    package = Path(__file__).resolve().parents[1]
    folders = [package.parents[1] / "grc"]  # a checkout
    try:
        files = metadata.files("gr-satpoint") or []
        folders += [Path(str(file.locate())).parent for file in files if file.name == _MARKER]
    except metadata.PackageNotFoundError:
        pass
    folders += [
        prefix / "share/gnuradio/grc/blocks" for prefix in (*package.parents, Path(sys.prefix))
    ]
    return next((folder.resolve() for folder in folders if (folder / _MARKER).is_file()), None)


def user_blocks() -> Path:
    """GRC's folder for the user's own blocks, which moved in 3.10.11."""
    if chosen := os.environ.get("GRC_HIER_PATH"):
        return Path(chosen)
    try:
        from gnuradio.grc.main import get_state_directory

        return Path(get_state_directory())
    except ImportError:
        return Path.home() / ".grc_gnuradio"


def visible_blocks() -> Path | None:
    """The folder in which GRC will find the blocks."""
    from gnuradio import gr

    listed = [gr.prefs().get_string("grc", f"{k}_blocks_path", "") for k in ("local", "global")]
    listed.append(os.environ.get("GRC_BLOCKS_PATH", ""))
    folders = [user_blocks(), *(Path(p) for text in listed for p in text.split(os.pathsep) if p)]
    return next((f for f in folders if (f.expanduser() / _MARKER).is_file()), None)
