"""The rules by which a column gets its role. ``stop_rules`` and ``fleet_rules`` list them.

A rule takes a column only if it accounts for every word and unit of the title, and the cells fit. So a word that the
rule does not expect, such as "not" or "last", is enough to keep a column out of a role.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from emvrp._read.sheets.headers import Header
from emvrp._read.sheets.sheet import Roles, Sheet
from emvrp._read.sheets.values import Values
from emvrp._read.sheets.vocabulary import NARROW

ANY = "*"  # As ``may``, it allows every meaning.


class Rule(NamedTuple):
    """One kind of title. In ``says`` and ``cells``, a space means "and", a bar "or", and an exclamation mark "not"."""

    example: str  # A title that the rule takes. The tests try each.
    says: str  # The meanings of ``vocabulary`` that the title must have.
    may: str = ""  # The meanings that its other words may have.
    cells: str = ""  # What the cells must be. "numbers" stands for ``Values.are_numbers``, and so on.
    # Unknown words normally keep a column out. With "doubt", the rule applies only if no earlier one has found a column
    # for the role, and the user is warned. With "accept", the known words and the cells are enough.
    unknown: Literal["reject", "doubt", "accept"] = "reject"
    is_vague: bool = False  # The title is treated as with "doubt", though all its words are known.

    @property
    def is_doubtful(self) -> bool:
        return self.is_vague or self.unknown == "doubt"

    def takes(self, header: Header, values: Values) -> bool:
        if (header.unknown and self.unknown == "reject") or not _holds(self.says, header.senses.__contains__):
            return False
        expected = {"total", *self.says.replace("|", " ").split(), *self.may.split()}
        unexpected = [senses for _, senses in header.terms if not senses & expected]
        allows_unknown = self.unknown != "reject"
        is_understood = self.may == ANY or all(allows_unknown and senses <= NARROW for senses in unexpected)
        return is_understood and _holds(self.cells, lambda kind: getattr(values, f"are_{kind}"))


def _holds(condition: str, test: Callable[[str], bool]) -> bool:
    for alternatives in _parsed(condition):
        for name, wanted in alternatives:
            if bool(test(name)) == wanted:
                break
        else:
            return False
    return True


@cache
def _parsed(condition: str) -> list[list[tuple[str, bool]]]:
    return [[(name.lstrip("!"), name[0] != "!") for name in part.split("|")] for part in condition.split()]


def assign(
    sheet: Sheet, rules: Mapping[str, Sequence[Rule]], given: Roles, taken: Collection[int], single: Collection[str]
) -> tuple[Roles, set[int]]:
    """Return the columns of each role with the best first, and those of them that are in doubt.

    The roles choose in turn, and each tries its rules in order. A ``single`` role stops at the first rule that takes
    any column, so it ends up with several only if they tie. The ``given`` roles and the ``taken`` columns stay out.
    """
    roles = dict(given)
    doubted: set[int] = set()
    used = set(taken).union(*given.values())
    free = [col for col in range(len(sheet.headers)) if col not in used]
    for role in (role for role in rules if role not in given):
        found: list[int] = []
        for rule in rules[role]:
            if found and (role in single or rule.is_doubtful):
                continue
            if cols := [col for col in free if rule.takes(sheet.headers[col], sheet.values(col))]:
                found += cols
                free = [col for col in free if col not in cols]
                doubted.update(cols if rule.is_doubtful else ())
        if found:
            roles[role] = found
    return roles, doubted
