# SPDX-License-Identifier: GPL-3.0-or-later
"""Picks the subcommand, and turns bad input into one message."""

import argparse
import gc
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from .. import __version__
from ..inputs.errors import InputError, log, log_to_stderr, plain, suggestion

# Only the chosen one is imported, which keeps `look` quick.
COMMANDS = {
    "init": "write a station file",
    "demo": "fly a simulated pass through the real blocks",
    "look": "angles now, at a time, or as a series",
    "passes": "list passes",
    "plan": "the mount's path for the next pass",
    "track": "drive a rotator until stopped",
    "serve": "be a rotctld for another tracker, until stopped",
    "measure": "make a few small moves, and print the mount's figures",
    "size": "motor requirements for an orbit",
    "platform": "decode position and attitude from a log, a serial port or gpsd",
    "calibrate": "fit a pointing model",
    "fit": "fit measured Doppler: which satellite, how late, and its carrier",
    "doctor": "check the installation, the elements and the rotator link",
    "link-grc": "make the blocks of a pip install visible in GRC",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if unknown := re.match(r"unrecognized arguments: (--[\w-]+)", message):
            message += suggestion(unknown[1], self._option_string_actions)
        raise InputError(f"{plain(message, 400)} (see {self.prog} --help)")


def _with_negative_values(arguments: Sequence[str]) -> list[str]:
    """argparse would take `-33.9,18.4` for an option, but not `--station=-33.9,18.4`."""
    joined: list[str] = []
    for argument in arguments:
        if re.match(r"-[\d.]", argument) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _load(name: str) -> ModuleType:
    """Modules are never garbage, and collecting among them takes a sixth of a quick command."""
    if name not in sys.modules:
        gc.disable()
        try:
            import_module(name)
            gc.freeze()
        finally:
            gc.enable()
    return sys.modules[name]


def _run(arguments: Sequence[str]) -> int:
    parser = _Parser(
        prog="satpoint",
        description="Point an antenna at a satellite.",
        epilog="commands:\n" + "\n".join(f"  {k:10} {text}" for k, text in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"gr-satpoint {__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND")
    if not arguments:
        parser.print_help(sys.stderr)
        return 2
    name = parser.parse_args(arguments[:1]).command
    command = _load(f"{__package__}.{name.replace('-', '_')}")
    parser = _Parser(prog=f"satpoint {name}", description=command.__doc__, allow_abbrev=False)
    command.add_arguments(parser)
    return command.run(parser.parse_args(_with_negative_values(arguments[1:]))) or 0


def main(arguments: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices here are tiny
    if "gnuradio.gr" not in sys.modules:  # it reads this once, and would log among our results
        os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    to_stderr = log_to_stderr()
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        log.error("%s", error)
        return 2
    except ImportError as error:
        log.error("%s; run 'satpoint doctor' to see how to mend it", plain(error, 200))
        return 1
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    finally:
        log.removeHandler(to_stderr)
