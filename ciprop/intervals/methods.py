"""The table of methods, which dropdowns, help, docs and tests all read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from . import conditional, difference, odds_ratio, paired, ratio, stratified
from .counts import Floats
from .designs import DEFAULT_METHOD as DEFAULT_METHOD
from .designs import PAIRED, STRATIFIED
from .measures import BASE_MEASURES, DIFFERENCE, ODDS_RATIO, RATIO, Measure


@dataclass(frozen=True, eq=False)
class Method:
    measure: Measure
    key: str
    label: str  # in the columns that programs read, where it is as PASS has it
    lower: Callable[[Any, Floats], Floats]  # from z, and the kind of table that its design has
    authors: str
    phrase: str  # its name in a sentence, with its one citation
    aliases: tuple[str, ...] = ()  # a name shared by two methods is refused with both
    large_sample: bool = True
    mirrored: bool = True  # the upper limit comes from swapping the groups, rather than from -z
    wald_type: bool = False  # an estimate plus or minus its standard error, which fails on small counts
    is_costly: bool = False  # its limits take sums or scans, which are some hundred times the work of a formula
    one_minus: "Method | None" = None  # the method whose limits these are 1 minus
    alone: str = ""  # for strata: the method for two groups that this one is, on a single stratum
    needs_large_strata: bool = False  # it covers too seldom in many small ones
    test: str = ""  # what its test of no effect is known as, in a sentence
    usual_name: str = ""  # where PASS's label is not what the field calls it

    @property
    def name(self) -> str:
        return self.usual_name or self.label

    @property
    def name_and_label(self) -> str:
        return f"{self.usual_name} [PASS: {self.label}]" if self.usual_name else self.label

    @property
    def in_formulas(self) -> bool:
        """Say whether it can be traced into a standalone form, which holds one table of two independent groups."""
        return not self.is_costly and (self.measure.one_minus or self.measure) in BASE_MEASURES


_FM = ("Score (Farrington & Manning)", "Farrington and Manning's score method")
_FM_NAMES = ("Farrington-Manning", "score")
_MN = ("Score (Miettinen & Nurminen)", "Miettinen and Nurminen's score method")
_MN_NAMES = ("Miettinen-Nurminen", "score")
_GN = ("Score w/ Skewness (Gart & Nam)", "Gart and Nam's skewness-corrected score method")
_GN_NAMES = ("Gart-Nam", "Score with Skewness (Gart & Nam)", "score with skewness", "score w/ skewness")
_ITERATED = "Iterated Method of Fleiss"
_PAIRED_OR, _PAIRED_RR, _PAIRED_RD = map(PAIRED.measure, BASE_MEASURES)
_COMMON_OR, _COMMON_RR, _COMMON_RD = map(STRATIFIED.measure, BASE_MEASURES)
_COMMON_MN = "the stratified score method of Miettinen and Nurminen"
_MH_NAMES = ("Mantel-Haenszel", "CMH", "Cochran-Mantel-Haenszel")
_PAIRED_REVIEW = "Fagerland, Lydersen & Laake 2014"
FISHER = "Fisher's exact test"
_PEARSON, _N_MINUS_1 = "Pearson's chi-square test", "the N-1 chi-square test"
_YATES, _MCNEMAR = "Yates's chi-square test", "McNemar's test"

# fmt: off
ALL_METHODS = (
    Method(ODDS_RATIO, "exact", "Exact (Conditional)", conditional.exact, "Cornfield 1956",
           "Cornfield's exact conditional method", ("conditional", "Fisher", "Fisher exact", "Conditional Exact"),
           large_sample=False, is_costly=True, test=FISHER),
    Method(ODDS_RATIO, "fm", _FM[0], odds_ratio.farrington_manning, "Farrington & Manning 1990",
           _FM[1], (*_FM_NAMES, "Cornfield uncorrected"), test=_PEARSON),
    Method(ODDS_RATIO, "mn", _MN[0], odds_ratio.miettinen_nurminen, "Miettinen & Nurminen 1985",
           _MN[1], _MN_NAMES, test=_N_MINUS_1),
    Method(ODDS_RATIO, "fleiss", "Fleiss", odds_ratio.fleiss, "Fleiss, Levin & Paik 2003",
           "Fleiss's continuity-corrected score method", ("Cornfield", _ITERATED), test=_YATES),
    Method(ODDS_RATIO, "log", "Logarithm", odds_ratio.logarithm, "Gart 1966",
           "Gart's logarithm method with 1/2 added to each cell", ("Gart", "adjusted logit"), wald_type=True),
    Method(ODDS_RATIO, "mh", "Mantel-Haenszel", odds_ratio.mantel_haenszel, "Woolf 1955",
           "Woolf's logit method", ("Woolf", "Wald"), wald_type=True, usual_name="Woolf's Logit"),
    Method(ODDS_RATIO, "simple", "Simple", odds_ratio.simple, "Fleiss, Levin & Paik 2003",
           "the simple symmetric method", mirrored=False, wald_type=True),
    Method(ODDS_RATIO, "simple_half", "Simple + 1/2", odds_ratio.simple_half, "Fleiss, Levin & Paik 2003",
           "the simple symmetric method with 1/2 added to each cell", mirrored=False, wald_type=True),
    Method(ODDS_RATIO, "midp", "Mid-P (Conditional)", conditional.mid_p, "Lancaster 1961",
           "Lancaster's conditional mid-p method", ("exact mid-p",), large_sample=False, is_costly=True,
           test="the mid-p form of Fisher's test"),

    Method(RATIO, "fm", _FM[0], ratio.farrington_manning, "Farrington & Manning 1990",
           _FM[1], (*_FM_NAMES, "Koopman"), test=_PEARSON),
    Method(RATIO, "mn", _MN[0], ratio.miettinen_nurminen, "Miettinen & Nurminen 1985", _MN[1], _MN_NAMES,
           test=_N_MINUS_1),
    Method(RATIO, "gart_nam", _GN[0], ratio.gart_nam, "Gart & Nam 1988", _GN[1], _GN_NAMES,
           is_costly=True),
    Method(RATIO, "katz", "Logarithm (Katz)", ratio.katz, "Katz et al. 1978",
           "Katz's logarithm method", ("Wald", "log", "logarithm"), wald_type=True),
    Method(RATIO, "walter", "Logarithm + 1/2 (Walter)", ratio.walter, "Walter 1975",
           "Walter's logarithm method with 1/2 added",
           ("log", "logarithm", "Logarithm + 1/2", "Logarithm (Walters)", "Logarithm (Walter)"),
           wald_type=True),
    Method(RATIO, "fleiss", "Fleiss", ratio.fleiss, "Fleiss, Levin & Paik 2003",
           "Fleiss's continuity-corrected method", (_ITERATED,), test=_YATES),

    Method(DIFFERENCE, "fm", _FM[0], difference.farrington_manning, "Farrington & Manning 1990",
           _FM[1], (*_FM_NAMES, "Mee"), test=_PEARSON),
    Method(DIFFERENCE, "mn", _MN[0], difference.miettinen_nurminen, "Miettinen & Nurminen 1985",
           _MN[1], _MN_NAMES, test=_N_MINUS_1),
    Method(DIFFERENCE, "gart_nam", _GN[0], difference.gart_nam, "Gart & Nam 1990", _GN[1], _GN_NAMES,
           is_costly=True),
    Method(DIFFERENCE, "wilson", "Score (Wilson)", difference.wilson, "Newcombe 1998",
           "Newcombe's hybrid Wilson score method", ("Newcombe", "hybrid score", "score")),
    Method(DIFFERENCE, "wilson_cc", "Score w/ Cont. Corr. (Wilson)", difference.wilson_corrected,
           "Newcombe 1998", "Newcombe's hybrid Wilson score method with continuity correction",
           ("Newcombe cc", "Score (Wilson) with continuity correction", "Wilson with continuity correction",
            "Score with Continuity Correction (Wilson)", "Score (Wilson C.C.)")),
    Method(DIFFERENCE, "wald", "Chi-Square (Pearson)", difference.wald, "Newcombe 1998",
           "the Wald method", ("Pearson", "chi-square"), wald_type=True, usual_name="Wald"),
    Method(DIFFERENCE, "wald_cc", "Chi-Square (Yates)", difference.wald_corrected, "Newcombe 1998",
           "the Wald method with Yates's continuity correction",
           ("Yates", "chi-square", "Chi-Square C.C. (Yates)", "Wald with continuity correction"),
           wald_type=True, usual_name="Corrected Wald"),
    Method(DIFFERENCE, "agresti_caffo", "Agresti-Caffo", difference.agresti_caffo, "Agresti & Caffo 2000",
           "Agresti and Caffo's method", ("AC",)),

    Method(_PAIRED_OR, "midp", "Mid-P (Conditional)", paired.mid_p, _PAIRED_REVIEW,
           "the conditional mid-p method", ("exact mid-p",), large_sample=False, test="McNemar's mid-p test"),
    Method(_PAIRED_OR, "exact", "Exact (Conditional)", paired.exact, _PAIRED_REVIEW,
           "the exact conditional method", ("conditional", "Clopper-Pearson"), large_sample=False,
           test="McNemar's exact test"),
    Method(_PAIRED_OR, "score", "Score (Wilson)", paired.wilson_odds, _PAIRED_REVIEW,
           "the transformed Wilson score method", ("Wilson",), test=_MCNEMAR),
    Method(_PAIRED_OR, "wald", "Wald", paired.wald_odds, _PAIRED_REVIEW, "the Wald method", wald_type=True),
    Method(_PAIRED_RR, "score", "Score (Nam & Blackwelder)", paired.nam_blackwelder, "Nam & Blackwelder 2002",
           "the score method of Nam and Blackwelder", ("Nam-Blackwelder", "Tang"), test=_MCNEMAR),
    Method(_PAIRED_RR, "bonett_price", "Bonett-Price", paired.bonett_price, "Bonett & Price 2006",
           "the hybrid Wilson score method of Bonett and Price"),
    Method(_PAIRED_RR, "wald", "Wald", paired.wald_ratio, _PAIRED_REVIEW, "the Wald method", wald_type=True),
    Method(_PAIRED_RD, "score", "Score (Tango)", paired.tango, "Tango 1998", "Tango's score method", ("Tango",),
           test=_MCNEMAR),
    Method(_PAIRED_RD, "wilson", "Score (Wilson)", paired.newcombe, "Newcombe 1998b",
           "Newcombe's hybrid Wilson score method", ("Newcombe", "hybrid score")),
    Method(_PAIRED_RD, "wald", "Wald", paired.wald_difference, _PAIRED_REVIEW, "the Wald method", wald_type=True),

    Method(_COMMON_OR, "mh", "Mantel-Haenszel", stratified.robins_breslow_greenland,
           "Robins, Breslow & Greenland 1986", "the variance of Robins, Breslow and Greenland",
           (*_MH_NAMES, "Robins-Breslow-Greenland"), wald_type=True, alone="mh"),
    Method(_COMMON_OR, "mn", _MN[0], stratified.score_odds_ratio, "Miettinen & Nurminen 1985", _COMMON_MN,
           _MN_NAMES, alone="mn", needs_large_strata=True),
    Method(_COMMON_RR, "mn", _MN[0], stratified.score_ratio, "Miettinen & Nurminen 1985", _COMMON_MN,
           _MN_NAMES, alone="mn"),
    Method(_COMMON_RR, "mh", "Mantel-Haenszel", stratified.greenland_robins, "Greenland & Robins 1985",
           "the variance of Greenland and Robins", (*_MH_NAMES, "Greenland-Robins"), wald_type=True, alone="katz"),
    Method(_COMMON_RD, "mn", _MN[0], stratified.score_difference, "Miettinen & Nurminen 1985", _COMMON_MN,
           _MN_NAMES, alone="mn"),
    Method(_COMMON_RD, "mh", "Mantel-Haenszel (Sato)", stratified.sato, "Sato 1989", "Sato's variance",
           (*_MH_NAMES, "Sato"), wald_type=True, alone="wald"),
    Method(_COMMON_RD, "wald", "Wald (Greenland & Robins)", stratified.wald_difference, "Greenland & Robins 1985",
           "the variance of Greenland and Robins", ("Greenland-Robins",), wald_type=True, alone="wald",
           needs_large_strata=True),
)
# fmt: on
# Those for two independent groups, which are the ones that can be planned.
METHODS = tuple(method for method in ALL_METHODS if method.measure in BASE_MEASURES)
FISHERS_METHOD = next(method for method in METHODS if method.test == FISHER)


@cache
def methods_of(measure: Measure) -> tuple[Method, ...]:
    if measure.one_minus:
        return tuple(replace(base, measure=measure, one_minus=base) for base in methods_of(measure.one_minus))
    return tuple(method for method in ALL_METHODS if method.measure is measure)
