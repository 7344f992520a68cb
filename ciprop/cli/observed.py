"""`ciprop interval` and `ciprop methods`."""

import math
import sys

import click

from .._api import confint
from ..intervals.measures import MEASURES
from ..intervals.methods import DEFAULT_METHOD, methods_of
from ..report.numbers import decimals_for, fixed, percent
from ..settings import choices
from ..settings.quantities import CONFIDENCE
from ..settings.table import BY_NAME
from .export import WRITERS
from .planning import format_option
from .terminal import Printed, table

_NUMBERS = ("estimate", "lower", "upper")


@click.command(
    epilog="""\b
Examples:
  ciprop interval 10 50 15 150 --measure or
  ciprop interval 10 50 15 150 --measure rr --method all --confidence 90%""",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("counts", nargs=4, metavar="X1 N1 X2 N2")
@click.option("--measure", help=BY_NAME["measure"].help)
@click.option("--method", default=DEFAULT_METHOD, help=BY_NAME["method"].help)
@click.option("--confidence", default=BY_NAME["confidence"].default, help=BY_NAME["confidence"].help)
@click.option("--interval", "sides", default=BY_NAME["interval"].default, help=BY_NAME["interval"].help)
@format_option
def interval(
    counts: tuple[str, str, str, str], measure: str, method: str, confidence: str, sides: str, form: str
) -> int:
    """Confidence limits for observed counts.

    X1 of N1 subjects had the event in group 1, and X2 of N2 in group 2.
    """
    chosen, sides = choices.read_measure(measure), choices.INTERVAL.read("interval", sides)
    cases = [
        (one, level)
        for one in choices.read_methods(chosen, method)
        for level in CONFIDENCE.read("confidence", confidence)
    ]
    found = [confint(chosen.key, *counts, one.key, level, sides) for one, level in cases]
    if form in WRITERS:
        heads = (
            {"measure": chosen.key, "method": one.key, "interval": sides, "confidence": level} for one, level in cases
        )
        numbers = ({name: None if math.isnan(value) else value for name, value in zip(_NUMBERS, one)} for one in found)
        WRITERS[form]((head | values for head, values in zip(heads, numbers)), sys.stdout)
        return 0
    decimals = decimals_for((value for one in found for value in one), typed=False)
    columns = [
        Printed("Method", [one.label for one, _ in cases], True),
        Printed("Confidence", [percent(level) for _, level in cases]),
        *(
            Printed(
                name.title(),
                ["undefined" if math.isnan(value) else fixed(value, decimals and decimals + 1) for value in values],
            )
            for name, values in zip(_NUMBERS, zip(*found))
        ),
    ]
    click.echo("\n".join([f"{chosen.label}, {choices.INTERVAL.labels[sides]}", *table(columns, repeated=1)]))
    return 0


@click.command(epilog="\b\nExample:\n  ciprop methods --measure rr")
@click.option("--measure", help="Only this measure's methods.")
def methods(measure: str | None) -> int:
    """List the methods, with their authors."""
    for chosen in [choices.read_measure(measure)] if measure else MEASURES.values():
        cells = zip(*((one.key, one.label, one.authors) for one in methods_of(chosen)))
        columns = [Printed(label, list(texts), True) for label, texts in zip(("Key", "Name", "Source"), cells)]
        click.echo("\n".join([f"{chosen.label} ({chosen.key})", *table(columns), ""]))
    click.echo(f"The default is {DEFAULT_METHOD}.")
    return 0
