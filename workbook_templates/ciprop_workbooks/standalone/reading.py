"""A standalone planner's rows, as a table of scenarios."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ciprop.files.headed_table import Line, Unreadable
from ciprop.study.settings import BY_NAME, find_setting
from ciprop.study.targets import TARGETS, WIDTH
from ciprop.typed.text import is_blank, shown

TYPE_LABEL, TARGET_LABEL, RESULTS_LABEL = "Target Type", "Target", "Results"
# Said once, below the table.
SHARED = tuple(BY_NAME[name].label for name in ("measure", "study_type", "title"))
STATEMENT_LABEL = "Sentence for scenario"


def is_standalone(lines: Sequence[Line]) -> bool:
    return any(TYPE_LABEL in line.cells and TARGET_LABEL in line.cells for line in lines)


def standalone_lines(lines: Sequence[Line]) -> Iterator[Line]:
    at = next(at for at, line in enumerate(lines) if TYPE_LABEL in line.cells)
    end = next((line.cells.index(RESULTS_LABEL) for line in lines[:at] if RESULTS_LABEL in line.cells), None)
    labels = lines[at].cells[1:end]
    stop = next((index for index, line in enumerate(lines) if STATEMENT_LABEL in line.cells), len(lines))
    pairs = (pair for line in lines[stop:] for pair in pairwise(cell for cell in line.cells if cell is not None))
    shared = {label: value for label, value in pairs if label in SHARED}
    settings = [label for label in labels if label not in (TYPE_LABEL, TARGET_LABEL) and not is_blank(label)]
    # In the planner's own columns, so that a message names the right one.
    header = [label if label in settings else None for label in labels]
    yield Line(lines[at].number, [None, *header, *shared, *TARGETS])
    for number, cells in lines[at + 1 : stop]:
        typed = (cells[1:end] + [None] * len(labels))[: len(labels)]
        if all(map(is_blank, typed)):
            continue
        kind, target = (typed[labels.index(label)] for label in (TYPE_LABEL, TARGET_LABEL))
        setting = WIDTH.setting if is_blank(kind) else find_setting(str(kind))
        targets: dict[str, object] = dict.fromkeys(TARGETS)
        if setting and setting.name in TARGETS:
            targets[setting.name] = target
        else:
            targets[WIDTH.name] = Unreadable(f"the target type {shown(kind)} is not known.")
        own = [cell if label else None for label, cell in zip(header, typed)]
        yield Line(number, [None, *own, *shared.values(), *targets.values()])
