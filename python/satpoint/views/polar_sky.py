# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole sky: the pass, the satellite, the antenna, and what is hidden or out of reach."""

import functools
import math

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from ..console.state import ConsoleState
from ..geometry.angles import Array, displaced, to_angles
from ..geometry.attitude import LEVEL, Attitude
from ..geometry.path import Path
from ..geometry.pointing import Prediction
from ..inputs.times import utc_text
from .canvas import ANTENNA, OUT_OF_REACH, SATELLITE, STALE, Canvas, draw_cross, faded, polygon
from .reach import Reach
from .surroundings import Surroundings

_MOST_POINTS = 200
_TICK_STEPS_S = (60, 120, 300, 600, 1800, 3600, 7200, 14400)
_MOST_TICKS = 8
_GRID = 150
_ATTITUDE_STEP_DEG = 2.0  # a finer one would redraw the shading at every bump


@functools.lru_cache(maxsize=2)
def _shading(reach: Reach, attitude: Attitude, beamwidth_deg: float) -> QImage | None:
    east, south = np.meshgrid(*[(np.arange(_GRID) + 0.5) * 180 / _GRID - 90] * 2)
    az, el = np.degrees(np.arctan2(east, -south)).ravel(), 90 - np.hypot(east, south).ravel()
    beyond = (el > 0) & ~reach.covers(az, el, attitude, beamwidth_deg)
    if not beyond.any():
        return None
    pixels = np.where(beyond, faded(OUT_OF_REACH, 70).rgba(), 0).astype(np.uint32)
    return QImage(pixels.tobytes(), _GRID, _GRID, QImage.Format_ARGB32).copy()


class PolarSky(Canvas):
    def __init__(self, state: ConsoleState, surroundings: Surroundings) -> None:
        super().__init__(state)
        self._surroundings = surroundings
        self._written: list[QRectF] = []
        self.setMinimumSize(320, 320)

    @property
    def _rim(self) -> float:
        return min(self.width(), self.height()) / 2 - 1.2 * self.fontMetrics().height()

    def _points(self, az_deg: Array, el_deg: Array) -> QPolygonF:
        radius = self._rim * (90 - np.maximum(np.atleast_1d(el_deg), -3.0)) / 90
        az = np.radians(np.atleast_1d(az_deg))
        return polygon(
            self.width() / 2 + radius * np.sin(az), self.height() / 2 - radius * np.cos(az)
        )

    def _point(self, az_deg: float, el_deg: float) -> QPointF:
        points = self._points(az_deg, el_deg)
        return QPointF(points[0])  # a copy: an item of a polygon dies with it

    def _draw(self, painter: QPainter, ink: QColor) -> None:
        self._written = []
        self._draw_obstacles(painter, ink)
        self._draw_grid(painter, ink)
        if prediction := self._state.prediction.value:
            colour = QColor(STALE if self._state.prediction.is_stale else SATELLITE)
            self._draw_target(painter, prediction, colour, ink)
            if path := prediction.pointing.path:
                self._draw_path(painter, path, prediction.pointing.time or 0.0, colour)
                self._draw_ticks(painter, path, colour, ink)
        self._draw_antenna(painter)
        self._draw_rings_numbers(painter, ink)

    def _label(self, painter: QPainter, centre: QPointF, text: str) -> bool:
        """Unless it would overprint another."""
        box = self._text_box(centre, text)
        if any(box.intersects(other) for other in self._written):
            return False
        self._written.append(box)
        painter.drawText(box, Qt.AlignCenter, text)
        return True

    def _label_beside(self, painter: QPainter, point: QPointF, way: QPointF, text: str) -> None:
        """`way` is a unit step from the point. The other side is tried too."""
        box = self._text_box(point, text)
        step = QPointF(way.x() * (box.width() / 2 + 9), way.y() * (box.height() / 2 + 9))
        _ = self._label(painter, point + step, text) or self._label(painter, point - step, text)

    def _draw_obstacles(self, painter: QPainter, ink: QColor) -> None:
        around, known = np.arange(0.0, 361.0, 2.0), self._surroundings
        mask_deg = np.maximum(known.horizon.elevation_at(around), 0.0)
        hidden = QPainterPath()
        hidden.addPolygon(self._points(around, 0 * around))
        hidden.addPolygon(self._points(around, mask_deg))
        painter.fillPath(hidden, faded(ink, 55))
        attitude = self._state.pointing.attitude if self._state.pointing else LEVEL
        angles = (
            _ATTITUDE_STEP_DEG * round(a / _ATTITUDE_STEP_DEG) for a in vars(attitude).values()
        )
        if shading := _shading(known.reach, Attitude(*angles), known.beamwidth_deg):
            corner = self._point(0.0, 90.0) - QPointF(self._rim, self._rim)
            painter.setRenderHint(QPainter.SmoothPixmapTransform)
            painter.drawImage(QRectF(corner.x(), corner.y(), 2 * self._rim, 2 * self._rim), shading)
        keys = [("mask", faded(ink, 55))] * bool(mask_deg.any())
        keys += [("out of reach", faded(OUT_OF_REACH, 70))] * bool(shading)
        height = self.fontMetrics().height()
        for row, (name, colour) in enumerate(reversed(keys)):
            top = self.height() - (row + 1) * height
            painter.fillRect(QRectF(0, top + 3, height - 6, height - 6), colour)
            painter.setPen(ink)
            painter.drawText(QRectF(height - 2, top, self.width(), height), Qt.AlignLeft, name)

    def _draw_grid(self, painter: QPainter, ink: QColor) -> None:
        painter.setPen(QPen(faded(ink, 70), 1))
        centre, height = self._point(0.0, 90.0), self.fontMetrics().height()
        for share in (1, 2 / 3, 1 / 3):
            painter.drawEllipse(centre, share * self._rim, share * self._rim)
        for az in range(0, 360, 30):
            painter.drawPolyline(
                self._points(np.array([az, az]), np.array([0, 60 if az % 90 else 90]))
            )
        painter.setPen(ink)
        for az, letter in zip((0, 90, 180, 270), "NESW", strict=True):
            self._label(painter, self._point(az, 0.0) + _outward(az) * 0.7 * height, letter)

    def _draw_rings_numbers(self, painter: QPainter, ink: QColor) -> None:
        painter.setPen(faded(ink, 170))
        for el in (30, 60):
            self._label(painter, self._point(0.0, el) + QPointF(13, 8), f"{el}°")

    def _draw_target(
        self, painter: QPainter, prediction: Prediction, colour: QColor, ink: QColor
    ) -> None:
        pointing, point = prediction.pointing, self._point(*prediction.direction)
        painter.setPen(QPen(colour, 2))
        painter.setBrush(colour if pointing.visible else Qt.NoBrush)
        painter.drawEllipse(point, 5.0, 5.0)
        painter.setBrush(Qt.NoBrush)
        if not pointing.visible and prediction.aos:
            painter.setPen(ink)
            text = f"rises here at {utc_text(prediction.aos, '%H:%M')}"
            inward = -_outward(prediction.direction[0])
            self._written = []  # it matters more than a compass letter
            self._label_beside(painter, point, inward / max(abs(inward.x()), abs(inward.y())), text)
        self._written.append(QRectF(point.x() - 6, point.y() - 6, 12, 12))

    def _draw_path(self, painter: QPainter, path: Path, now: float, colour: QColor) -> None:
        every = slice(None, None, len(path.az) // _MOST_POINTS + 1)
        ahead = path.times[every] >= now - path.step_s * every.step
        painter.setPen(QPen(faded(colour, 90), 1.5, Qt.DashLine))
        painter.drawPolyline(self._points(path.az[every], path.el[every]))
        painter.setPen(QPen(colour, 2))
        painter.drawPolyline(self._points(path.az[every][ahead], path.el[every][ahead]))

    def _draw_ticks(self, painter: QPainter, path: Path, colour: QColor, ink: QColor) -> None:
        span_s = path.end - path.start
        step_s = next((s for s in _TICK_STEPS_S if span_s / s <= _MOST_TICKS), span_s / _MOST_TICKS)
        for time in np.arange(math.ceil(path.start / step_s) * step_s, path.end, step_s).tolist():
            before, point, after = (
                self._point(*to_angles(path.vector_at(time + share * step_s)))
                for share in (-0.1, 0, 0.1)
            )
            along = after - before
            across = QPointF(-along.y(), along.x()) / (math.hypot(along.x(), along.y()) or 1.0)
            if QPointF.dotProduct(across, self._point(0.0, 90.0) - point) < 0:
                across = -across
            painter.setPen(QPen(colour, 1.5))
            painter.drawLine(point - across * 4, point + across * 4)
            painter.setPen(faded(ink, 210))
            self._label_beside(painter, point, across, utc_text(time, "%H:%M"))

    def _draw_antenna(self, painter: QPainter) -> None:
        if position := self._state.position.value:
            stale, half_deg = self._state.position_is_stale, self._surroundings.beamwidth_deg / 2
            turn = np.linspace(0, 2 * np.pi, 49)
            edge = displaced(
                position.az, position.el, half_deg * np.cos(turn), half_deg * np.sin(turn)
            )
            painter.setPen(
                QPen(
                    QColor(STALE if stale else ANTENNA), 1.5, Qt.DotLine if stale else Qt.SolidLine
                )
            )
            painter.setBrush(Qt.NoBrush if stale else faded(ANTENNA, 50))
            painter.drawPolygon(self._points(*edge))
            draw_cross(painter, self._point(position.az, position.el), 10)


def _outward(az_deg: float) -> QPointF:
    return QPointF(math.sin(math.radians(az_deg)), -math.cos(math.radians(az_deg)))
