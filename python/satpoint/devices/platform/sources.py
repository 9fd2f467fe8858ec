# SPDX-License-Identifier: GPL-3.0-or-later
"""Picks the source of each quantity, and says when one fails, recovers or is replaced."""

from collections import defaultdict
from collections.abc import Callable

from ...geometry.pointing import Status
from ...geometry.standing_warnings import StandingWarnings
from .choice import PROVEN_S, Choice
from .report import ANGLES, Report

# Worst first. A unit that gives all three angles gives them for one instant, and usually faster.
_COURSE, _MAGNETIC, _COMPASS, _SINGLE, _WHOLE_ATTITUDE = range(5)
_WHOLE_ATTITUDE_KINDS = ("PASHR", "PSXN,23", "PSAT,HPR", "VNYMR", "VNYPR")


def _rank(report: Report, quantity: str) -> int:
    if quantity == "heading" and "heading" not in report.values:
        if "magnetic" not in report.values:
            return _COURSE
        return _MAGNETIC if report.kind == "HDM" else _COMPASS
    return _WHOLE_ATTITUDE if report.kind in _WHOLE_ATTITUDE_KINDS else _SINGLE


def _source(report: Report, quantity: str) -> str:
    """A receiver puts one fix, and one course, into several sentences."""
    if quantity in ANGLES and report.kind not in ("RMC", "VTG"):
        return f"{report.name} of {report.talker}" if report.kind == "ATT" else report.name
    return f"the receiver {report.talker}".strip()


class Sources:
    def __init__(self, report: Callable[[Status], None]) -> None:
        self._report, self._warnings = report, StandingWarnings(report)
        self._choices: defaultdict[str, Choice] = defaultdict(Choice)
        self._void_s: dict[str, dict[str, float]] = {}  # when last, by sentence and quantity

    def chosen(self, report: Report, quantities: list[str], elapsed_s: float) -> list[str]:
        """Those of the quantities that are to be taken from this report."""
        self._watch_validity(report, elapsed_s)
        taken, replaced = [], []
        for quantity in quantities:
            choice, source = self._choices[quantity], _source(report, quantity)
            before = choice.holder
            if choice.offer(source, _rank(report, quantity), elapsed_s):
                taken.append(quantity)
                replaced += [quantity] * (before not in (None, source) and quantity in ANGLES)
        if replaced:
            self._report(Status("note", f"now taking {_listed(replaced)} from {report.name}"))
        return taken

    def _watch_validity(self, report: Report, elapsed_s: float) -> None:
        """A flag that flickers is one fault, which ends when the sentence has proven itself."""
        for quantity in report.void:
            self._choices[quantity].fail(_source(report, quantity))
        void = [quantity for quantity in report.void if quantity != "altitude"]
        if not void and report.name not in self._void_s:
            return
        void_s, topic = self._void_s.setdefault(report.name, {}), f"data in {report.name}"
        is_news = any(quantity not in void_s for quantity in void)
        void_s.update(dict.fromkeys(void, elapsed_s))
        for quantity in [each for each in void_s if elapsed_s - void_s[each] >= PROVEN_S]:
            del void_s[quantity]
        if is_news:
            text = f"not using the {_listed(void)} in {report.name}: {report.void[void[0]]}"
            self._warnings.set(topic, text)
        elif not void_s:
            del self._void_s[report.name]
            self._warnings.set(topic, "")


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
