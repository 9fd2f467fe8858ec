# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC's own model of a flowgraph, in this process: what the editor shows, checks and generates."""

import functools
import inspect
import runpy
import tempfile
from pathlib import Path
from unittest import mock

import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Cache, Platform

_STATE = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}


@functools.cache
def _platform():
    settings = {"version": gr.version(), "version_parts": gr.version().split(".")[:3]}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # conda-forge's
        settings["install_prefix"] = gr.prefix()
    platform = Platform(prefs=gr.prefs(), **settings)
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch(f"{Platform.__module__}.Cache", lambda _, **o: Cache(f"{folder}/cache", **o)),
    ):
        platform.build_library()
    return platform


def block(name, kind, /, **parameters):
    """`kind` is one of ours without its prefix, or `variable`, or a stock block's whole id."""
    ours = f"satpoint_{kind}"
    kind = ours if ours in _platform().blocks else kind
    return {"name": name, "id": kind, "parameters": parameters, "states": _STATE}


class Canvas:
    def __init__(self, folder, *blocks, wires=(), saved=None):
        options = {"id": "canvas", "generate_options": "no_gui", "output_language": "python"}
        document = saved or {
            "options": {"parameters": options, "states": _STATE},
            "blocks": list(blocks),
            "connections": [wire.split() for wire in wires],
            "metadata": {"file_format": 1},
        }
        self._file = Path(folder) / "canvas.grc"
        self._file.write_text(yaml.dump(document))
        self._graph = _platform().make_flow_graph()
        self._graph.grc_file_path = str(self._file)
        self._graph.import_data(_platform().parse_flow_graph(str(self._file)))
        self._graph.rewrite()
        self._graph.validate()

    @property
    def errors(self):
        return [text for _, text in self._graph.iter_error_messages()]

    def label(self, name, parameter):
        return self._graph.get_block(name).params[parameter].name

    def build(self):
        assert not self.errors, self.errors
        generator = _platform().Generator(self._graph, str(self._file.parent))
        generator.write()
        return runpy.run_path(generator.file_path)[self._graph.get_option("id")]()
