"""A plan's totals beside those of other routes, which the terminal, the workbook, the web page and the JSON share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple, Protocol

from emvrp._report.formatting import aligned, difference, format_number, format_share, printable
from emvrp._report.summary import totals
from emvrp._report.visits import VisitTable

if TYPE_CHECKING:
    from emvrp._evaluate.plan import Plan
    from emvrp._model.fuel import Fuel

_MAX_VIOLATIONS = 3  # of the baseline, that are named


class Compared(Protocol):
    """What the reports need of `emvrp.Comparison`, which this package cannot import."""

    @property
    def solution(self) -> Plan: ...
    @property
    def baseline(self) -> Plan: ...
    @property
    def label(self) -> str: ...
    @property
    def fuel(self) -> Fuel | None: ...
    @property
    def saving(self) -> float: ...


class ComparedTotal(NamedTuple):
    title: str
    amount: float
    baseline_amount: float

    @property
    def saving(self) -> float:
        return difference(self.baseline_amount, self.amount)

    @property
    def share(self) -> float | None:
        """The saving as a fraction of the baseline's amount, if that has fractions."""
        return 1 - self.amount / self.baseline_amount if 0 < self.baseline_amount < math.inf else None


def compared_totals(comparison: Compared) -> list[ComparedTotal]:
    own, other = (totals(VisitTable(plan), comparison.fuel) for plan in (comparison.solution, comparison.baseline))
    return [ComparedTotal(title, amount, other[title]) for title, amount in own.items() if title in other]


def comparison_titles(comparison: Compared) -> list[str]:
    return ["", "This plan", comparison.label, "Saving"]


def comparison_cells(comparison: Compared) -> list[list[str]]:
    """Return the texts of the table below its titles."""
    lines = []
    for total in compared_totals(comparison):
        saving = format_number(total.saving) + ("" if total.share is None else f" ({format_share(total.share)})")
        lines.append([total.title, format_number(total.amount), format_number(total.baseline_amount), saving])
    return lines


def baseline_faults(comparison: Compared) -> list[str]:
    """Routes that break a rule may be cheaper for that very reason, so each report says so beside the saving."""
    violations = comparison.baseline.violations[:_MAX_VIOLATIONS]
    return [f"{comparison.label} break a rule: {printable(violation)}" for violation in violations]


def comparison_lines(comparison: Compared) -> list[str]:
    table = aligned([comparison_titles(comparison), *comparison_cells(comparison)], left_column=0)
    return table + baseline_faults(comparison)
