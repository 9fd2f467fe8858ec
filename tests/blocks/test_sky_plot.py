# SPDX-License-Identifier: GPL-3.0-or-later
import os
from dataclasses import replace

import pytest
from gnuradio import satpoint

from tests.support.elements import EPOCH, LOW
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
    for button, state in (("stop", "stopped"), ("park", "parked"), ("resume", "tracking")):
        panel.buttons[button].click()
        shows(qt, panel, "rotator", state)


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
