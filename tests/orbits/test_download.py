# SPDX-License-Identifier: GPL-3.0-or-later
import http.server
import threading

import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.orbits.elements import download
from gnuradio.satpoint.orbits.elements.source import ElementSource

from tests.support.elements import LOW, POLAR


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        code, body, length = self.server.answer
        if code is None:
            self.server.finished.wait()
            return
        self.send_response(code)
        self.send_header("Content-Length", length or len(body))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.answer, running.finished = (
            0,
            (200, LOW.tle(), 0),
            threading.Event(),
        )
        running.url = f"http://127.0.0.1:{running.server_port}/keps"
        threading.Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
        yield running
        running.finished.set()
        running.shutdown()


def test_it_asks_once_in_two_hours_even_across_restarts(server):
    for _ in range(3):
        source = ElementSource(server.url)
        source.refresh()
        assert source.catalogue.select(LOW.number)
    assert server.requests == 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((404, "gone", 0), "404"),
        ((None, "", 0), "timed out"),
        ((200, "<html><body>Log in</body></html>", 0), "HTML"),
        ((200, POLAR.tle(), 5000), "cut short"),
        ((200, POLAR.tle(), 10**10), "size limit"),
    ],
)
def test_a_failure_keeps_the_old_elements_and_warns(server, monkeypatch, answer, cause):
    monkeypatch.setattr(download, "REFRESH_S", 0.0)
    source, warnings = ElementSource(server.url), []
    source.refresh()
    with monkeypatch.context() as patch:
        patch.setattr(download, "TIMEOUT_S", 0.3 if answer[0] is None else 10.0)
        server.answer = answer
        assert not source.refresh(warnings.append)
    assert cause in warnings[0]
    assert ElementSource(server.url).catalogue.select(LOW.number)
    server.answer = (200, POLAR.tle(), 0)
    assert source.refresh()
    assert source.catalogue.select(POLAR.number)


def test_with_nothing_cached_a_failure_is_an_error(server):
    server.answer = (404, "gone", 0)
    with pytest.raises(InputError, match="404"):
        ElementSource(server.url).refresh()
