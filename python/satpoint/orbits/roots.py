# SPDX-License-Identifier: GPL-3.0-or-later
"""Many bracketed roots at once, in as few calls of the function as will do."""

from collections.abc import Callable

import numpy as np

from ..geometry.angles import Array

# From the brackets' indices and a time in each: the values, and their slopes if those are known.
Function = Callable[[Array, Array], tuple[Array, Array | None]]

_SETTLED_S = 0.1  # a last step this short leaves a few milliseconds
_NARROWEST_S = 0.01  # of a bracket that has had to be halved
_FAST_STEPS = 12  # after these, only halving, which always ends


def roots(
    function: Function, times: Array, values: Array, at: Array, slopes: Array | None = None
) -> Array:
    """Where the sign changes between `times[at]` and `times[at + 1]`.

    NaN counts as negative. Where it begins, the answer is on the side that is still known.
    With `slopes`, the search starts from the root of a cubic, which costs no call.
    """
    rises = ~(values[at] > 0)
    above, below = times[at + rises], times[at + ~rises]
    last, last_value = above, values[at + rises]
    found, which = above.copy(), np.arange(len(at))
    if slopes is None:
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = above + (below - above) * last_value / (last_value - values[at + ~rises])
    else:
        guess = roots(_cubics(times, values, slopes, at), times, values, at)
    guess = np.where(np.isnan(guess), (above + below) / 2, guess)
    steps = 0
    while which.size:
        value, slope = function(which, guess)
        above, below = np.where(value > 0, guess, above), np.where(value > 0, below, guess)
        with np.errstate(divide="ignore", invalid="ignore"):
            step = -value / ((value - last_value) / (guess - last) if slope is None else slope)
        steps += 1
        inside = ((guess + step - above) * (guess + step - below) <= 0) & (steps < _FAST_STEPS)
        found[which] = np.where(inside, guess + step, above)
        going = np.where(inside, np.abs(step) > _SETTLED_S, np.abs(above - below) > _NARROWEST_S)
        next_guess = np.where(inside, guess + step, (above + below) / 2)
        last, last_value, guess = guess[going], value[going], next_guess[going]
        above, below, which = above[going], below[going], which[going]
    return found


def _cubics(times: Array, values: Array, slopes: Array, at: Array) -> Function:
    """Hermite's, one for each bracket."""
    starts, spans_s = times[at], times[at + 1] - times[at]
    first, last, rise = slopes[at] * spans_s, slopes[at + 1] * spans_s, values[at + 1] - values[at]
    terms = np.array([values[at], first, 3 * rise - 2 * first - last, first + last - 2 * rise])

    def cubic(which: Array, when: Array) -> tuple[Array, Array]:
        (a, b, c, d), x = terms[:, which], (when - starts[which]) / spans_s[which]
        return a + x * (b + x * (c + x * d)), (b + x * (2 * c + 3 * x * d)) / spans_s[which]

    return cubic
