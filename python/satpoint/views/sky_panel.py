# SPDX-License-Identifier: GPL-3.0-or-later
"""The console's window. Only the GUI thread comes here."""

from PyQt5.QtCore import QSize, Qt, QTimer
from PyQt5.QtWidgets import (
    QApplication,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ..console.readouts import Readout, direction_heading, readouts
from ..console.state import ConsoleState
from .banner import Banner
from .beam_view import BeamView
from .canvas import ANTENNA, SATELLITE
from .commands import Commands
from .manual_controls import ManualControls
from .pass_list import PassList
from .polar_sky import PolarSky
from .stop_button import StopButton
from .strength_history import StrengthHistory
from .surroundings import Surroundings

_REFRESH_MS = 200
_BANNER_ROOM = 60
_WIDEST_READOUT = "heading 888°, pitch -88°, roll -88°"
_ROWS = {
    "satellite": "",
    "range": "Range",
    "frequency": "Downlink",
    "doppler": "Doppler",
    "carrier": "Carrier",
    "timing": "Timing",
    "antenna": f'<span style="color:{ANTENNA}"><b>+</b></span> Antenna',
    "mount": "Mount",
    "attitude": "Vehicle",
    "error": "Error",
    "strength": "Strength",
    "seeker": "Seeker",
    "rotator": "Rotator",
    "link": "Link",
}
_ONLY_IF_KNOWN = ("frequency", "doppler", "carrier", "timing", "attitude", "seeker")


class SkyPanel(QWidget):
    def __init__(self, state: ConsoleState, surroundings: Surroundings, commands: Commands) -> None:
        super().__init__()
        self._state, self._commands, self._fitted = state, commands, False
        self._canvases = (
            PolarSky(state, surroundings),
            BeamView(state, surroundings),
            StrengthHistory(state),
        )
        self.labels = {
            row: QLabel(textFormat=Qt.PlainText) for row in (*_ROWS, "target", "pass", "clock")
        }
        self._headings = {row: QLabel(heading) for row, heading in _ROWS.items()}
        self.stop, self.banner = StopButton(commands.stop), Banner()
        self.buttons = {"stop": self.stop.button}
        for name, command in (("park", commands.park), ("resume", commands.resume)):
            self.buttons[name] = QPushButton(name.capitalize(), focusPolicy=Qt.TabFocus)
            self.buttons[name].clicked.connect(lambda _, command=command: command())
        self.passes, self.controls = PassList(state, commands), ManualControls(state, commands)
        self._lay_out()
        self._timer = QTimer(self, interval=_REFRESH_MS, timeout=self.refresh)
        self._timer.start()
        self.refresh()

    def _lay_out(self) -> None:
        top, middle, bottom = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        for button in self.buttons.values():
            top.addWidget(button)
        top.addSpacing(12)
        for row in ("target", "pass"):
            font = self.labels[row].font()
            font.setPointSizeF(1.3 * font.pointSizeF())
            font.setBold(row == "target")
            self.labels[row].setFont(font)
            top.addWidget(self.labels[row])
        self.labels["clock"].setAlignment(Qt.AlignRight | Qt.AlignVCenter)
        top.addWidget(self.labels["clock"], 1)
        figures, side = QFormLayout(), QVBoxLayout()
        for row in _ROWS:  # of a fixed width, so that nothing moves as the figures change
            self.labels[row].setFixedWidth(self.fontMetrics().horizontalAdvance(_WIDEST_READOUT))
            figures.addRow(self._headings[row], self.labels[row])
        figures.setVerticalSpacing(0)
        side.addWidget(self._canvases[1], 3)
        side.addWidget(self._canvases[2], 1)
        middle.addWidget(self._canvases[0], 3)
        middle.addLayout(figures)
        middle.addLayout(side, 2)
        bottom.addWidget(self.passes, 1)
        bottom.addSpacing(8)
        bottom.addWidget(self.controls)
        whole = QVBoxLayout(self)
        whole.addLayout(top)
        whole.addWidget(self.banner)
        whole.addLayout(middle, 1)
        whole.addLayout(bottom)
        for row in _ROWS:
            for label in (self._headings[row], self.labels[row]):
                label.setFixedHeight(round(1.5 * self.fontMetrics().height()))
        self._headings["satellite"].setMinimumWidth(
            self.fontMetrics().horizontalAdvance("O  Rise point")
        )

    def refresh(self) -> None:
        known = readouts(self._state)
        for row, label in self.labels.items():
            readout = known.get(row, Readout("-" if row in _ROWS else ""))
            label.setText(readout.text)
            label.setEnabled(not readout.stale)
            if row in _ONLY_IF_KNOWN:
                label.setVisible(row in known)
                self._headings[row].setVisible(row in known)
        heading = direction_heading(self._state)
        mark = "&#9679;" if heading == "Satellite" else "&#9675;"
        self._headings["satellite"].setText(
            f'<span style="color:{SATELLITE}">{mark}</span> {heading}'
        )
        notices = self._state.notices() + self._commands.unanswered()
        self.banner.put(sorted(notices, key=lambda each: -each.severity))
        self.passes.refresh()
        self.controls.refresh()
        self.stop.keep_in_view()
        for canvas in self._canvases:
            canvas.update()

    def showEvent(self, _: object) -> None:
        if not self._fitted:
            self._fitted = True
            self._fit_the_window()

    def _fit_the_window(self) -> None:
        """GRC's window scrolls, and opens too small for what is in it."""
        window, area = self.window(), self.window().findChild(QScrollArea)
        if area and area.widget() and not window.isMaximized():
            wanted = area.widget().minimumSizeHint() + (window.size() - area.maximumViewportSize())
            wanted += QSize(area.verticalScrollBar().sizeHint().width(), _BANNER_ROOM)
            screen = QApplication.desktop().availableGeometry(window).size()
            window.resize(wanted.boundedTo(screen).expandedTo(window.size()))
