# SPDX-License-Identifier: GPL-3.0-or-later
"""The sky plot's window: drawings, figures and buttons. Only the GUI thread comes here."""

from collections.abc import Callable

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from ..inputs.errors import plain
from ..orbits.horizon import Horizon
from .sky_canvas import ANTENNA, SATELLITE, PolarSky, StrengthHistory
from .sky_state import SkyState

_REFRESH_MS = 200
_ROWS = {
    "target": "Target",
    "pass": "Pass",
    "satellite": f'<span style="color:{SATELLITE}">&#9679;</span> Satellite',
    "antenna": f'<span style="color:{ANTENNA}"><b>+</b></span> Antenna',
    "error": "Pointing error",
    "strength": "Strength",
    "link": "Link",
    "rotator": "Rotator",
    "seeker": "Seeker",
    "note": "Note",
}


class SkyPanel(QWidget):
    def __init__(
        self, state: SkyState, horizon: Horizon, beamwidth_deg: float, send: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._state = state
        self._canvases = (PolarSky(state, horizon, beamwidth_deg), StrengthHistory(state))
        self.labels = {row: QLabel(wordWrap=True, textFormat=Qt.PlainText) for row in _ROWS}
        self.buttons = {name: QPushButton(name.capitalize()) for name in ("stop", "park", "resume")}
        figures, buttons, side = QFormLayout(), QHBoxLayout(), QVBoxLayout()
        for row, heading in _ROWS.items():
            figures.addRow(heading, self.labels[row])
        for name, button in self.buttons.items():
            button.setFocusPolicy(Qt.TabFocus)
            button.clicked.connect(lambda _, name=name: send(name))
            buttons.addWidget(button)
        side.addLayout(figures)
        side.addWidget(self._canvases[1], 1)
        side.addLayout(buttons)
        whole = QHBoxLayout(self)
        whole.addWidget(self._canvases[0], 1)
        whole.addLayout(side, 1)
        self._timer = QTimer(self, interval=_REFRESH_MS, timeout=self.refresh)
        self._timer.start()
        self.refresh()

    def refresh(self) -> None:
        texts, statuses = self._texts(), self._state.statuses
        for row, label in self.labels.items():
            label.setText(texts.get(row, "-"))
            font = label.font()
            font.setBold(row in statuses and statuses[row].fault)
            label.setFont(font)
        for canvas in self._canvases:
            canvas.update()

    def _texts(self) -> dict[str, str]:
        state = self._state
        texts = {"pass": state.countdown()}
        for row, status in state.statuses.items():
            brief = status.state == "connected"
            texts[row] = status.state if brief else plain(f"{status.state}: {status.text}", 160)
        if (pointing := state.pointing) and (satellite := state.satellite):
            texts["target"] = plain(pointing.target) or "-"
            texts["satellite"] = "az {:.1f}°, el {:.1f}°".format(*satellite)
        if position := state.position:
            texts["antenna"] = f"az {position.az:.1f}°, el {position.el:.1f}°"
        if (error_deg := state.error_deg()) is not None:
            texts["error"] = f"{error_deg:.2f}°"
        if state.strengths:
            reading = state.strengths[-1]
            snr = "" if reading.snr_db is None else f", SNR {reading.snr_db:.1f} dB"
            texts["strength"] = f"{reading.power_db:.1f} dB{snr}"
        return texts
