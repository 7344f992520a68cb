"""The table of methods, which dropdowns, help, docs and tests all read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from . import conditional, difference, odds_ratio, ratio
from .counts import Counts, Floats
from .measures import DIFFERENCE, ODDS_RATIO, RATIO, Measure

DEFAULT_METHOD = "mn"


@dataclass(frozen=True, eq=False)
class Method:
    measure: Measure
    key: str
    label: str
    lower: Callable[[Counts, Floats], Floats]
    authors: str
    phrase: str  # completes "computed by ..."
    aliases: tuple[str, ...] = ()  # a name shared by two methods is refused with both
    large_sample: bool = True
    mirrored: bool = True  # the upper limit comes from swapping the groups, rather than from -z
    wald_type: bool = False  # an estimate plus or minus its standard error, which fails on small counts
    in_formulas: bool = True  # its function can be traced into a standalone planner
    one_minus: "Method | None" = None  # the method whose limits these are 1 minus

    @property
    def is_costly(self) -> bool:
        """Its limits take sums or scans, some hundred times the work of a formula."""
        return not self.in_formulas


_FM = ("Score (Farrington & Manning)", "the score method of Farrington and Manning")
_FM_NAMES = ("Farrington-Manning", "score")
_MN = ("Score (Miettinen & Nurminen)", "the score method of Miettinen and Nurminen")
_MN_NAMES = ("Miettinen-Nurminen", "score")
_GN = ("Score w/ Skewness (Gart & Nam)", "the skewness-corrected score method of Gart and Nam")
_GN_NAMES = ("Gart-Nam", "Score with Skewness (Gart & Nam)", "score with skewness", "score w/ skewness")
_ITERATED = "Iterated Method of Fleiss"

# fmt: off
METHODS = (
    Method(ODDS_RATIO, "exact", "Exact (Conditional)", conditional.exact, "Cornfield 1956",
           "the exact conditional method", ("conditional", "Fisher", "Fisher exact", "Conditional Exact"),
           large_sample=False, in_formulas=False),
    Method(ODDS_RATIO, "fm", _FM[0], odds_ratio.farrington_manning, "Farrington & Manning 1990",
           _FM[1], (*_FM_NAMES, "Cornfield uncorrected")),
    Method(ODDS_RATIO, "mn", _MN[0], odds_ratio.miettinen_nurminen, "Miettinen & Nurminen 1985",
           _MN[1], _MN_NAMES),
    Method(ODDS_RATIO, "fleiss", "Fleiss", odds_ratio.fleiss, "Fleiss, Levin & Paik 2003",
           "Fleiss's continuity-corrected score method", ("Cornfield", _ITERATED)),
    Method(ODDS_RATIO, "log", "Logarithm", odds_ratio.logarithm, "Gart 1966",
           "the logarithm method with 1/2 added to each cell", ("Gart", "adjusted logit"), wald_type=True),
    Method(ODDS_RATIO, "mh", "Mantel-Haenszel", odds_ratio.mantel_haenszel, "Woolf 1955",
           "the Mantel-Haenszel method (Woolf's interval)", ("Woolf", "Wald"), wald_type=True),
    Method(ODDS_RATIO, "simple", "Simple", odds_ratio.simple, "Fleiss, Levin & Paik 2003",
           "the simple (symmetric) method", mirrored=False, wald_type=True),
    Method(ODDS_RATIO, "simple_half", "Simple + 1/2", odds_ratio.simple_half, "Fleiss, Levin & Paik 2003",
           "the simple (symmetric) method with 1/2 added to each cell", mirrored=False, wald_type=True),
    Method(ODDS_RATIO, "midp", "Mid-P (Conditional)", conditional.mid_p, "Lancaster 1961",
           "the conditional mid-p method", ("exact mid-p",), large_sample=False, in_formulas=False),

    Method(RATIO, "fm", _FM[0], ratio.farrington_manning, "Koopman 1984",
           _FM[1], (*_FM_NAMES, "Koopman")),
    Method(RATIO, "mn", _MN[0], ratio.miettinen_nurminen, "Miettinen & Nurminen 1985", _MN[1], _MN_NAMES),
    Method(RATIO, "gart_nam", _GN[0], ratio.gart_nam, "Gart & Nam 1988", _GN[1], _GN_NAMES,
           in_formulas=False),
    Method(RATIO, "katz", "Logarithm (Katz)", ratio.katz, "Katz et al. 1978",
           "Katz's logarithm method", ("Wald", "log", "logarithm"), wald_type=True),
    Method(RATIO, "walter", "Logarithm + 1/2 (Walter)", ratio.walter, "Walter 1975",
           "Walter's logarithm method with 1/2 added",
           ("log", "logarithm", "Logarithm + 1/2", "Logarithm (Walters)", "Logarithm (Walter)"),
           wald_type=True),
    Method(RATIO, "fleiss", "Fleiss", ratio.fleiss, "Fleiss, Levin & Paik 2003",
           "Fleiss's continuity-corrected method", (_ITERATED,)),

    Method(DIFFERENCE, "fm", _FM[0], difference.farrington_manning, "Farrington & Manning 1990",
           _FM[1], (*_FM_NAMES, "Mee")),
    Method(DIFFERENCE, "mn", _MN[0], difference.miettinen_nurminen, "Miettinen & Nurminen 1985",
           _MN[1], _MN_NAMES),
    Method(DIFFERENCE, "gart_nam", _GN[0], difference.gart_nam, "Gart & Nam 1990", _GN[1], _GN_NAMES,
           in_formulas=False),
    Method(DIFFERENCE, "wilson", "Score (Wilson)", difference.wilson, "Newcombe 1998",
           "Newcombe's hybrid Wilson score method", ("Newcombe", "hybrid score", "score")),
    Method(DIFFERENCE, "wilson_cc", "Score w/ Cont. Corr. (Wilson)", difference.wilson_corrected,
           "Newcombe 1998", "Newcombe's hybrid Wilson score method with continuity correction",
           ("Newcombe cc", "Score (Wilson) with continuity correction", "Wilson with continuity correction",
            "Score with Continuity Correction (Wilson)", "Score (Wilson C.C.)")),
    Method(DIFFERENCE, "wald", "Chi-Square (Pearson)", difference.wald, "Newcombe 1998",
           "the Wald (Pearson chi-square) method", ("Pearson", "chi-square"), wald_type=True),
    Method(DIFFERENCE, "wald_cc", "Chi-Square (Yates)", difference.wald_corrected, "Newcombe 1998",
           "the Wald method with Yates's continuity correction",
           ("Yates", "chi-square", "Chi-Square C.C. (Yates)", "Wald with continuity correction"),
           wald_type=True),
    Method(DIFFERENCE, "agresti_caffo", "Agresti-Caffo", difference.agresti_caffo, "Agresti & Caffo 2000",
           "the Agresti-Caffo method", ("AC",)),
)
# fmt: on


@cache
def methods_of(measure: Measure) -> tuple[Method, ...]:
    if measure.one_minus:
        return tuple(replace(base, measure=measure, one_minus=base) for base in methods_of(measure.one_minus))
    return tuple(method for method in METHODS if method.measure is measure)
