"""The plans that the prebuilt planners open on."""

from . import example_settings

USUAL_TEST: dict[str, object] = {
    "measure": "rd",
    "p1": 0.3,
    "p2": 0.15,
    "power": 0.8,
    "alpha": 0.05,
    "alpha_sides": "two-sided",
}
_OPENING_WIDTHS = {"odds-ratio": 0.5, "ratio": 0.2, "difference": 0.1}


def every_scenario(planner: str) -> dict[str, object]:
    # Without a title of its own, a planner's heading follows its measure.
    return example_settings(planner) | {"title": ""}


def opening_scenario(planner: str) -> dict[str, object]:
    return every_scenario(planner) | {"width": _OPENING_WIDTHS[planner], "confidence": 0.95}
