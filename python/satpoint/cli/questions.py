# SPDX-License-Identifier: GPL-3.0-or-later
"""The questions of `satpoint init`. They go to stderr, and the answers may be piped."""

import sys
from collections.abc import Callable
from typing import Any

from ..geometry.earth import Site
from ..geometry.location import parse_site
from ..inputs.errors import InputError, choose, log
from ..inputs.values import frequency_hz
from ..mount.presets import HAMLIB_MODELS, PRESETS
from ..orbits.elements.short_names import FORMS
from ..settings.connection import host_and_port, make_connection
from ..settings.layer import Layer
from ..settings.mount import make_mount
from ..settings.options import Options
from ..settings.receiver import ReceiverSettings

USUAL_SATELLITE: Options = {"sat": "ISS", "frequency": "437.8M"}  # its repeater
USUAL_ELEMENTS = "amateur"


def _ask(question: str, default: str | None, check: Callable[[str], Any] = str) -> str:
    """Again and again, until the answer passes. With no default, one is needed."""
    while True:
        print(
            f"{question}{f' [{default}]' if default else ''}: ", end="", file=sys.stderr, flush=True
        )
        try:
            line = sys.stdin.readline(2000) if sys.stdin else ""
        except (OSError, ValueError):  # closed, or not text
            line = ""
        if not line and default is None:
            print(file=sys.stderr)
            raise InputError("a question was left unanswered; satpoint init --help has the flags")
        answer = line.strip() or default
        try:
            if answer:
                check(answer)
        except InputError as error:
            if not (line and sys.stdin.isatty()):  # the next line was meant for the next question
                raise
            log.error("%s", error)
            continue
        if answer is not None:
            return answer


def ask_for_the_place() -> Site:
    return parse_site(_ask("Where is the antenna? LAT,LON[,ALT_M] or a locator", None, parse_site))


def ask_for_the_rest(given: Options) -> Options:
    """Only what the flags have left out."""
    options, layer = dict(given), Layer.of(given, "init")
    if not layer.mount.keys() & {"preset", "az_range", "el_range"}:
        for name, mount in PRESETS.items():
            limits = "azimuth {:g}:{:g}, elevation {:g}:{:g}".format(
                *mount.az_range, *mount.el_range
            )
            print(f"  {name:17}{limits}", file=sys.stderr)
        question = "Which mount? Its cables must allow that travel"
        options["preset"] = _ask(question, "generic", lambda name: choose(name, PRESETS, "mount"))
    if "beamwidth" not in options:
        question = "The antenna's beamwidth in degrees? A long Yagi has about 30"
        options["beamwidth"] = _ask(question, "30", lambda width: make_mount({"beamwidth": width}))
    if not layer.rotator:
        options["rotator"] = _ask_for_the_rotator(options.get("preset"))
    if not layer.targets:
        names = _ask("Which satellites? Names or numbers, with commas", USUAL_SATELLITE["sat"])
        options["satellites"] = [_ask_about(each) for each in Layer({"sat": names}).targets]
        if "elements" not in options:
            options["elements"] = _ask(f"Their elements? Give {FORMS}", USUAL_ELEMENTS)
    if "ppm" not in options:
        question = "The SDR's crystal error in ppm, from rtl_test -p? Leave it blank if not known"
        options["ppm"] = _ask(question, "", lambda ppm: ReceiverSettings.of({"ppm": ppm}))
    return options


def _ask_for_the_rotator(preset: str | None) -> Options:
    def check(address: str) -> None:
        make_connection(
            "rotator", {"address": address, "model": 0 if host_and_port(address) else 1}
        )

    question = "The rotator? HOST:PORT of rotctld, such as 127.0.0.1:4533, or a serial device"
    rotator: Options = {"address": _ask(question, "simulated", check)}
    if rotator["address"].startswith("/"):
        question = "Its Hamlib model, from rotctl -l? A GS-232B is 603"
        usual = HAMLIB_MODELS.get(choose(preset or "generic", PRESETS, "preset"))
        rotator["model"] = _ask(
            question,
            str(usual) if usual else None,
            lambda n: make_connection("rotator", {**rotator, "model": n}),
        )
        if rotator["model"] == str(HAMLIB_MODELS["spid-md01"]):  # Hamlib's default does not open
            question = "Its serial speed in baud, as set in the controller's menu?"
            rotator["baud"] = _ask(
                question, None, lambda b: make_connection("rotator", {**rotator, "baud": b})
            )
    return rotator


def _ask_about(satellite: Options) -> Options:
    usual = (
        USUAL_SATELLITE["frequency"] if satellite["sat"].upper() == USUAL_SATELLITE["sat"] else ""
    )
    downlink = _ask(f"The downlink of {satellite['sat']}, such as 145.9M", usual, frequency_hz)
    return {**satellite, "frequency": downlink}
