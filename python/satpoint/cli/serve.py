# SPDX-License-Identifier: GPL-3.0-or-later
"""Is a rotctld, so that another tracker can point through these limits and this pointing model."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from gnuradio import gr

from ..blocks.attendants import attend
from ..blocks.base import Block
from ..blocks.hamlib_rig import hamlib_rig
from ..blocks.hamlib_rotator import hamlib_rotator
from ..blocks.peak_seeker import peak_seeker
from ..blocks.rotctld_server import rotctld_server
from ..inputs.errors import InputError
from ..settings.connection import host_and_port
from .arguments import station_from
from .driving import add_driving, drive

_THIS_HOST = {"127.0.0.1", "localhost", "0.0.0.0", "::1", "::"}


def add_arguments(parser: ArgumentParser) -> None:
    meaning = "where clients connect (default 127.0.0.1:4533)"
    parser.add_argument("--listen", metavar="HOST:PORT", default="127.0.0.1:4533", help=meaning)
    parser.add_argument("--station", help="a station file (default: the one that init wrote)")
    meaning = "seek the peak of the signal strength that this rigctld reads"
    parser.add_argument("--rig", metavar="HOST:PORT", help=meaning)
    add_driving(parser)


def run(arguments: Namespace) -> int:
    station = station_from(arguments, or_default=True)
    device = station.settings.rotator
    server = rotctld_server(arguments.listen, station, no_read_back=not device.read_back)
    (host, port), theirs = server.server.address, host_and_port(device.connection.address)
    if theirs and theirs[1] == port and (theirs[0] == host or {theirs[0], host} <= _THIS_HOST):
        raise InputError(f"the rotator is at {server.server} too: give --listen another port")

    graph, rotator = gr.top_block("satpoint serve"), hamlib_rotator(station=station)
    source: Block = server
    speakers = [server, rotator]
    if arguments.rig:
        source, rig = peak_seeker(station=station), hamlib_rig(arguments.rig)
        speakers += [source, rig]
        graph.msg_connect(server, "pointing", source, "pointing")
        graph.msg_connect(rig, "strength", source, "strength")
        graph.msg_connect(rotator, "position", source, "position")
    graph.msg_connect(source, "pointing", rotator, "pointing")
    graph.msg_connect(server, "command", rotator, "command")
    graph.msg_connect(rotator, "position", server, "position")
    attend(graph, replace(station.settings.events, pass_log=None), speakers, source, rotator)
    try:
        # The block would wait for a port that is taken. Opening it first ends the command instead.
        return drive(graph, source, rotator, arguments, prepare=server.server.open)
    finally:
        server.server.close()
