"""The method, assumptions and sources behind a report."""

from collections.abc import Sequence

from .._version import __version__
from ..study.checked_study import Study
from ..typed.text import listed
from .references import REFERENCES

_ASSUMPTIONS = (
    "Two independent groups with a yes-or-no outcome. Sizes, widths and limits are those of a sample whose "
    "proportions come out exactly as P1 and P2; its expected counts are not rounded. Any dropout is at random."
)
_CAUTION = (
    "A real sample will differ from P1 and P2, and so will its interval: at a size chosen for width alone it "
    "misses the target about half the time. Assurance is the chance of meeting the target if P1 and P2 are the true "
    "proportions. Unless a pilot size is given, it does not allow for P1 and P2 themselves being wrong."
)
_OWN_RULES = (
    "The limits of the two Simple methods, the exact method's treatment of fractional counts, and the rounding of a "
    "percent allocation are ciprop's own rules, and have not been checked against PASS."
)
_PASS = (
    "The procedures follow chapters 216 to 218 of the PASS manual. PASS is a product of NCSS, LLC. "
    "ciprop is not affiliated with or endorsed by NCSS."
)


def method_sentences(studies: Sequence[Study]) -> list[str]:
    methods = dict.fromkeys(method for study in studies for method in study.methods)
    return [
        f"Confidence limits for the {measure.noun} are "
        + (f"1 minus those for the {measure.one_minus.noun}, " if measure.one_minus else "")
        + "computed by "
        + listed((f"{method.phrase} ({method.authors})" for method in methods if method.measure is measure), "and")
        + "."
        for measure in dict.fromkeys(method.measure for method in methods)
    ]


def about(studies: Sequence[Study]) -> list[tuple[str, str]]:
    cited = sorted({method.authors for study in studies for method in study.methods})
    adjusted = dict.fromkeys(adjustment.assumption for study in studies for adjustment in study.adjustments)
    return [
        ("Method", "\n".join(method_sentences(studies))),
        ("Assumptions", " ".join([_ASSUMPTIONS, *adjusted])),
        ("Caution", _CAUTION),
        ("Conventions", _OWN_RULES),
        ("References", "\n".join(REFERENCES[authors] for authors in cited)),
        ("PASS", _PASS),
        ("Version", f"ciprop {__version__}"),
    ]
