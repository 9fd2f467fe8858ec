# SPDX-License-Identifier: GPL-3.0-or-later
"""Validity that one sentence does not show: it rests on the maker, or on the sentences before."""

from collections.abc import Callable

from ...geometry.angles import wrap180
from .report import ANGLES, QUANTITIES, Report

_SEAPATH_INVALID = 2  # 1 is reduced performance
_CONTRADICTION_DEG = 20.0


class Inertial:
    """PASHR's last field.

    0 is a failed or unaligned unit to Applanix, NovAtel and Trimble, and a sound one to SBG and
    OxTS. Unless `imu_ok` says which this is, a 0 needs a second sign of trouble.
    """

    def __init__(self, imu_ok: int | None, note: Callable[[str], None]) -> None:
        self._imu_ok, self._note = imu_ok, note
        self._worked_with_flag_up = self._contradicted = self._noted = False
        self._last_heading: tuple[bool, float] | None = None  # and whether it was a PASHR's

    def judge(self, report: Report) -> None:
        self._compare(report)
        if report.kind != "PASHR" or not report.values:
            return
        imu = report.flags.get("imu")
        if self._imu_ok is not None:
            if imu is not None and bool(imu) != bool(self._imu_ok):
                report.mark_void(f"its IMU flag is {imu:g}", *ANGLES)
        elif 0 in report.flags.values() and not any(report.values.values()):
            report.mark_void("a flag and every angle are 0", *ANGLES)
        elif imu:
            self._worked_with_flag_up = True
        elif imu == 0:
            self._judge_a_zero(report)

    def _judge_a_zero(self, report: Report) -> None:
        if self._worked_with_flag_up or self._contradicted or report.flags.get("aiding") == 0:
            report.mark_void("its IMU flag is 0; if that means well, set --imu-ok 0", *ANGLES)
        elif not self._noted:
            self._noted = True
            self._note(
                "taking PASHR's IMU flag of 0 to mean well, as SBG and OxTS do; "
                "for Applanix, NovAtel or Trimble, set --imu-ok 1"
            )

    def _compare(self, report: Report) -> None:
        """With another true heading just before or after, so that a turn makes no difference."""
        if "heading" in report.values and report.kind != "ATT":
            is_pashr, heading = report.kind == "PASHR", report.values["heading"]
            before, self._last_heading = self._last_heading, (is_pashr, heading)
            if before and before[0] != is_pashr:
                self._contradicted = abs(wrap180(heading - before[1])) > _CONTRADICTION_DEG


class Seapath:
    """PSXN,20 speaks for PSXN,23, and for an HDT that keeps changing to the very same number."""

    def __init__(self) -> None:
        self._quality: dict[str, float] = {}
        self._hdt_deg: dict[str, float] = {}  # by talker, since the last PSXN,23
        self._heading_deg: float | None = None
        self._own_talkers: set[str] = set()

    def judge(self, report: Report) -> None:
        heading = report.values.get("heading")
        if report.kind == "PSXN,20":
            self._quality = report.flags
        elif report.kind == "HDT" and heading is not None:
            self._hdt_deg[report.talker] = heading
            if report.talker in self._own_talkers:
                self._apply(report, "heading", "heading")
        elif report.kind == "PSXN,23":
            for talker, hdt_deg in self._hdt_deg.items():
                if hdt_deg != heading:
                    self._own_talkers.discard(talker)
                elif self._heading_deg not in (None, heading):
                    self._own_talkers.add(talker)
            self._hdt_deg, self._heading_deg = {}, heading
            self._apply(report, "heading", "heading")
            self._apply(report, "tilt", "pitch", "roll")

    def _apply(self, report: Report, flag: str, *quantities: str) -> None:
        if self._quality.get(flag) == _SEAPATH_INVALID:
            report.mark_void("PSXN,20 marks it invalid", *quantities)


class GpsdEcho:
    """gpsd's ATT repeats the angles of earlier sentences, however old, and without their flags."""

    def __init__(self) -> None:
        self._in_sentences: set[str] = set()

    def judge(self, report: Report) -> None:
        if report.kind == "ATT":
            for angle in self._in_sentences:
                report.drop(angle)
        else:
            keys = {*report.void, *report.values} - {"course"}
            self._in_sentences.update(a for a in ANGLES if keys.intersection(QUANTITIES[a]))
