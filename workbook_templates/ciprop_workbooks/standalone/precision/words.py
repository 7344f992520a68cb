"""The words of an answered row: the solver's own sentences, with formulas for their figures."""

from collections.abc import Callable
from functools import partial
from operator import is_

import numpy as np

from ciprop import facts
from ciprop.intervals.counts import Counts
from ciprop.intervals.limits import TWO_SIDED
from ciprop.planning import caution_rules as rules
from ciprop.planning.enrolment import ClusterEnrolment, in_clusters
from ciprop.study.adjustments import clusters_for
from ciprop.study.allocations import FIXED_N1, FIXED_N2
from ciprop.study.checked_study import SURELY_A_PERCENTAGE
from ciprop.study.power import POOLED
from ciprop.study.targets import EQUIVALENCE, Aim, Bounds, Target
from ciprop.wording import aims, answer, digits, notes, sentences
from ciprop.wording.digits import either
from ciprop.wording.findings import LEVEL_IS_NOT_ALPHA
from ciprop.wording.labels import TARGET, TARGET_TYPE
from ciprop.wording.statement_order import Statement

from ..engine.expression import Expr, Term, call, choose, text
from ..engine.grid import Grid
from ..engine.tracer import offered
from ..forms.sizing.bracket import MET
from ..forms.sizing.chosen_study import ChosenStudy
from ..forms.sizing.plan import SPLITS, Plan, is_allocation
from ..forms.sizing.power_at_size import Chosen, Tests
from ..forms.word_cells import WordCells, after_first
from .inputs import INTERVALS, LOWER_ONLY, UPPER_ONLY, targets_of

_NOT_FOR_POWER = (
    "this size was not chosen for its power, which is {} by the pooled formula, so it gets no protocol text; "
    "to plan a test, use the power planner (power-standalone.xlsx)"
)


def add_sentences(
    grid: Grid,
    plan: Plan,
    found: dict[str, Term],
    results: dict[str, Term],
    study: ChosenStudy,
    answered: Expr,
    message: Expr,
) -> None:
    """Adds `notes`, `statement`, `headline`, `enrolment` and `expected` to `results`.

    A row that is not `answered` shows its `message` in the first two, and nothing in the others. A test gets no
    statement, because its size here is not one for a power.
    """
    grid.section = "In words"
    row = _Row(grid, plan, found, results, study, answered)
    cautions = row.cell("Cautions", row.cautions())
    verdicts = row.cell("Verdicts", row.verdicts())
    results["notes"] = grid.add("notes", call("IF", answered, after_first("; ", f"{verdicts}{cautions}"), message))
    too_few = sentences.no_statement(notes.PLAIN_NOTES[facts.TooFewClustersToState])
    statement = call("IF", row.has_too_few_clusters, too_few, row.joined(row.sentences()))
    results["statement"] = grid.add("statement", call("IF", answered, call("IF", row.is_test, "", statement), message))
    for name, line in row.lines().items():
        results[name] = grid.add(name, call("IF", answered, text(line), ""))


class _Row(WordCells):
    def __init__(
        self,
        grid: Grid,
        plan: Plan,
        found: dict[str, Term],
        results: dict[str, Term],
        study: ChosenStudy,
        answered: Expr,
    ) -> None:
        super().__init__(grid, answered)
        self.plan, self.found, self.results = plan, found, results
        self.measure, self.words = study.measures[0], study.words
        self.clustered = plan["cluster_size"] > 0
        self.level = self.cell("Level", digits.percentage(plan["confidence"]))
        self.groups = self.sizes("Evaluable", results["n1"], results["n2"])
        self.in_clusters = self._in_clusters()
        self.cluster_counts = self.in_clusters.clusters
        on_clusters = rules.about_clusters(call("MIN", *self.cluster_counts), is_test=False)
        self.has_few_clusters, self.has_too_few_clusters = (
            self.clustered & on_clusters[fact] for fact in (facts.FewClusters, facts.TooFewClustersToState)
        )
        self.clusters = self.sizes("Clusters", *self.cluster_counts)
        self.in_each = self.cell("In a cluster", sentences.in_a_cluster(self.in_clusters))
        to_enrol = (
            self.number(f"To enrol in group {at}", call("IF", self.clustered, subjects, results[f"n{at}_enrolled"]))
            for at, subjects in enumerate(self.in_clusters.subjects, 1)
        )
        self.enrolled = self.sizes("To enrol", *to_enrol)
        ends = self._limits()
        self.limits = self.cell("Limits", self.by_side(lambda side: sentences.limits(self.measure, side, *ends)))
        self.is_test = self.number(
            "The target is a test", call("AND", plan["has_target"], self.by_target(lambda one: one.is_test))
        )
        self.is_met = self.number("The target is met", call("IF", plan["has_target"], self._share_used() <= MET, False))

    def _in_clusters(self) -> ClusterEnrolment:
        """Work out the enrolment in clusters. Without clusters, each subject stands for one."""
        plan, sizes = self.plan, (self.results["n1"], self.results["n2"])
        first, second = (
            call("OR", call("NOT", plan["solving"]), is_allocation(plan["allocation"], partial(is_, fixed)))
            for fixed in (FIXED_N1, FIXED_N2)
        )
        size = self.number("Subjects in a cluster", call("MAX", plan["cluster_size"], 1))
        clusters1, clusters2 = (self.number("Clusters", clusters_for(one, size)) for one in sizes)
        found = in_clusters((clusters1, clusters2), sizes, (first, second), size, plan["cluster_cv"], plan["dropout"])
        return found._replace(
            in_each=self.number("To enrol in a cluster", found.in_each),
            is_average=self.number("That is an average", found.is_average),
            is_short=self.number("A cluster is not full", found.is_short),
        )

    def by_side(self, words: Callable[[str], str]) -> str:
        return f"{choose(self.plan['interval'], [text(words(side)) for side in INTERVALS])}"

    def by_target(self, content: Callable[[Target], Term]) -> Term:
        return choose(self.plan[TARGET_TYPE], [content(target) for target in targets_of(self.measure)])

    def _limits(self) -> list[str]:
        measure, names = self.measure, ("lower", "upper")
        limits = self.found["lower"], self.found["upper"]
        lower_needs, upper_needs = (
            self.number(f"Decimals that the {name} limit needs", digits.limit_places(measure, end, self.found["width"]))
            for name, end in zip(names, limits)
        )
        needed = lower_needs, upper_needs
        places = [
            choose(self.plan["interval"], [shared if side == TWO_SIDED else own for side in INTERVALS])
            for own, shared in zip(needed, digits.same_places(measure, limits, needed))
        ]
        return [
            self.cell(f"The {name} limit", digits.limit(measure, end, self.number(f"Its decimals: {name}", its)))
            for name, end, its in zip(names, limits, places)
        ]

    def _share_used(self) -> Term:
        plan, found = self.plan, self.found
        sides = [Bounds(side, plan["effect"], found["lower"], found["upper"]) for side in INTERVALS]
        return self.by_target(
            lambda target: choose(plan["interval"], [target.share_used(bounds, plan[TARGET]) for bounds in sides])
        )

    def _power(self) -> str:
        plan, grid, measure = self.plan, self.grid, self.measure
        is_test = grid.add("A test's power is wanted", call("IF", self.answered, self.is_test, False))
        has_two = self.number("It has two margins", self.by_target(lambda target: target is EQUIVALENCE))
        groups = ((self.results["n1"], plan["p1"]), (self.results["n2"], plan["p2"]))
        cells = (self.number("Expected count", n * rate / plan["deff"]) for n, p in groups for rate in (p, 1 - p))
        nulls = (
            plan[TARGET],
            grid.add("The other margin", call("IF", is_test, call("IF", has_two, measure.mirror(plan[TARGET]), 0), "")),
        )
        tests = Tests(grid, Counts(*cells), nulls, has_two, is_test, Chosen([measure]), Chosen([POOLED]))
        grid.section = "In words"
        power = grid.add("Power", call("IF", is_test, call("IF", tests.settled, tests.power(plan["z"]), 0), ""))
        return either(tests.settled, digits.chance(power), "not known")

    def verdicts(self) -> str:
        """The notes that a statement has sentences for. Each starts with a separator."""
        plan, words = self.plan, notes.PLAIN_NOTES
        at_given_sizes = either(self.is_met, f"; {words[facts.TargetMet]}", f"; {words[facts.TargetMissed]}")
        on_target = either(plan["has_target"], either(plan["solving"], "", at_given_sizes))
        power = self.cell("Its power", either(self.is_test, self._power()))
        return (
            on_target
            + either(self.is_test, f"; {_NOT_FOR_POWER.format(power)}")
            + either(self.in_clusters.is_short, f"; {words[facts.NotWholeClusters]}")
        )

    def cautions(self) -> str:
        """The other notes. Each starts with a separator."""
        plan, words, n1, n2 = self.plan, notes.PLAIN_NOTES, self.results["n1"], self.results["n2"]
        cells = (n * share for n, p in ((n1, plan["p1"]), (n2, plan["p2"])) for share in (p, 1 - p))
        fewest = self.number("Smallest expected count", call("MIN", *cells) / plan["deff"])
        lower, upper = (
            call("IF", plan["interval"].equals(open_when), plan["effect"], self.found[name])
            for name, open_when in (("lower", UPPER_ONLY), ("upper", LOWER_ONLY))
        )
        on_limits = rules.about_limits(self.measure, plan["effect"], lower, upper)
        cases = [
            (rules.is_small_count(fewest), notes.small_count(fewest, plan["deff"])),
            *((applies, words[fact]) for fact, applies in on_limits.items()),
            (
                self.has_few_clusters,
                either(self.has_too_few_clusters, words[facts.TooFewClusters], words[facts.FewClusters]),
            ),
            (plan["confidence"] < 0.5, LEVEL_IS_NOT_ALPHA),
        ]
        if self.measure.one_minus:
            largest = call("MAX", np.abs(plan["effect"]), np.abs(plan[TARGET]))
            cases.append(
                (largest >= SURELY_A_PERCENTAGE, "the effect or target is hundreds of percent: for 20%, type 20%")
            )
        return "".join(either(condition, f"; {note}") for condition, note in cases)

    def _assumption(self) -> str:
        plan, measure = self.plan, self.measure
        p1 = self.cell("P1", digits.proportion(plan["p1"], plan["p1_given"]))
        p2 = self.cell("P2", digits.proportion(plan["p2"]))
        effect = self.cell("Effect", digits.effect(measure, plan["effect"], call("NOT", plan["p1_given"])))
        return sentences.assumption(self.words, measure, p1, p2, effect, np.abs(plan["p1"] - plan["p2"]) < 1e-15)

    def _method(self) -> str:
        plan, measure = self.plan, self.measure
        name = self.by_side(lambda side: sentences.interval_name(side, self.level))
        method = f"{choose(plan['method'], [one.phrase for one in offered(measure)])}"
        interval = self.cell("The interval", sentences.interval_in_full(self.words, measure, name, method))
        context = aims.Context(self.words, interval, plan["confidence"], plan["p2"])

        def described(target: Target, side: str) -> str:
            number, side_number = targets_of(measure).index(target) + 1, INTERVALS.index(side) + 1
            applies = call(
                "AND", plan["has_target"], plan[TARGET_TYPE].equals(number), plan["interval"].equals(side_number)
            )
            words = aims.method_and_target(target, Aim(measure, side, plan["effect"], plan[TARGET]), context)
            return self.cell(f"{target.setting.label}, {side}", either(applies, words))

        with_target = "".join(
            described(target, side)
            for target in targets_of(measure)
            for side in INTERVALS
            if not (target.is_test or target.refusal(measure, side))
        )
        return either(plan["has_target"], with_target, sentences.reporting(interval))

    def sentences(self) -> Statement:
        plan, words, results = self.plan, self.words, self.results
        dropout, solving, has_target = plan["dropout"], plan["solving"], plan["has_target"]
        subjects = self.groups.in_prose(words, sentences.evaluable(dropout))
        to_enrol = self.cell("To enrol", self.enrolled.in_prose(words))
        allocations = [
            text(sentence(words, plan["number"]) if (sentence := sentences.ALLOCATION_SENTENCES.get(one)) else "")
            for one in SPLITS
        ]
        clustering = sentences.clustering(plan["cluster_size"], plan["icc"], plan["cluster_cv"], plan["deff"], dropout)
        clusters = sentences.clusters_in(words, self.clusters, self.cluster_counts[0])
        width = self.by_side(lambda side: sentences.width_found(self.measure, side, self.found["width"]))
        return Statement(
            assumptions=self._assumption(),
            design_effect=either(
                self.clustered,
                f"{clustering} {sentences.APPROXIMATION}",
                either(plan["adjusted"], sentences.design_effect(plan["deff"])),
            ),
            method_and_target=self._method(),
            allocation=either(solving, f"{choose(plan['allocation'], allocations)}"),
            size=either(solving, sentences.size_needed(subjects), sentences.size_given(subjects)),
            events=self.expected_events(words, results["n1"], plan["p1"], results["n2"], plan["p2"]),
            as_planned=self.by_side(lambda side: sentences.as_planned(side, self.limits)),
            width=either(solving, "", width),
            verdict=either(solving, "", either(has_target, sentences.verdict(self.is_met))),
            chance=either(has_target, sentences.chance_of_target(None)),
            enrolment=either(
                self.clustered,
                sentences.cluster_enrolment(clusters, self.in_each, self.in_clusters.is_short, to_enrol, dropout),
                either(dropout > 0, sentences.enrolment(to_enrol, dropout)),
            ),
            how_it_was_computed=either(solving, sentences.AS_PLANNED, sentences.CALCULATED),
        )

    def lines(self) -> dict[str, str]:
        dropout, to_enrol = self.plan["dropout"], self.enrolled.in_brief(self.words)
        width = self.by_side(lambda side: answer.width_line(self.measure, side, self.found["width"]))
        return {
            "headline": either(self.plan["solving"], self.groups.in_brief(self.words), width),
            "enrolment": either(
                self.clustered,
                answer.cluster_line(self.clusters, self.in_each, self.in_clusters.is_short, to_enrol, dropout),
                answer.enrolment_line(to_enrol, dropout),
            ),
            "expected": self.by_side(lambda side: answer.expected_line(side, self.level, self.limits)),
        }
