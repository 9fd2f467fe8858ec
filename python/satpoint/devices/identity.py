# SPDX-License-Identifier: GPL-3.0-or-later
"""Keys that identify a rotator, however its address is spelt.

Two connections reach the same rotator if they have a key in common. A serial port is known by its
device number, and a server by its IP addresses and port. Neither is opened to find that out.
"""

import contextlib
import ipaddress
import os
import socket
import stat
import threading
from pathlib import Path

from ..settings.connection import Connection, host_and_port
from .adaptive_timeout import USUAL_S

_DUMMY_MODEL = 1
_LOOPBACK = "127.0.0.1"
_TCP_TABLES = (Path("/proc/net/tcp"), Path("/proc/net/tcp6"))
_TCP_LISTEN = "0A"


def rotator_keys(connection: Connection) -> set[str]:
    """The keys as they are now. A simulated rotator and Hamlib's dummy have none."""
    if connection.simulated or connection.model == _DUMMY_MODEL:
        return set()
    address = dict(connection.settings).get("rot_pathname", connection.address)
    server = host_and_port(address)
    return _server_keys(*server) if server else _device_keys(address)


def device_number(path: str | Path) -> int | None:
    """That of the character device at the path, if there is one."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_rdev if stat.S_ISCHR(status.st_mode) else None


def _device_keys(path: str) -> set[str]:
    # The path keeps the claim in place while the device is unplugged.
    keys = {f"path {os.path.abspath(path)}"}
    if (number := device_number(path)) is not None:
        keys.add(f"device {number}")
    return keys


def _server_keys(host: str, port: int) -> set[str]:
    addresses = _resolve(host)
    hosts = {host.casefold().rstrip("."), *addresses}
    # By default rotctld answers on every address of its computer. A server that is bound to one
    # address does not, and another server can have the same port on the next address.
    if any(map(_is_local, addresses)) and _listens_on_every_address(port):
        hosts.add(_LOOPBACK)
    return {f"tcp {each} {port}" for each in hosts}


def _resolve(host: str) -> set[str]:
    """The host's addresses, or none if the resolver, which has no timeout, is too slow."""
    found: list[str] = []

    def look_up() -> None:
        with contextlib.suppress(OSError, UnicodeError):
            entries = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
            found.extend([str(entry[4][0]) for entry in entries])

    thread = threading.Thread(target=look_up, name="satpoint resolver", daemon=True)
    thread.start()
    thread.join(USUAL_S)
    return {_canonical(address) for address in list(found)}


def _canonical(text: str) -> str:
    address = ipaddress.ip_address(text.partition("%")[0])
    address = getattr(address, "ipv4_mapped", None) or address
    if address.is_unspecified or str(address) == "::1":
        return _LOOPBACK
    return str(address)


def _is_local(address: str) -> bool:
    """Only an address of this computer can be bound. Nothing is sent."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.socket(family, socket.SOCK_DGRAM) as probe:
            probe.bind((address, 0))
    except OSError:
        return False
    return True


def _listens_on_every_address(port: int) -> bool:
    for table in _TCP_TABLES:
        with contextlib.suppress(OSError):
            for row in table.read_text().splitlines()[1:]:
                _, local, _, state, *_ = row.split()
                if state == _TCP_LISTEN and local.lstrip("0") == f":{port:04X}":
                    return True
    return False
