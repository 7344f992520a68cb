"""The method, assumptions and sources behind a report."""

from collections.abc import Sequence

from .._version import __version__
from ..study.allocations import PERCENT
from ..study.checked_study import Study
from ..typed.text import listed
from ..wording import questions
from .references import REFERENCES

_ASSUMPTIONS = (
    "There are two independent groups and a yes-or-no outcome. Widths and limits are those of a sample that matches "
    "the assumed proportions exactly. Any dropout is at random."
)
_CAUTION = (
    "A real sample will differ from the assumptions, and so will its interval. {} is the chance of "
    "meeting the target if the assumed proportions are the true ones. Unless a pilot's size is given, it does not "
    "allow for their being wrong."
)
_PASS = (
    "The procedures follow chapters 216 to 218 of the PASS manual. PASS is a product of NCSS, LLC. "
    "ciprop is not affiliated with or endorsed by NCSS."
)
# Where the PASS manual gives no rule, by the method's key.
_OWN_RULES = {
    "simple": "the limits of the simple method",
    "simple_half": "the limits of the simple method",
    "exact": "the exact method's treatment of fractional counts",
}


def own_rules(studies: Sequence[Study]) -> str:
    """Name the rules of our own that these studies use, or give "" if they use none."""
    rules = [_OWN_RULES.get(method.key) for study in studies for method in study.methods]
    # A total that is given alone is split equally, as 50%.
    by_percent = (one for one in studies if one.allocation is PERCENT)
    uneven = (one for one in by_percent if one.series["percent1"] != (50,) or not one.solve_for.sizes_are_given)
    rules += ("the rounding of a percent allocation" for _ in uneven)
    used = list(dict.fromkeys(filter(None, rules)))
    return (
        f"ciprop has its own rule for {listed(used, 'and')}, which has not been checked against PASS." if used else ""
    )


def references(studies: Sequence[Study]) -> str:
    cited = sorted({method.authors for study in studies for method in study.methods})
    return "\n".join(REFERENCES[authors] for authors in cited)


def about(studies: Sequence[Study]) -> list[tuple[str, str]]:
    """Always the same rows, which saved live planners have places for."""
    adjusted = dict.fromkeys(adjustment.assumption for study in studies for adjustment in study.adjustments)
    return [
        ("Method", "\n".join(questions.methods(studies))),
        ("Assumptions", " ".join([_ASSUMPTIONS, *adjusted])),
        ("Caution", _CAUTION.format("Power" if all(study.is_test for study in studies) else "Assurance")),
        ("Conventions", own_rules(studies) or "Every size is a whole number of subjects, rounded up."),
        ("References", references(studies)),
        ("PASS", _PASS),
        ("Version", f"ciprop {__version__}"),
    ]
