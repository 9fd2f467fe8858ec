# SPDX-License-Identifier: GPL-3.0-or-later
import ast

from tests.support.processes import ROOT

PACKAGE = ROOT / "python" / "satpoint"
LAYERS = (
    "inputs",
    "geometry",
    "radio",
    "orbits",
    "doppler",
    "mount",
    "peaking",
    "simulation",
    "settings",
    "tracking",
    "station",
    "recording",
    "companion",
    "devices",
    "console",
    "serving",
    "blocks",
    "views",
    "cli",
)


def imports(file):
    """Top-level names: of our layers for relative imports, of packages for the rest."""
    folders = file.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = folders[: len(folders) + 1 - node.level] if node.level else ()
            yield (*base, *(node.module or node.names[0].name).split("."))[0]


def test_imports_point_one_way_and_the_core_has_no_gnu_radio():
    assert {folder.parent.name for folder in PACKAGE.glob("*/__init__.py")} == set(LAYERS)
    for index, layer in enumerate(LAYERS):
        banned = set(LAYERS[index + 1 :])
        if index < LAYERS.index("blocks"):
            banned |= {"gnuradio", "pmt", "PyQt5", "satpoint_python"}
        for file in (PACKAGE / layer).rglob("*.py"):
            assert not banned & set(imports(file)), file


def test_pmt_encoding_lives_in_one_file():
    assert [file.name for file in PACKAGE.rglob("*.py") if "pmt" in imports(file)] == [
        "messages.py"
    ]
