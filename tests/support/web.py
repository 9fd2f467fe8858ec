# SPDX-License-Identifier: GPL-3.0-or-later
"""A server of elements, on loopback."""

import contextlib
import http.server
import threading

from tests.support.elements import LOW


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        code, body, length, *headers = self.server.pages.get(self.path, self.server.answer)
        if code is None:
            self.server.finished.wait()
            return
        self.send_response(code)
        self.send_header("Content-Length", length or len(body))
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def element_server(port=0):
    with http.server.ThreadingHTTPServer(("127.0.0.1", port), Handler) as running:
        running.paths, running.answer = [], (200, LOW.tle(), 0)
        running.pages = {}  # answers for single paths; any may end with headers
        running.finished = threading.Event()
        running.url = f"http://127.0.0.1:{running.server_port}/keps"
        threading.Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
        yield running
        running.finished.set()
        running.shutdown()
