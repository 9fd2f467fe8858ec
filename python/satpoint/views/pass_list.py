# SPDX-License-Identifier: GPL-3.0-or-later
"""The passes to come. A click follows one."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..console.readouts import duration_text
from ..console.state import ConsoleState
from ..geometry.outlook import UpcomingPass
from ..inputs.errors import plain
from ..inputs.times import utc_text
from .commands import Commands
from .transmitter_chooser import TransmitterChooser

_HEADINGS = {  # and what each has room for
    "Target": "",
    "Rise, UTC": "88 Nov 88:88",
    "In": "88:88:88",
    "Length": "8:88:88",
    "Peak": "888°",
    "": "overlapped",
}
_ROWS_IN_VIEW = 4


class PassList(QWidget):
    def __init__(self, state: ConsoleState, commands: Commands) -> None:
        super().__init__()
        self._state = state
        self._passes: tuple[UpcomingPass, ...] = ()
        self.table = table = QTableWidget(0, len(_HEADINGS), showGrid=False)
        table.setHorizontalHeaderLabels(list(_HEADINGS))
        table.setEditTriggers(QAbstractItemView.NoEditTriggers)
        table.setSelectionMode(QAbstractItemView.NoSelection)
        table.setFocusPolicy(Qt.TabFocus)
        table.setTabKeyNavigation(False)
        table.verticalHeader().hide()
        row_height = self.fontMetrics().height() + 4
        table.verticalHeader().setMinimumSectionSize(row_height)
        table.verticalHeader().setDefaultSectionSize(row_height)
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignLeft)
        header.setSectionResizeMode(QHeaderView.Fixed)
        for index, widest in enumerate(_HEADINGS.values()):
            header.resizeSection(index, self.fontMetrics().horizontalAdvance(widest) + 22)
        header.setSectionResizeMode(0, QHeaderView.Stretch)
        table.setFixedHeight(header.sizeHint().height() + _ROWS_IN_VIEW * row_height + 4)
        table.viewport().setCursor(Qt.PointingHandCursor)
        for signal in (table.cellClicked, table.cellActivated):
            signal.connect(lambda row, _: commands.follow(self._passes[row]))
        self.back = QPushButton("Return to the schedule", focusPolicy=Qt.TabFocus)
        self.back.clicked.connect(commands.return_to_the_schedule)
        heading, column = QHBoxLayout(), QVBoxLayout(self)
        heading.addWidget(QLabel("Click a pass to follow it"), 1)
        self.transmitters = TransmitterChooser(state, commands)
        heading.addWidget(self.transmitters)
        heading.addWidget(self.back)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(heading)
        column.addWidget(table)

    def refresh(self) -> None:
        outlook, now = self._state.outlook, self._state.now or 0.0
        self._passes = tuple(each for each in outlook.passes if (each.los or now) >= now)
        self.transmitters.refresh()
        self.back.setEnabled(outlook.commanded)
        self.table.setRowCount(len(self._passes))
        for row, each in enumerate(self._passes):
            followed = self._is_followed(each)
            for column, text in enumerate(_cells(each, now, followed)):
                if (item := self.table.item(row, column)) is None:
                    self.table.setItem(row, column, item := QTableWidgetItem())
                item.setText(text)
                font = item.font()
                font.setBold(followed)
                item.setFont(font)

    def _is_followed(self, each: UpcomingPass) -> bool:
        prediction = self._state.prediction.value
        if prediction is None or prediction.pointing.target != each.target:
            return False
        moment = prediction.aos or prediction.pointing.time or 0.0
        return (each.aos or moment) - 1 <= moment <= (each.los or moment)


def _cells(each: UpcomingPass, now: float, followed: bool) -> tuple[str, ...]:
    return (
        plain(each.target, 24),
        utc_text(each.aos, "%d %b %H:%M") if each.aos else "-",
        duration_text(each.aos - now) if each.aos and each.aos > now > 0 else "up" if now else "-",
        duration_text(each.los - each.aos) if each.aos and each.los else "-",
        f"{each.max_el:.0f}°",
        "following" if followed else "" if each.scheduled else "overlapped",
    )
