# SPDX-License-Identifier: GPL-3.0-or-later
import json
import re
import time
from types import SimpleNamespace

import pytest
from gnuradio.satpoint import InputError, Station, Tracking
from gnuradio.satpoint.inputs import download, fetch
from gnuradio.satpoint.orbits.elements.short_names import celestrak_url
from gnuradio.satpoint.orbits.elements.source import ElementSource
from gnuradio.satpoint.radio.lists import TransmitterSource

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.processes import free_port, satpoint
from tests.support.web import element_server


@pytest.fixture
def clock(monkeypatch):
    """That of the waits between tries."""
    fake = SimpleNamespace(now=0.0, time=time.time, monotonic=lambda: fake.now)
    monkeypatch.setattr(download, "time", fake)
    return fake


@pytest.fixture
def celestrak(server, monkeypatch):
    monkeypatch.setenv("SATPOINT_CELESTRAK_URL", server.url)
    return server


def test_it_asks_once_in_two_hours_even_across_restarts(server):
    for _ in range(3):
        source = ElementSource(server.url)
        source.refresh()
        assert source.catalogue.select(LOW.number)
    assert len(server.paths) == 1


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


@pytest.mark.parametrize(
    ("name", "query"),
    [("Amateur", "GROUP=amateur"), ("weather", "GROUP=weather"), ("070001", "CATNR=70001")],
)
def test_a_short_name_is_asked_of_celestrak(server, monkeypatch, name, query):
    monkeypatch.setenv("SATPOINT_CELESTRAK_URL", server.url)
    found = satpoint("look", "--station", "48,11", "--elements", name, "--time", EPOCH, "--json")
    assert found.rows[0]["target"] == LOW.name
    assert server.paths == [f"/keps?{query}&FORMAT=csv"]
    monkeypatch.delenv("SATPOINT_CELESTRAK_URL")
    assert celestrak_url(name) == f"https://celestrak.org/NORAD/elements/gp.php?{query}&FORMAT=csv"


def test_a_file_with_a_short_name_is_still_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "amateur").write_text(POLAR.tle())
    assert ElementSource("amateur").catalogue.select(POLAR.number)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--sat", "ISS"), "amateur, weather, stations"),
        (("--elements", "no/such.txt"), "amateur, weather, stations"),
        (("--elements", "amatuer"), "did you mean amateur"),
    ],
)
def test_missing_elements_are_answered_with_the_short_names(flags, words):
    assert words in satpoint("look", "--station", "48,11", *flags).err


def test_a_folder_is_read_whole_and_again_when_a_file_changes(tmp_path):
    def sat_file(orbit):
        _, one, two = orbit.tle().splitlines()
        return f"[Satellite]\nVERSION=1.1\nNAME={orbit.name}\nNICKNAME=x\nTLE1={one}\nTLE2={two}\n"

    with pytest.raises(InputError, match="holds no orbital elements"):
        ElementSource(str(tmp_path))
    (tmp_path / "70001.sat").write_text(sat_file(LOW))
    (tmp_path / "amateur.cat").write_text("Amateur Radio\n70001\n70002\n")
    (tmp_path / "broken.json").write_text('[{"OBJECT_NAME": ')
    (tmp_path / "picture.png").write_bytes(bytes(range(256)))
    source = ElementSource(str(tmp_path))
    assert [sets[0].norad for sets in source.catalogue.satellites()] == [LOW.number]
    assert "broken.json" in str(source.catalogue.damage[0])
    assert not source.refresh()
    (tmp_path / "amateur.cat").write_text(POLAR.formats()["json"])
    assert source.refresh() and source.catalogue.select("PO-7")


def test_a_satellite_that_an_old_download_lacks_is_waited_for(server, monkeypatch):
    ElementSource(server.url).refresh()
    options = {"elements": server.url, "sat": "PO-7"}
    with pytest.raises(InputError, match="no satellite named"):
        Tracking(Station("48,11", EPOCH), options, None, print)
    monkeypatch.setattr(download, "REFRESH_S", 0.0)
    core, server.answer = (
        Tracking(Station("48,11", EPOCH), options, None, print),
        (200, POLAR.tle(), 0),
    )
    assert core.at(EPOCH) is None
    core.selection.source.refresh()
    assert core.at(EPOCH).pointing.target == POLAR.name


def test_with_no_network_at_boot_it_tries_again_soon_and_at_once_after_a_restart(
    monkeypatch, clock
):
    port, tried = free_port(), []
    monkeypatch.setenv("SATPOINT_CELESTRAK_URL", f"http://127.0.0.1:{port}/keps")
    running = ElementSource("amateur")
    for clock.now in range(1000):
        try:
            running.refresh()
        except InputError as error:
            assert "refused" in str(error)
            tried.append(clock.now)
    assert tried == [0, 5, 15, 35, 75, 155, 315, 615, 915]
    with pytest.raises(InputError, match="refused"):
        ElementSource("weather").refresh()
    with element_server(port):
        assert ElementSource("weather").refresh()
        clock.now += 300
        assert running.refresh() and running.catalogue.select(LOW.number)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((403, "GP data has not updated\nsince your last", 0), "403.*not updated since your last"),
        (
            (403, "<html><head><style>p {}</style></head><p>Blocked for 2&nbsp;hours\x1b", 0),
            'says "Blocked for 2 hours"',
        ),
        ((403, "Cut", 50), "403"),
        ((301, "", 0, ("Location", "/new.php?a=1")), r"301.*moved to http://127.0.0.1:\d+/new.php"),
        ((200, "No GP data found", 0), 'says "No GP data found"'),
        ((200, LOW.tle(), 5000), "cut short"),
    ],
)
def test_celestraks_answer_is_passed_on_and_it_is_not_asked_again(celestrak, clock, answer, words):
    celestrak.answer, running = answer, ElementSource("amateur")
    with pytest.raises(InputError, match=words):
        running.refresh()
    clock.now += 7000
    assert not running.refresh()
    with pytest.raises(InputError, match=f"{words}.*not asking again"):
        ElementSource("amateur").refresh()
    assert len(celestrak.paths) == 1


def paged(server, form, entries):
    for index, entry in enumerate(entries):
        path, more = "/keps" + f"?page={index}" * bool(index), index + 1 < len(entries)
        following = f"{server.url}?page={index + 1}" if more else None
        link = f'<{server.url}>; rel="prev"' + f', <{following}>; rel="next"' * more
        server.pages[path] = {
            "link": (200, json.dumps([entry]), 0, ("Link", link)),
            "body": (200, json.dumps({"next": following, "results": [entry]}), 0),
            "text": (200, "\n".join(map(str, entry.values())), 0, ("Link", link)),
        }[form]


def satnogs_tle(orbit):
    return dict(zip(("tle0", "tle1", "tle2"), orbit.tle().splitlines(), strict=True))


@pytest.mark.parametrize("form", ["link", "body", "text"])
def test_every_page_of_elements_is_fetched_and_cached(server, form):
    paged(server, form, [satnogs_tle(LOW), satnogs_tle(POLAR)])
    ElementSource(server.url).refresh()
    cached = ElementSource(server.url).catalogue
    assert [sets[0].name for sets in cached.satellites()] == [LOW.name, POLAR.name]
    assert server.paths == ["/keps", "/keps?page=1"]


@pytest.mark.parametrize("form", ["link", "body"])
def test_every_page_of_transmitters_is_fetched(server, form):
    paged(server, form, [{"downlink_low": hz, "norad_cat_id": 7} for hz in (None, 145e6, 437e6)])
    source = TransmitterSource(server.url)
    source.refresh()
    assert [each.centre_hz for each in source.of(7)] == [145e6, 437e6]


def test_a_next_page_on_another_server_is_not_asked_for(server):
    with element_server() as other, pytest.raises(InputError, match="another server"):
        server.answer = (200, "[]", 0, ("Link", f"<{other.url}>; rel=next"))
        ElementSource(server.url).refresh()
    assert not other.paths


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ((429, '{"detail": "Request was throttled."}', 0), "page 2 of.*429.*throttled"),
        ((200, "[]", 50), "page 2 of.*cut short"),
        ((200, "<html>", 0), "page 2 of.*not a list"),
        ((200, "[]", 0, ("Link", "</keps>; rel=next")), "circle"),
        ((200, "[]", 0, ("Link", "<?page=2>; rel=next")), "too many pages"),
    ],
)
def test_half_a_list_never_replaces_a_whole_one(server, monkeypatch, second, cause):
    monkeypatch.setattr(download, "REFRESH_S", 0.0)
    monkeypatch.setattr(fetch, "_MOST_PAGES", 2)
    source, warnings = ElementSource(server.url), []
    source.refresh()
    paged(server, "link", [satnogs_tle(POLAR)] * 2)
    server.pages["/keps?page=1"] = second
    assert not source.refresh(warnings.append)
    assert re.search(cause, warnings[0])
    assert ElementSource(server.url).catalogue.select("*")[0].name == LOW.name
