# SPDX-License-Identifier: GPL-3.0-or-later
"""A close-up of the beam about the prediction, however narrow it is."""

import math

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPen

from ..console.state import ConsoleState
from ..inputs.figures import figure
from .canvas import ANTENNA, PEAK, SATELLITE, STALE, Canvas, draw_cross, faded
from .surroundings import Surroundings

_RECENT_S = 60.0
_SPANS_BEAMWIDTHS = (1.0, 1.5, 2.5, 4.0)  # from the middle to an edge
_SHOWN_DB = 6.0  # under the best reading, at which a dot is faintest


class BeamView(Canvas):
    def __init__(self, state: ConsoleState, surroundings: Surroundings) -> None:
        super().__init__(state)
        self._surroundings = surroundings
        self.setMinimumSize(220, 220)

    def _estimate(self) -> dict[str, float]:
        """The seeker's figures, if it has a peak to speak of."""
        status = self._state.statuses.get("seeker")
        figures = {
            k: v for k, v in ((status and status.figures) or {}).items() if isinstance(v, float)
        }
        needed = {"offset_cross", "offset_el", "uncertainty", "gain_db"}
        return figures if needed <= figures.keys() and not self._state.prediction.is_stale else {}

    def _draw(self, painter: QPainter, ink: QColor) -> None:
        height, beam_deg = self.fontMetrics().height(), self._surroundings.beamwidth_deg
        frame = QRectF(0.5, height + 2, self.width() - 1, self.height() - 2 * height - 4)
        estimate, antenna = self._estimate(), self._state.antenna_offset_deg()
        peak = (estimate["offset_cross"], estimate["offset_el"]) if estimate else (0.0, 0.0)
        needed = max(map(abs, peak)) / beam_deg + 0.55
        span = next((each for each in _SPANS_BEAMWIDTHS if each >= needed), _SPANS_BEAMWIDTHS[-1])
        pixels_deg = min(frame.width(), frame.height()) / (2 * span * beam_deg)

        def place(cross_deg: float, up_deg: float) -> QPointF:
            return frame.center() + QPointF(cross_deg, -up_deg) * pixels_deg

        self._draw_captions(painter, frame, ink, estimate)
        painter.setPen(QPen(faded(ink, 70), 1))
        painter.drawRect(frame)
        painter.setClipRect(frame)
        draw_cross(painter, frame.center(), max(frame.width(), frame.height()))
        painter.setPen(Qt.NoPen)
        for cross_deg, up_deg, share in self._recent_readings():
            painter.setBrush(faded(STALE, round(40 + 150 * share)))
            painter.drawEllipse(place(cross_deg, up_deg), 0.8 + 1.6 * share, 0.8 + 1.6 * share)
        if antenna and frame.contains(place(*antenna)):
            painter.setPen(QPen(QColor(ANTENNA), 1.5))
            painter.setBrush(faded(ANTENNA, 35))
            painter.drawEllipse(place(*antenna), *[pixels_deg * beam_deg / 2] * 2)
            draw_cross(painter, place(*antenna), 7)
        else:
            painter.setPen(faded(ink, 170))
            where = f"is {math.hypot(*antenna):.0f}° away" if antenna else "has no fresh reading"
            self._write(
                painter, QPointF(frame.center().x(), frame.top() + height), f"the antenna {where}"
            )
        painter.setPen(Qt.NoPen)
        painter.setBrush(QColor(STALE if self._state.prediction.is_stale else SATELLITE))
        painter.drawEllipse(frame.center(), 4.5, 4.5)
        if estimate:
            painter.setPen(QPen(QColor(PEAK), 1.5))
            painter.setBrush(faded(PEAK, 60))
            painter.drawEllipse(place(*peak), *[min(pixels_deg * estimate["uncertainty"], 1e4)] * 2)
            painter.setBrush(QColor(PEAK))
            painter.drawEllipse(place(*peak), 2.5, 2.5)

    def _recent_readings(self) -> list[tuple[float, float, float]]:
        """Each with its strength as a share, 1 for the best."""
        readings = list(self._state.beam_readings.copy())
        recent = [each for each in readings if 0 <= readings[-1].time - each.time <= _RECENT_S]
        best_db = max((each.power_db for each in recent), default=0.0)
        return [
            (r.cross_deg, r.up_deg, float(np.clip(1 + (r.power_db - best_db) / _SHOWN_DB, 0, 1)))
            for r in recent
        ]

    def _draw_captions(
        self, painter: QPainter, frame: QRectF, ink: QColor, estimate: dict[str, float]
    ) -> None:
        metrics = self.fontMetrics()
        above = QRectF(0, 0, self.width(), metrics.height())
        painter.setPen(ink)
        painter.drawText(above, Qt.AlignLeft, f"{self._surroundings.beamwidth_deg:g}° beam")
        if estimate:
            painter.drawText(
                above, Qt.AlignRight, f"{figure(estimate['gain_db'], '.1f')} dB gained"
            )
            cross, el = (figure(estimate[key], "+.1f") for key in ("offset_cross", "offset_el"))
            offset = f"{cross}°, {el}° ± {estimate['uncertainty']:.1f}°"
            painter.drawText(frame.adjusted(4, 2, -4, -2), Qt.AlignRight | Qt.AlignBottom, offset)
        x, baseline = 0.0, self.height() - metrics.descent()
        for colour, name in (
            (SATELLITE, "prediction"),
            (PEAK, "peak"),
            (STALE, "readings"),
        ):
            painter.setPen(QColor(colour))
            painter.drawText(QPointF(x, baseline), "●")
            painter.setPen(ink)
            painter.drawText(QPointF(x + metrics.horizontalAdvance("● "), baseline), name)
            x += metrics.horizontalAdvance(f"● {name}  ")
