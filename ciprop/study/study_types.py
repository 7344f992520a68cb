"""The kinds of study: which measures each can estimate, and what it calls its groups."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._numbers import plain
from ..errors import InputError
from ..intervals.measures import MEASURES, ODDS_EFFICACY, ODDS_RATIO, Measure
from ..typed.choices import Choice, Option
from ..typed.text import is_blank, listed


@dataclass(frozen=True, eq=False)
class StudyType:
    option: Option
    groups: tuple[str, str]
    one: tuple[str, str]  # a single subject of each group
    units: str  # group 2's subjects, in which costs are counted
    sizes: str  # from {0} and {1}, with {2} before the noun
    proportions: str
    ratio: str
    share: str
    headings: tuple[str, str] | None = None
    equal_sizes: str = ""
    outcome: str = "proportion"  # what P1 and P2 are
    measures: Mapping[str, Measure] | None = None  # None allows all

    def measure(self, asked: Measure) -> Measure:
        allowed = self.measures or MEASURES
        if asked.key not in allowed:
            raise InputError(
                f"measure: a {self.option.key} study cannot estimate the {asked.noun}. Use {listed(allowed)}.",
                "measure",
            )
        return allowed[asked.key]

    def subjects(self, first: int, second: int, evaluable: bool = False) -> str:
        form = self.equal_sizes if first == second and self.equal_sizes else self.sizes
        return f"{form.format(first, second, 'evaluable ' * evaluable)} ({first + second} in total)"

    def fixed_at(self, group: int, size: float) -> str:
        return f"{self.groups[group]} fixed at {plain(size)}{' subjects' * (not self.headings)}"


TRIAL = StudyType(
    Option("trial", "Trial", ("rct", "randomised trial", "randomized trial")),
    groups=("group 1", "group 2"),
    one=("a subject of group 1", "one of group 2"),
    units="subjects of group 2",
    sizes="{0} {2}subjects in group 1 and {1} in group 2",
    equal_sizes="{0} {2}subjects in each group",
    proportions="proportions of {} in group 1 (treatment) and {} in group 2 (control)",
    ratio="an allocation ratio (group 2 to group 1) of {}",
    share="{}% of subjects allocated to group 1",
)
COHORT = StudyType(
    Option("cohort", "Cohort"),
    groups=("the exposed", "the unexposed"),
    one=("an exposed subject", "an unexposed one"),
    units="unexposed subjects",
    sizes="{0} exposed and {1} unexposed {2}subjects",
    proportions="risks of {} among the exposed and {} among the unexposed",
    ratio="{} unexposed for each exposed subject",
    share="{}% of subjects exposed",
    headings=("Exposed", "Unexposed"),
    outcome="risk",
)
CASE_CONTROL = StudyType(
    Option("case-control", "Case-Control"),
    groups=("the cases", "the controls"),
    one=("a case", "a control"),
    units="controls",
    sizes="{0} {2}cases and {1} {2}controls",
    proportions="exposure proportions of {} among cases and {} among controls",
    ratio="a ratio of controls to cases of {}",
    share="{}% of subjects being cases",
    headings=("Cases", "Controls"),
    outcome="proportion exposed",
    measures={measure.key: measure for measure in (ODDS_RATIO, ODDS_EFFICACY)},
)

STUDY_TYPES = {kind.option.key: kind for kind in (TRIAL, COHORT, CASE_CONTROL)}
STUDY_TYPE = Choice(*(kind.option for kind in STUDY_TYPES.values()))


def read_study_type(raw: object) -> StudyType:
    return TRIAL if is_blank(raw) else STUDY_TYPES[STUDY_TYPE.read("study_type", raw)]
