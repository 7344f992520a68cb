"""The formulas of a live workbook, and their values, from the very functions that the add-in runs."""

from dataclasses import dataclass
from typing import Any

from ciprop_addin.functions.declarations import FUNCTIONS

from .sheet import Formula, Sheet

SETTINGS_NAME = "ciprop_settings"


@dataclass(frozen=True)
class Live:
    settings: list[list[Any]]  # the Design sheet's labels and values
    capacity: int

    def formula(self, part: str) -> str:
        return f'=CI_TABLE({SETTINGS_NAME},"{part}",{self.capacity})'

    def values(self, part: str) -> list[list[Any]]:
        return FUNCTIONS["CI_TABLE"].call([self.settings, part, self.capacity])

    def cell(self, part: str) -> Formula:
        return Formula(self.formula(part), self.values(part)[0][0])

    def block(self, sheet: Sheet, part: str) -> list[list[Formula]]:
        return sheet.array(self.formula(part), self.values(part))
