# SPDX-License-Identifier: GPL-3.0-or-later
"""How long to wait for a device's answer: twice as long as its slowest recent one."""

USUAL_S = 2.5  # rotctld itself takes 1.8 s to give up on a silent GS-232
_LONGEST_ANSWER_S = 30.0
# A silent device may only be slow, so after this many silences one call waits this long. Long
# waits are rare, so that a device that comes back is soon noticed.
_WAITS_AFTER_SILENCES_S = {2: 7.0, 6: 15.0, 15: 30.0}
_SILENCES_IN_A_ROUND = 24


class AdaptiveTimeout:
    def __init__(self, fixed_s: float = 0.0, may_be_slow: bool = True) -> None:
        """A `fixed_s` other than zero is the user's, and overrides the rest."""
        self._fixed_s = fixed_s
        self._long_waits_s = _WAITS_AFTER_SILENCES_S if may_be_slow else {}
        self._slowest_s = 0.0
        self._silences = 0

    @property
    def seconds(self) -> float:
        long_wait_s = self._long_waits_s.get(self._silences % _SILENCES_IN_A_ROUND, 0.0)
        return self._fixed_s or max(USUAL_S, 2 * self._slowest_s, long_wait_s)

    def answered(self, seconds: float) -> None:
        self._silences = 0
        self._slowest_s = min(max(seconds, 0.98 * self._slowest_s), _LONGEST_ANSWER_S)

    def unanswered(self) -> None:
        self._silences += 1
