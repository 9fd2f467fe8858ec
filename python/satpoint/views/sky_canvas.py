# SPDX-License-Identifier: GPL-3.0-or-later
"""The two drawings of the sky plot: the polar sky and the strength history."""

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF
from PyQt5.QtWidgets import QWidget

from ..geometry.angles import Array, displaced
from ..orbits.horizon import Horizon
from .sky_state import HISTORY_S, SkyState

# Both stand out on light and on dark, and from each other to colour-blind eyes.
SATELLITE, ANTENNA = "#2f8fe0", "#e8710a"
_MOST_POINTS = 200


def _faded(colour: object, alpha: int) -> QColor:
    faded = QColor(colour)
    faded.setAlpha(alpha)
    return faded


def _polygon(x: Array, y: Array) -> QPolygonF:
    return QPolygonF([QPointF(*point) for point in zip(x.tolist(), y.tolist(), strict=True)])


class _Canvas(QWidget):
    def __init__(self, state: SkyState) -> None:
        super().__init__()
        self._state = state

    def paintEvent(self, _: object) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.Antialiasing)
        try:
            self._draw(painter, self.palette().windowText().color())
        finally:
            painter.end()

    def _draw(self, painter: QPainter, ink: QColor) -> None:
        raise NotImplementedError


class PolarSky(_Canvas):
    def __init__(self, state: SkyState, horizon: Horizon, beamwidth_deg: float) -> None:
        super().__init__(state)
        self._horizon, self._beamwidth_deg = horizon, beamwidth_deg
        self.setMinimumSize(260, 260)

    def _points(self, az_deg: Array, el_deg: Array) -> QPolygonF:
        rim = min(self.width(), self.height()) / 2 - 1.4 * self.fontMetrics().height()
        radius = rim * (90 - np.maximum(np.atleast_1d(el_deg), -3.0)) / 90
        az = np.radians(np.atleast_1d(az_deg))
        return _polygon(
            self.width() / 2 + radius * np.sin(az), self.height() / 2 - radius * np.cos(az)
        )

    def _point(self, az_deg: float, el_deg: float) -> QPointF:
        points = self._points(az_deg, el_deg)
        return QPointF(points[0])  # a copy: an item of a polygon dies with it

    def _draw(self, painter: QPainter, ink: QColor) -> None:
        self._draw_grid(painter, ink)
        pointing, satellite, position = (
            self._state.pointing,
            self._state.satellite,
            self._state.position,
        )
        if pointing and (path := pointing.path):
            every = slice(None, None, len(path.az) // _MOST_POINTS + 1)
            ahead = path.times[every] >= (pointing.time or 0.0) - path.step_s * every.step
            painter.setPen(QPen(_faded(SATELLITE, 90), 1.5, Qt.DashLine))
            painter.drawPolyline(self._points(path.az[every], path.el[every]))
            painter.setPen(QPen(QColor(SATELLITE), 2.5))
            painter.drawPolyline(self._points(path.az[every][ahead], path.el[every][ahead]))
        if pointing and satellite:
            painter.setPen(QPen(QColor(SATELLITE), 2))
            painter.setBrush(QColor(SATELLITE) if pointing.visible else Qt.NoBrush)
            painter.drawEllipse(self._point(*satellite), 5.0, 5.0)
        if position:
            turn, half_deg = np.linspace(0, 2 * np.pi, 49), self._beamwidth_deg / 2
            edge = displaced(
                position.az, position.el, half_deg * np.cos(turn), half_deg * np.sin(turn)
            )
            painter.setPen(QPen(QColor(ANTENNA), 1.5))
            painter.setBrush(_faded(ANTENNA, 50))
            painter.drawPolygon(self._points(*edge))
            centre = self._point(position.az, position.el)
            for arm in (QPointF(10, 0), QPointF(0, 10)):
                painter.drawLine(centre - arm, centre + arm)

    def _draw_grid(self, painter: QPainter, ink: QColor) -> None:
        around = np.arange(0.0, 361.0, 2.0)
        hidden = QPainterPath()
        hidden.addPolygon(self._points(around, 0 * around))
        hidden.addPolygon(self._points(around, np.maximum(self._horizon.elevation_at(around), 0.0)))
        painter.fillPath(hidden, _faded(ink, 55))
        painter.setPen(QPen(_faded(ink, 80), 1))
        centre, height = self._point(0.0, 90.0), self.fontMetrics().height()
        for el in (0, 30, 60):
            radius = self._point(90.0, el).x() - centre.x()
            painter.drawEllipse(centre, radius, radius)
        for az in range(0, 360, 30):
            painter.drawPolyline(
                self._points(np.array([az, az]), np.array([0, 60 if az % 90 else 90]))
            )
        for el in (30, 60):
            painter.setPen(_faded(ink, 190))
            painter.drawText(self._point(0.0, el) + QPointF(3, -3), f"{el}°")
        painter.setPen(ink)
        for az, letter in zip((0, 90, 180, 270), "NESW", strict=True):
            outward = QPointF(np.sin(np.radians(az)), -np.cos(np.radians(az))) * 0.75 * height
            middle = self._point(az, 0.0) + outward
            box = QRectF(middle.x() - height, middle.y() - height, 2 * height, 2 * height)
            painter.drawText(box, Qt.AlignCenter, letter)


class StrengthHistory(_Canvas):
    def __init__(self, state: SkyState) -> None:
        super().__init__(state)
        self.setMinimumSize(240, 90)

    def _draw(self, painter: QPainter, ink: QColor) -> None:
        height = self.fontMetrics().height()
        margin = self.fontMetrics().horizontalAdvance("-200 dB") + 4
        frame = QRectF(margin, 2, self.width() - margin - 2, self.height() - height - 4)
        painter.setPen(QPen(_faded(ink, 80), 1))
        painter.drawRect(frame)
        painter.setPen(ink)
        below = QRectF(frame.left(), frame.bottom(), frame.width(), height + 2)
        painter.drawText(below, Qt.AlignLeft, f"{HISTORY_S:g} s ago")
        painter.drawText(below, Qt.AlignRight, "now")
        if not (readings := list(self._state.strengths.copy())):
            painter.drawText(frame, Qt.AlignCenter, "no strength yet")
            return
        age_s, power_db = np.array([(readings[-1].time - r.time, r.power_db) for r in readings]).T
        shown = (age_s >= 0) & (age_s <= HISTORY_S)
        top_db = np.ceil(power_db[shown].max() + 0.2)
        bottom_db = np.clip(np.floor(power_db[shown].min()), top_db - 40, top_db - 3)
        beside = QRectF(0, frame.top(), margin - 4, frame.height())
        painter.drawText(beside, Qt.AlignRight | Qt.AlignTop, f"{top_db:g} dB")
        painter.drawText(beside, Qt.AlignRight | Qt.AlignBottom, f"{bottom_db:g} dB")
        share = np.minimum((top_db - power_db[shown]) / (top_db - bottom_db), 1.0)
        x = frame.right() - frame.width() * age_s[shown] / HISTORY_S
        painter.setPen(QPen(QColor(SATELLITE), 1))
        painter.drawPolyline(_polygon(x, frame.top() + frame.height() * share))
