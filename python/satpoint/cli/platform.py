# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes position and attitude: a log at full speed, or a live source until stopped."""

import functools
import sys
import threading
from argparse import ArgumentParser, Namespace

from ..devices.platform.links import LiveLink, summary
from ..devices.platform.logs import read_log
from ..devices.platform.sensor import OPTIONS, Update, make_sensor_settings
from ..devices.platform.streams import make_stream
from ..geometry.earth import Site
from ..geometry.pointing import Status
from ..inputs.errors import log, plain
from ..inputs.values import positive
from ..settings.clock import Clock
from .arguments import add_json, add_station, add_table, options_in, station_from
from .output import Table
from .stopping import stop_on_signals

_COLUMNS = {
    "time": ("UTC", "utc"),
    "lat": ("  latitude", ".6f"),
    "lon": ("  longitude", ".6f"),
    "alt_m": ("alt m", ".1f"),
    **{key: (key, ".2f") for key in ("heading", "pitch", "roll")},
}


def add_arguments(parser: ArgumentParser) -> None:
    meaning = "a log, a serial device, tcp://HOST:PORT, udp://[HOST]:PORT or gpsd[://HOST:PORT]"
    parser.add_argument("source", metavar="SOURCE", help=meaning)
    parser.add_argument("--duration", metavar="S", help="stop a live source after this long")
    add_station(parser, ", for the variation if the sensor gives no position (default: init's)")
    add_table(parser, "sensors", OPTIONS)
    add_json(parser)


def run(arguments: Namespace) -> int:
    @functools.cache
    def station_site() -> Site | None:
        return station_from(Namespace(station=arguments.station), or_default=True).site

    if arguments.station is not None:
        station_site()  # a mistake in it is refused at once
    settings = make_sensor_settings(options_in(arguments, OPTIONS), station_site)
    duration_s = (
        None if arguments.duration is None else positive(arguments.duration, "duration", 1e9)
    )
    table = Table(_COLUMNS, arguments.json)

    def show(update: Update) -> None:
        table.add(update if arguments.json else {**dict.fromkeys(_COLUMNS), **update})

    if (stream := make_stream(arguments.source, settings.baud)) is None:
        decoded = read_log(arguments.source, settings, log.warning)
        for update in decoded.updates:
            show(update)
        log.info("%s", summary(decoded.counts, decoded.first_fault))
        return 0

    def show_at_once(update: Update) -> None:
        show(update)
        sys.stdout.flush()

    def report(status: Status) -> None:
        if status.state != "reading":
            log.info("%s", status.text)

    link = LiveLink(plain(arguments.source), stream, settings, Clock(), report, show_at_once)
    with stop_on_signals() as stopping:
        if duration_s:
            timer = threading.Timer(duration_s, stopping.set)
            timer.daemon = True
            timer.start()
        link.run(stopping)
    log.info("%s", summary(link.decoder.counts, link.decoder.first_fault))
    if link.decoder.counts["used"]:
        return 0
    if seen := link.decoder.seen():
        log.warning("nothing was of use: %s", seen)
    return 1
