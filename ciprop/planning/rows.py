"""A result row."""

import math
from typing import Any

from .allocation import enrolment
from .scenarios import Scenario

DROPOUT_KEYS = ("dropout", "n1_enrolled", "n2_enrolled", "n_enrolled", "dropouts1", "dropouts2", "dropouts")
ROW_KEYS = (
    *("measure", "method", "interval", "confidence", "n1", "n2", "n", "target_width", "width"),
    *("p1", "p2", "effect", "lower", "upper", "notes"),
    *DROPOUT_KEYS,
    *("target_fold", "fold", "target_limit", "target_assurance", "assurance", "coverage"),
)


class Row(dict[str, Any]):
    """One scenario's result: a dict whose keys can also be read as attributes, as in `row.n1`."""

    __slots__ = ("_scenario",)
    _scenario: Scenario

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"this row has no '{name}'; it has {', '.join(self)}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        # The scenario holds functions, and only reports need it.
        return Row, (dict(self),)


def is_attained(row: Row) -> bool:
    return row["lower"] is not None


def add_note(row: Row, note: str) -> None:
    row["notes"] = f"{row['notes']}; {note}" if row["notes"] else note


def add_dropout(row: Row, rate: float) -> None:
    n1, n2 = row["n1"], row["n2"]
    if n1 is None:
        row.update(dict.fromkeys(DROPOUT_KEYS), dropout=rate)
        return
    first, second = enrolment(n1, rate), enrolment(n2, rate)
    row.update(
        zip(
            DROPOUT_KEYS,
            (rate, first, second, first + second, first - n1, second - n2, first + second - n1 - n2),
        )
    )


def given(value: float) -> float | None:
    return None if math.isnan(value) else value
