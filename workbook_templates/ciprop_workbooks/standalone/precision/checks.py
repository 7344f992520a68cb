"""The cells that check a plan for precision, and work out what its search needs."""

from collections.abc import Mapping

import numpy as np

from ciprop.intervals.methods import DEFAULT_METHOD, methods_of
from ciprop.study.adjustments import cluster_effect
from ciprop.study.allocations import FIXED_N1
from ciprop.study.settings import BY_NAME, DEFAULT_CONFIDENCE
from ciprop.typed import choices
from ciprop.typed.caps import MIN_SIZE
from ciprop.typed.choices import Option
from ciprop.wording.digits import either
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ..engine.expression import Expr, Term, call, choose, text, when
from ..engine.grid import Column, Grid
from ..engine.tracer import offered
from ..forms.cell_reader import BLANK, CellName, CellReader
from ..forms.sizing.chosen_study import ChosenStudy
from ..forms.sizing.plan import SPLITS, Plan, by_allocation
from ..forms.sizing.size_checks import LEAST_DISTANCE_FROM_NULL, check_sizes, is_no_proportion, p1_out_of_range
from .inputs import BOTH_LIMITS, INPUTS, INTERVALS, LABELS, NO_TARGET, SIZES, targets_of

_WHOLE_TEXT = 999
_DEFAULTS = {"confidence": DEFAULT_CONFIDENCE}


class PrecisionReader(CellReader):
    """Adds the columns of the Checks sheet."""

    def __init__(
        self, checks: Grid, lists: Grid, typed: Mapping[str, Column], study: ChosenStudy, place: CellName
    ) -> None:
        super().__init__(checks, lists, typed, place)
        [self.measure] = study.measures
        self.problems.append(study.problem)

    def read(self) -> Plan:
        checks, measure, targets = self.checks, self.measure, targets_of(self.measure)
        used = checks.add(
            "Row in use", call("OR", *(self.has(name) & call("NOT", raw.equals(0)) for name, raw in self.raw.items()))
        )
        methods = offered(measure)
        options = {method: choices.method_option(method) for method in methods_of(measure)}
        default = [method.key for method in methods].index(DEFAULT_METHOD) + 1
        others = [option for method, option in options.items() if method not in methods]
        self.choice("method", [options[method] for method in methods], default, others)
        self.choice("interval", choices.INTERVAL.options, 1)
        kinds = [Option(one.name, one.setting.label, one.setting.aliases) for one in targets]
        kind = self.choice(TARGET_TYPE, [*kinds, NO_TARGET], 1, [Option("assurance", "Power")])
        self.cells["is_untargeted"] = none = checks.add("No target is chosen", kind.equals(len(kinds) + 1))
        self.cells[TARGET_TYPE] = kind = checks.add("Target type number", call("IF", none, 1, kind))
        self.raw[TARGET] = checks.add("Target", call("IF", none, BLANK, self.raw[TARGET]))
        for name in INPUTS:
            if name == TARGET:
                self.number(name, [target.setting.quantity(measure) for target in targets], call("MAX", kind, 1))
            elif name not in self.cells:
                self.number(name, [BY_NAME[name].quantity(measure)], default=_DEFAULTS.get(name, 0))
        self.refuse_dates_and_times(("effect", TARGET, "r"))
        self._together(self.first_problem().equals(""))
        self._groups(checks.add("Settings agree", call("AND", used, self.first_problem().equals(""))))
        self._remarks()
        problem = self.first_problem()
        return Plan(used, problem, checks.add("Ready", call("AND", used, problem.equals(""))), self.cells)

    def _together(self, valid: Expr) -> None:
        checks, cells, has, place = self.checks, self.cells, self.has, self.place
        checks.section = "The inputs together"
        self.check(
            "Missing or doubled",
            (call("NOT", has("p2")), f"{place('p2')} is required."),
            (call("AND", has("effect"), has("p1")), f"Give {place('effect')} or {place('p1')}, not both."),
            (call("NOT", call("OR", has("effect"), has("p1"))), f"{place('effect')} or {place('p1')} is required."),
            (
                call("AND", cells["interval"] > BOTH_LIMITS, cells["confidence"] <= 0.5),
                f"{place('confidence')} must be above 0.5 for a one-sided limit.",
            ),
            (
                call("AND", has("deff"), call("OR", has("cluster_size"), has("icc"), has("cluster_cv"))),
                f"Give {place('deff')}, or the cluster size and ICC, not both.",
            ),
            *(
                (
                    call("AND", call("NOT", has(name)), call("OR", has(other), has("cluster_cv"))),
                    f"{place(name)} is required for clusters.",
                )
                for name, other in (("icc", "cluster_size"), ("cluster_size", "icc"))
            ),
            only_if=valid,
        )
        valid = checks.add("All given", self.first_problem().equals(""))
        effect, p1, p2 = (cells[name] for name in ("effect", "p1", "p2"))
        measure: Term = self.measure
        cells["p1"] = checks.add("P1", call("IF", valid, call("IF", has("p1"), p1, measure.p1_of(effect, p2)), ""))
        cells["effect"] = checks.add(
            "Effect", call("IF", valid, call("IF", has("p1"), measure.effect_of(p1, p2), effect), "")
        )
        cells["p1_given"] = checks.add("P1 is given", has("p1"))
        cells["has_target"] = checks.add("Has a target", has(TARGET))
        cases = [(is_no_proportion(cells["p1"]), p1_out_of_range(self))]
        for code, target in enumerate(targets_of(self.measure), 1):
            chosen = call("AND", has(TARGET), cells[TARGET_TYPE].equals(code))
            if target.refusal(self.measure, INTERVALS[1]):
                words = f"{place(TARGET_TYPE)}: {target.setting.label} needs a two-sided interval."
                cases.append((call("AND", chosen, cells["interval"] > BOTH_LIMITS), words))
            if target.distance_from_null:
                distances = [
                    target.distance_from_null(self.measure, side, cells["effect"], cells[TARGET]) for side in INTERVALS
                ]
                words = f"{place(TARGET)} leaves the interval no room: the planned effect itself must clear it."
                cases.append(
                    (call("IF", chosen, choose(cells["interval"], distances) < LEAST_DISTANCE_FROM_NULL, False), words)
                )
        self.check("Effect and target", *cases, only_if=valid)

        # Which sizes are filled in, as one number; then the allocation that reads just those.
        filled = checks.add("Sizes filled in", sum(call("IF", has(name), 2**at, 0) for at, name in enumerate(SIZES)))
        each = (call("IF", has(name), text(f" and {place(name)}"), "") for name in SIZES)
        cells["sizes_named"] = checks.add("Their names", call("MID", call("&", *each), len(" and ") + 1, _WHOLE_TEXT))
        for name in (TARGET, "confidence"):
            cells[f"{name}_named"] = checks.add(f"{LABELS[name]}, named", text(place(name)))
        lone = call("OR", *(filled.equals(code) for code in (0, *(2**at for at in range(len(SIZES))))))
        cells["solving"] = solving = checks.add("Solving for size", call("AND", has(TARGET), lone))

        def allocation_number(sizes_given: bool) -> Term:
            reads = ((number, one.inputs(sizes_given)) for number, one in enumerate(SPLITS, 1))
            codes = (
                (sum(2 ** SIZES.index(name) for name in names), number) for number, names in reads if names is not None
            )
            return when(*((filled.equals(code), number) for code, number in codes), otherwise=0)

        cells["allocation"] = checks.add(
            "Allocation number", call("IF", solving, *map(allocation_number, (False, True)))
        )
        self.check(
            "Allocation",
            (
                call("AND", filled.equals(0), cells["is_untargeted"]),
                f"Give {place('n1')}, for the interval at that size.",
            ),
            (
                call("AND", filled.equals(0), call("NOT", has(TARGET))),
                f"Give {place(TARGET)} to find the size. To find the width instead, give N1.",
            ),
            (
                cells["allocation"].equals(0),
                f"Change {cells['sizes_named']}. With a target give at most one of N1, N2, R and the percent. "
                "For a width give N1, N1 and N2, N1 and R, or N with R or the percent.",
            ),
            only_if=valid,
        )

    def _remarks(self) -> None:
        is_read = call("OR", self.cells["has_target"], self.cells[TARGET_TYPE].equals(1))
        words = f"{self.place(TARGET_TYPE)} is ignored, because there is no target value."
        is_fixed = call("AND", self.cells["solving"], self.cells["allocation"].equals(SPLITS.index(FIXED_N1) + 1))
        way = f"For the interval with N1 in each group, set {self.place(TARGET_TYPE)} to {NO_TARGET.label}."
        self.cells["given_instead"] = self.checks.add("For a given size", text(either(is_fixed, f"{way} ")))
        remarks = either(is_read, "", words) + either(is_fixed, f" N1 is fixed, and N2 is solved for. {way}")
        self.cells["remarks"] = self.checks.add("Remarks", text(remarks + self.remarks_on_small_shares({})))

    def _groups(self, valid: Expr) -> None:
        checks, cells = self.checks, self.cells
        checks.section = "For the search"

        def add(name: str, label: str, content: Term) -> Expr:
            cells[name] = checks.add(label, call("IF", valid, content, ""))
            return cells[name]

        allocation = cells["allocation"]
        clustered = cluster_effect(*(cells[name] for name in ("cluster_size", "icc", "cluster_cv")))
        deff = add("deff", "Design effect", call("IF", self.has("icc"), clustered, call("MAX", cells["deff"], 1)))
        cells["adjusted"] = checks.add("Has a design effect", call("OR", self.has("icc"), self.has("deff")))
        tail = (1 - cells["confidence"]) / call("IF", cells["interval"].equals(BOTH_LIMITS), 2, 1)
        add("z", "Critical value z", -call("NORM.S.INV", tail))
        add("least", "Smallest group", call("MAX", MIN_SIZE, np.ceil(call("ROUND", deff, 9))))
        add(
            "number",
            "The allocation's own number",
            by_allocation(allocation, lambda one: cells[one.number.name] if one.number else 0),
        )
        add("size", "The size, if given", by_allocation(allocation, lambda one: cells[one.size.name]))
        check_sizes(self, valid, SPLITS)
