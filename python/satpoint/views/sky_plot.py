# SPDX-License-Identifier: GPL-3.0-or-later
"""Sky Plot."""

from typing import Any

from PyQt5.QtWidgets import QApplication, QWidget

from ..blocks.console_block import ConsoleBlock
from ..inputs.errors import InputError
from ..inputs.values import Typed
from .commands import Commands
from .sky_panel import SkyPanel
from .surroundings import Surroundings


class sky_plot(ConsoleBlock):
    """The operator's console. Handlers only store; a timer redraws."""

    def __init__(
        self,
        beamwidth: Typed | None = None,
        mask: Any = None,
        station: Any = None,
        mask_azimuth_from: str | None = None,
    ) -> None:
        if QApplication.instance() is None:
            raise InputError("the sky plot needs a QApplication: set Generate Options to QT GUI")
        super().__init__("sky plot")
        self._surroundings = Surroundings(self.state, beamwidth, mask, station, mask_azimuth_from)
        self._panel = SkyPanel(self.state, self._surroundings, Commands(self.state, self.send))

    def qwidget(self) -> QWidget:
        return self._panel

    def set_beamwidth(self, beamwidth: Typed | None) -> None:
        try:
            self._surroundings.beamwidth.set(beamwidth)
        except InputError as error:
            self.complain("kept the old beamwidth", error)
