"""The labels of the Design tab in the NCSS PASS manual (chapters 216 to 218), and what each says about a plan."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..typed.text import folded

# For another setting, the keys that agree with a label.
Claims = Mapping[str, tuple[str, ...]]


class Label(NamedTuple):
    setting: str
    claims: Claims = MappingProxyType({})


_ODDS, _RATIO, _DIFFERENCE = ({"measure": (key,)} for key in ("or", "rr", "rd"))
_ONE_SIDED = {"interval": (LOWER, UPPER)}
_FINDS, _TAKES = {"solve_for": ("size",)}, {"solve_for": ("width", "confidence")}

_LABELS = {
    "Confidence Level (1 - Alpha)": Label("confidence"),
    "Confidence Interval Method": Label("method"),
    "Confidence Interval Width (Two-Sided)": Label("width", {"interval": (TWO_SIDED,)}),
    "Distance from OR to Limit (One-Sided)": Label("width", _ODDS | _ONE_SIDED),
    "Distance from Ratio to Limit (One-Sided)": Label("width", _RATIO | _ONE_SIDED),
    "Distance from Ratio to Limit": Label("width", _RATIO | _ONE_SIDED),
    "Distance to from Ratio to Limit": Label("width", _RATIO | _ONE_SIDED),
    "Distance from Diff to Limit (One-Sided)": Label("width", _DIFFERENCE | _ONE_SIDED),
    "O1/O2 (Odds Ratio)": Label("effect", _ODDS),
    "Odds Ratio": Label("effect", _ODDS),
    "P1/P2 (Ratio of Sample Proportions)": Label("effect", _RATIO),
    "P1 - P2 (Difference in Sample Proportions)": Label("effect", _DIFFERENCE),
    "Sample Size Per Group": Label("n1", {"allocation": ("equal",)} | _TAKES),
    "N1 (Sample Size, Group 1)": Label("n1"),
    "N2 (Sample Size, Group 2)": Label("n2"),
    "R (Group Sample Size Ratio)": Label("r"),
    "Total Sample Size (N)": Label("n"),
    "P1 (Proportion Group 1)": Label("p1"),
    "P2 (Proportion Group 2)": Label("p2"),
}
MANUAL_LABELS = {folded(text): label for text, label in _LABELS.items()}

# The same for the values of Group Allocation and Input Type.
_VALUES: dict[str, Claims] = {
    "Enter N1, solve for N2": _FINDS,
    "Enter N2, solve for N1": _FINDS,
    "Enter R = N2/N1, solve for N1 and N2": _FINDS,
    "Enter percentage in Group 1, solve for N1 and N2": _FINDS,
    "Enter N1 and R, where N2 = R * N1": _TAKES,
    "Enter total sample size and percentage in Group 1": _TAKES,
    "Odds Ratio": _ODDS,
    "Odds Ratios": _ODDS,
    "Ratios": _RATIO,
    "Difference": _DIFFERENCE,
    "Differences": _DIFFERENCE,
}
VALUE_CLAIMS = {folded(text): claims for text, claims in _VALUES.items()}
