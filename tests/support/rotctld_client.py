# SPDX-License-Identifier: GPL-3.0-or-later
"""A tracker's end of the rotctld protocol."""

import socket

from tests.support.processes import wait_until


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), 10)

    def ask(self, line):
        """With one recv, as Gpredict does."""
        self.socket.sendall(f"{line}\n".encode())
        return self.socket.recv(1000).decode()

    def reaches(self, az, el):
        wait_until(lambda: self.ask("p") == f"{az:.2f}\n{el:.2f}\n")
