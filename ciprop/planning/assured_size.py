"""The smallest size that reaches a wanted assurance together with the next ten.

Assurance is saw-toothed, so no bisection can be trusted near the answer. One finds a size that is short by more
than a tooth, and the sizes are scanned upward from there.
"""

import math
from collections.abc import Callable
from functools import cache

from scipy.special import ndtri

from .allocation import split
from .assurance import Sampling

RUN = 11
# Where teeth span thousands of sizes (rare events), the scan strides so as to take at most this many steps.
_MOST_STRIDES = 120


def assured_size(
    sampling: Sampling, kind: str, parameter: float, wanted: float, start: int, low: int, high: int
) -> int | None:
    """Search from `start`, within `low` to `high`. None if the assurance is not reached."""

    def groups(size: int) -> tuple[int, int]:
        n1, n2 = split(kind, size, parameter)
        return int(n1), int(n2)

    @cache
    def surplus(size: int) -> float:
        """On the probit scale, where assurance is nearly straight in n."""
        return float(ndtri(min(max(sampling.assurance(*groups(size)), 1e-9), 1 - 1e-9)) - ndtri(wanted))

    crossing = _crossing(surplus, min(start, high), low, high)
    if crossing is None:
        return None
    # One count more or less in the sparser group moves the probit by about this much.
    tooth = 1 / min(math.sqrt(n * p * (1 - p)) for n, p in zip(groups(crossing), (sampling.p1, sampling.p2)))
    short = _crossing(lambda size: surplus(size) + min(tooth, 2), crossing, low, high) or low
    return _first_run(lambda size: surplus(size) >= 0, max(short - RUN, low), crossing, high)


def _crossing(surplus: Callable[[int], float], start: int, low: int, high: int) -> int | None:
    """A size with surplus >= 0, within RUN of one without; None if there is none up to `high`."""
    below = above = start
    step = max(RUN, round(4 * math.sqrt(start)))
    while surplus(above) < 0:
        if above >= high:
            return None
        below, above, step = above, min(above + step, high), 3 * step
    while surplus(below) >= 0:
        if below <= low:
            return low
        above, below, step = below, max(below - step, below // 2, low), 3 * step
    while (gap := above - below) > RUN:
        share = surplus(below) / (surplus(below) - surplus(above))
        middle = below + round(gap * min(max(share, 0.1), 0.9))
        below, above = (below, middle) if surplus(middle) >= 0 else (middle, above)
    return above


def _first_run(reaches: Callable[[int], bool], short: int, crossing: int, high: int) -> int | None:
    stride = (crossing - short) // _MOST_STRIDES
    first = short
    while first + RUN - 1 <= high:
        if stride > RUN and not reaches(first):
            first = _next_reaching(reaches, first, stride, high)
        # Testing a run from its far end skips the most sizes when it fails.
        failure = next((size for size in range(first + RUN - 1, first - 1, -1) if not reaches(size)), None)
        if failure is None:
            return first
        first = failure + 1
    return None


def _next_reaching(reaches: Callable[[int], bool], below: int, stride: int, high: int) -> int:
    above = min(below + stride, high)
    while above < high and not reaches(above):
        below, above = above, min(above + stride, high)
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (below, middle) if reaches(middle) else (middle, above)
    return above
