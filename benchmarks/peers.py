"""What a Python user would write without ciprop."""

from collections.abc import Callable

from statsmodels.stats.proportion import confint_proportions_2indep, proportion_confint

_COMPARISONS = {"or": "odds-ratio", "rr": "ratio", "rd": "diff"}
# statsmodels' name for each ciprop method that it has.
_METHODS = {"mn": "score", "log": "logit-adjusted", "katz": "log"}


def interval(measure: str, method: str, x1: float, n1: float, x2: float, n2: float) -> tuple[float, float]:
    lower, upper = confint_proportions_2indep(x1, n1, x2, n2, method=_METHODS[method], compare=_COMPARISONS[measure])
    return float(lower), float(upper)


def bisect(meets: Callable[[int], bool]) -> int:
    low, high = 2, 2**20
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if meets(middle) else (middle + 1, high)
    return low


def size(measure: str, method: str, p1: float, p2: float, width: float) -> int:
    def meets(n: int) -> bool:
        lower, upper = interval(measure, method, n * p1, n, n * p2, n)
        return upper - lower <= width

    return bisect(meets)


def size_for_one_proportion(method: str, p: float, width: float) -> int:
    def meets(n: int) -> bool:
        lower, upper = proportion_confint(n * p, n, method="beta" if method == "exact" else method)
        return upper - lower <= width

    return bisect(meets)
