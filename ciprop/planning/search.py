"""The last size at which a curve crosses down to its target, for many curves in lockstep.

A curve is the share of a target that an interval uses, against the size. It need not fall steadily: at tiny sizes
some intervals are falsely narrow, so bisection could stop at the wrong crossing. A ladder of sizes (its rungs evenly
spaced on a log scale) spans the stretch where a curve may rise as well as fall, and brackets the last crossing.
Interpolation then narrows the bracket. Each round tries several sizes, because a round costs far more than a size.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..intervals.counts import Flags, Floats, Indices
from ..study.targets import MET

# curve(which, sizes): for the chosen curves, a row of values each. MET or less meets the target.
Curve = Callable[[Indices, Floats], Floats]

# Tried beside an interpolated guess: its neighbours, which end the search if it is good, and these shares of the
# bracket, which leave a short one if it is fair.
_NEAR_GUESS = np.array([-1.0, 0, 1, 2])
_AROUND_GUESS = np.array([-1, 1]) / 200
# While no size is known to meet the target, these multiples of the guess are tried, and the guess itself is trusted
# only up to this many times the last size that failed.
_BEYOND_GUESS, _FURTHEST_GUESS = np.array([0.9, 1.5, 8]), 1000
# An infinite share is cut to this, so that it can be interpolated.
_LARGEST_SHARE = 1e6
# Where the sizes about a turning point are tried, in each round. A smaller rise or fall is only rounding.
_ZOOM, _LEAST_TURN = np.linspace(0, 1, 9), 1e-9


class Crossing(NamedTuple):
    size: Floats  # NaN where a curve has none
    relapse: Floats  # a larger size that fails again; NaN where none was seen


def last_crossing(curve: Curve, low: Floats, settled: Floats, high: Floats, rungs: int) -> Crossing:
    """Sizes run from `low` to `high`, and curves fall steadily from `settled` on."""
    every = np.arange(low.size)
    sizes = np.rint(low[:, None] * (settled / low)[:, None] ** (np.arange(rungs) / (rungs - 1)))
    values = curve(every, sizes)
    _move_rungs_to_turning_points(curve, sizes, values)
    met = values <= MET

    # One more rung at each end: nothing before `low` meets the target; past `settled` something still may.
    sizes = np.column_stack([low - 1, sizes, high + 1])
    values = np.column_stack([np.full_like(low, np.inf), values, np.zeros_like(low)])
    falls = np.column_stack([met.all(axis=1), ~met[:, :-1] & met[:, 1:], ~met[:, -1] & (settled < high)])
    before = rungs - falls[:, ::-1].argmax(axis=1)
    found = falls[every, before]

    failing, meeting = sizes[every, before], sizes[every, before + 1]
    failing = np.where(found, failing, meeting - 1)
    answer = narrow_bracket(curve, failing, meeting, values[every, before], values[every, before + 1], high)
    answer[~found] = np.nan
    relapses = (values > MET) & (sizes > answer[:, None])
    return Crossing(answer, np.where(relapses.any(axis=1), sizes[every, relapses.argmax(axis=1)], np.nan))


def _move_rungs_to_turning_points(curve: Curve, sizes: Floats, values: Floats) -> None:
    """Move rungs onto the peaks and troughs near them, where a curve may touch its target between rungs."""
    before, here, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    peaks = (here <= MET) & (here > before + _LEAST_TURN) & (here >= after)
    troughs = (here > MET) & (here < before - _LEAST_TURN) & (here <= after) & (values[:, -1:] > MET)
    which, rung = (peaks | troughs).nonzero()
    sign = np.where(peaks[which, rung], 1.0, -1.0)
    left, right = sizes[which, rung], sizes[which, rung + 2]
    while which.size:
        tried = np.rint(left[:, None] + (right - left)[:, None] * _ZOOM)
        found = curve(which, tried)
        rows, best = np.arange(which.size), (sign[:, None] * found).argmax(axis=1)
        sizes[which, rung + 1], values[which, rung + 1] = tried[rows, best], found[rows, best]
        again = right - left >= _ZOOM.size
        left, right = tried[rows, np.maximum(best - 1, 0)], tried[rows, np.minimum(best + 1, _ZOOM.size - 1)]
        which, rung, sign, left, right = which[again], rung[again], sign[again], left[again], right[again]


def narrow_bracket(
    curve: Curve, failing: Floats, meeting: Floats, at_failing: Floats, at_meeting: Floats, high: Floats
) -> Floats:
    """Narrow each bracket to adjacent sizes. A `meeting` above `high` is untried, and gives NaN if it stays."""
    answer = meeting.copy()
    which = np.arange(answer.size)
    while (keep := (meeting - failing > 1).nonzero()[0]).size:
        which, failing, meeting = which[keep], failing[keep], meeting[keep]
        at_failing, at_meeting = at_failing[keep], at_meeting[keep]
        tried = _sizes_to_try(failing, meeting, at_failing, at_meeting, meeting > high[which])
        sizes = np.column_stack([failing, tried, meeting])
        values = np.column_stack([at_failing, curve(which, tried), at_meeting])
        rows = np.arange(which.size)
        last = sizes.shape[1] - 1 - (values > MET)[:, ::-1].argmax(axis=1)
        failing, meeting = sizes[rows, last], sizes[rows, last + 1]
        at_failing, at_meeting = values[rows, last], values[rows, last + 1]
        answer[which] = meeting
    answer[answer > high] = np.nan
    return answer


def _sizes_to_try(failing: Floats, meeting: Floats, at_failing: Floats, at_meeting: Floats, untried: Flags) -> Floats:
    # A squared width is nearly linear in 1/n, with or without a fixed group.
    above, below = np.minimum(at_failing, _LARGEST_SHARE) ** 2, np.clip(at_meeting, 0, 1) ** 2
    far = np.where(untried, 0, 1 / meeting)
    guess = np.floor(1 / (far + (1 - below) / (above - below) * (1 / failing - far)))[:, None]
    gap = (meeting - failing)[:, None]
    # The midpoint makes sure of progress where interpolation is poor.
    safeguards = np.hstack([guess + gap * _AROUND_GUESS, failing[:, None] + gap / 2])
    reach = np.minimum(guess, _FURTHEST_GUESS * failing[:, None])
    safeguards = np.where(untried[:, None], reach * _BEYOND_GUESS, safeguards)
    near = np.where(untried[:, None], reach, guess) + _NEAR_GUESS
    tried = np.sort(np.rint(np.hstack([near, safeguards])), axis=1)
    return np.minimum(np.maximum(tried, failing[:, None] + 1), meeting[:, None] - 1)
