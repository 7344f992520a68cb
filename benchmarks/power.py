"""Questions of power, each as one call, with groups of up to 30,000."""

from .designs import Design

# The quickest kind of method, the default, and the slowest of each measure.
_METHODS = (("rd", "wald"), ("rd", "mn"), ("rd", "gart_nam"), ("rr", "gart_nam"), ("or", "mh"), ("or", "exact"))
# P2, then a P1 and a margin on P1 that each need some 20,000 to 30,000 a group.
_LARGE = ((0.5, 0.512, 0.012), (0.01, 0.0125, 0.0025))


def _margin(measure: str, p2: float, step: float) -> float:
    ratio = (p2 + step) / p2
    return {"rd": step, "rr": ratio, "or": ratio * (1 - p2) / (1 - p2 - step)}[measure]


def _questions(measure: str, p2: float, p1: float, step: float) -> dict[str, list[Design]]:
    sizes = (30, 1000, 30_000)
    return {
        "a size for a power": [{"p1": p1, "power": 0.8, "alpha": 0.05}, {"p1": 1.5 * p2, "power": 0.9}],
        "a size for non-inferiority": [
            {"p1": p2, "power": 0.8, "noninferiority": _margin(measure, p2, step), "direction": "lower"}
        ],
        "a size for a power, with clusters": [{"p1": p2 + 1.5 * step, "power": 0.8, "cluster_size": 20, "icc": 0.05}],
        "the power of given sizes": [{"p1": p1, "n1": size, "solve_for": "power"} for size in sizes],
        "the detectable effect": [
            {"n1": size, "power": 0.8, "direction": direction, "solve_for": "effect"}
            for size in sizes
            for direction in ("higher", "lower")
        ],
    }


def power_designs() -> dict[str, list[Design]]:
    designs: dict[str, list[Design]] = {}
    for measure, method in _METHODS:
        for p2, p1, step in _LARGE:
            for question, variants in _questions(measure, p2, p1, step).items():
                shared = {"measure": measure, "method": method, "p2": p2}
                designs.setdefault(question, []).extend(shared | variant for variant in variants)
    return designs
