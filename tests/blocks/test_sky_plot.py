# SPDX-License-Identifier: GPL-3.0-or-later
import os
from dataclasses import replace

import numpy as np
import pytest
from gnuradio import satpoint
from gnuradio.satpoint.geometry.attitude import LEVEL
from gnuradio.satpoint.views.reach import Reach

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.flowgraph import post
from tests.support.processes import wait_until


@pytest.fixture(scope="module")
def qt():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PyQt5.QtWidgets import QApplication

    return QApplication.instance() or QApplication([])


def shows(qt, panel, row, text):
    wait_until(lambda: qt.processEvents() or text in panel.labels[row].text())


def pixels_of(widget, colour):
    image = widget.grab().toImage()
    return sum(
        image.pixelColor(x, y).name() == colour
        for x in range(image.width() // 2)
        for y in range(image.height())
    )


def test_it_shows_how_early_the_satellite_is(qt, graph):
    plot = satpoint.sky_plot(10)
    graph.tap(plot, "command")
    graph.start()
    post(plot, "pointing", az=10.0, el=20.0, late_s=0.0, carrier_offset_hz=0.0)
    shows(qt, plot.qwidget(), "timing", "not yet measured")
    learnt = {"late_s": -35.3, "late_sigma_s": 0.4, "carrier_offset_hz": 3010.0}
    post(plot, "pointing", az=10.0, el=20.0, **learnt)
    shows(qt, plot.qwidget(), "timing", "35.3 s early, ±0.4 s")
    shows(qt, plot.qwidget(), "carrier", "+3.01 kHz")


def test_it_shows_the_station_and_its_buttons_work(qt, graph):
    tracker = satpoint.tracker(
        "48,11", elements=replace(LOW, name="<b>SAT</b>").tle(), start_time=EPOCH
    )
    rotator, plot = satpoint.hamlib_rotator(), satpoint.sky_plot(10, "0:5 180:15")
    graph.wire("pointing", tracker, rotator, plot)
    graph.wire("position", rotator, plot)
    graph.wire("status", rotator, plot)
    graph.wire("command", plot, rotator)
    graph.start()
    panel = plot.qwidget()
    post(plot, "strength", time=EPOCH, power_db=float("nan"))
    post(plot, "strength", time=EPOCH, power_db=-40.0, snr_db=12.0)
    post(plot, "status", state="locked", text="on the peak")
    for row, text in {
        "target": "<b>SAT</b>",
        "pass": " in ",
        "link": "connected",
        "seeker": "locked",
        "strength": "12.0",
        "error": "°",
    }.items():
        shows(qt, panel, row, text)
    assert panel.labels["target"].textFormat() == 0  # plain text
    assert pixels_of(panel, "#2f8fe0") > 50 and pixels_of(panel, "#e8710a") > 0
    for button, state in (("stop", "stopped"), ("park", "parked"), ("resume", "the rise")):
        panel.buttons[button].click()
        shows(qt, panel, "rotator", state)


@pytest.fixture
def console(qt, graph):
    """The panel of a whole station, whose first pass is some minutes off."""
    keps = LOW.tle() + POLAR.tle()
    station = satpoint.Station(
        "48,11", EPOCH, elements=keps, sat="TS-1, PO-7", az_rate=300, el_rate=300
    )
    antenna, plot = satpoint.antenna_controller(8000, station), satpoint.sky_plot(station=station)
    sky = satpoint.link_simulator(8000)
    graph.connect(sky, antenna)
    graph.wire("console", antenna, plot)
    graph.wire("command", plot, antenna)
    graph.start()
    shows(qt, plot.qwidget(), "rotator", "the rise")
    return plot.qwidget()


def banner(panel):
    return [strip.label.text() for strip in panel.banner.strips if strip.notice]


def test_a_click_follows_a_pass_and_another_returns_to_the_schedule(qt, console):
    table, scheduled = console.passes.table, console.labels["target"].text()
    row = next(r for r in range(table.rowCount()) if table.item(r, 0).text() != scheduled)
    table.cellClicked.emit(row, 0)
    shows(qt, console, "target", table.item(row, 0).text())
    wait_until(lambda: qt.processEvents() or console.passes.back.isEnabled())
    assert [r for r in range(table.rowCount()) if table.item(r, 5).text() == "following"] == [row]
    console.passes.back.click()
    shows(qt, console, "target", scheduled)


def test_go_to_jog_and_the_seekers_switch(qt, console):
    controls = console.controls
    controls.az.setValue(120)
    controls.el.setValue(40)
    controls.go.click()
    shows(qt, console, "antenna", "az 120.0°, el 40.0°")
    for name in ("left", "up", "up"):
        controls.jogs[name].click()
    shows(qt, console, "antenna", "az 119.0°, el 42.0°")
    (note,) = banner(console)
    assert note.endswith(": at a go-to position; press Resume to track again")
    controls.seek.click()
    shows(qt, console, "seeker", "off")


def test_a_fault_is_a_red_banner_with_grey_figures_until_it_ends(qt, graph):
    plot = satpoint.sky_plot()
    panel = plot.qwidget()
    panel.show()
    graph.tap(plot, "command")
    graph.start()
    post(plot, "position", az=10.0, el=20.0)
    post(plot, "status", state="disconnected", text="gone", fault=True, source="rotator")
    wait_until(
        lambda: qt.processEvents() or (banner(panel) and "10.0" in panel.labels["antenna"].text())
    )
    assert pixels_of(panel.banner, "#c5221f") > 1000 and not panel.labels["antenna"].isEnabled()
    post(plot, "status", state="connected", text="back", source="rotator")
    wait_until(lambda: qt.processEvents() or panel.banner.isHidden())
    panel.close()


def test_a_stop_that_nothing_answers_is_reported(qt, monkeypatch):
    monkeypatch.setattr("gnuradio.satpoint.views.commands._ANSWER_S", 0.0)
    panel = satpoint.sky_plot().qwidget()
    panel.buttons["stop"].click()
    panel.refresh()
    assert "rotator has not answered" in banner(panel)[0]


def test_stop_stays_in_view_however_the_window_is_scrolled(qt, graph):
    from PyQt5.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

    plot, window, area, page = (
        satpoint.sky_plot(),
        QWidget(),
        QScrollArea(widgetResizable=True),
        QWidget(),
    )
    panel, sent = plot.qwidget(), graph.tap(plot, "command")
    QVBoxLayout(window).addWidget(area)
    column = QVBoxLayout(page)
    for widget in (QLabel(minimumHeight=3000), panel):
        column.addWidget(widget)
    area.setWidget(page)
    window.show()
    graph.start()
    floating = wait_until(lambda: qt.processEvents() or panel.stop.floating)
    assert floating.isVisible() and window.rect().contains(floating.geometry())
    floating.click()
    assert sent.wait()["command"] == "stop"
    area.ensureWidgetVisible(panel.buttons["stop"])
    wait_until(lambda: qt.processEvents() or floating.isHidden())
    window.close()


@pytest.mark.parametrize(
    ("limits", "covered"),
    [
        (((0, 360), (10, 90)), [False, True, True]),
        (((0, 90), (0, 90)), [True, True, False]),
        (((0, 90), (0, 180)), [True, True, True]),
        (((0, 360), (0, 0)), [True, False, False]),
    ],
)
def test_what_the_mount_can_reach(limits, covered):
    az, el = np.array([[45, 45, 225], [5, 40, 40]])
    assert Reach(*limits).covers(az, el, LEVEL, 20).tolist() == covered


def test_the_stock_az_el_plot_shows_our_messages(qt, graph):
    from gnuradio import qtgui

    tracker, plot = (
        satpoint.tracker("48,11", direction="90,30"),
        qtgui.AzElPlot("sky", "white", "ro"),
    )
    graph.msg_connect(tracker, "pointing", plot, "azel")
    graph.start()
    wait_until(lambda: qt.processEvents() or plot.reddot is not None)
    graph.stop()
    ((angle_rad, radius),) = plot.reddot[0].get_xydata()
    assert (angle_rad, radius) == pytest.approx((-1.5708, 60), abs=0.01)


def test_the_chooser_retunes(qt, graph, tmp_path):
    (tmp_path / "list.trsp").write_text("[Voice]\nDOWN_LOW=145800000\n[Packet]\nDOWN_LOW=437100000")
    tracker = satpoint.tracker(
        "48,11", start_time=EPOCH, elements=LOW.tle(), transmitters=tmp_path / "list.trsp"
    )
    plot = satpoint.sky_plot()
    for port in ("pointing", "status"):
        graph.wire(port, tracker, plot)
    graph.wire("command", plot, tracker)
    graph.start()
    panel = plot.qwidget()
    chooser = panel.passes.transmitters
    wait_until(lambda: qt.processEvents() or chooser.count())
    assert "several downlinks" in banner(panel)[0]
    chooser.activated.emit(chooser.findText("437.1000 MHz Packet"))
    shows(qt, panel, "frequency", "437.1000")
    wait_until(lambda: qt.processEvents() or not banner(panel))
