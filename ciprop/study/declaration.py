"""What a setting and a result column are. Targets, allocations and adjustments each declare their own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ..intervals.measures import Measure
from ..typed.choices import Choice
from ..typed.quantities import Quantity


@dataclass(frozen=True, eq=False)
class Setting:
    name: str
    label: str
    group: str
    help: str
    kind: Quantity | Choice | None = None
    aliases: tuple[str, ...] = ()
    default: str = ""
    by_measure: Mapping[str, Quantity] = field(default_factory=dict)  # replaces `kind`, by the measure's key
    picks_inputs: bool = False  # says which of the other settings count

    @property
    def in_words(self) -> str:
        """For the middle of a sentence."""
        lowered = " ".join(word if word[-1].isdigit() else word.lower() for word in self.label.split())
        return next((alias for alias in self.aliases if " " in alias), lowered)

    def quantity(self, measure: Measure) -> Quantity:
        assert isinstance(self.kind, Quantity)
        return self.by_measure.get(measure.key, self.kind)


class Kind(Enum):
    TEXT = "text"
    COUNT = "count"
    TYPED = "typed"  # usually a number that the user gave
    COMPUTED = "computed"
    CARRIED = "carried"  # one of an input table's own columns


class Column(NamedTuple):
    key: str
    label: str
    kind: Kind
    definition: str = ""
    on_effect_scale: bool = False
    as_percent: bool = False
