"""Each rule by which a column gets its role, one by one."""

import datetime
import re

import pytest

from emvrp._read.sheets import fleet_rules, stop_rules
from emvrp._read.sheets.headers import parse_header
from emvrp._read.sheets.rules import ANY
from emvrp._read.sheets.values import Values
from emvrp._read.sheets.vocabulary import UNITS, WORDS

TABLES = {"stops": stop_rules.RULES, "vehicles": fleet_rules.RULES}
RULES = [
    pytest.param(table, rule, id=f"{kind}-{role}-{rule.example}")
    for kind, table in TABLES.items()
    for role in table
    for rule in table[role]
]
COLUMNS = [
    *(["12", "7", "30"], ["12", "12", "7"], ["120", "120", "345"], ["52.1", "52.2"], ["3 kg"], ["2 m3"], ["10 min"]),
    *(["08:00", "09:30"], ["08:00-10:00"], ["morning"], [datetime.date(2027, 8, 10)], ["52.1, 5.2"], ["9,12,900"]),
    *(["yes", "no"], ["Delivery", "Pickup"], ["Cancelled"], ["Depot", "Shop", "Shop", "Shop"], ["kg"]),
    *(["Mill", "Farm"], ["Mill", "Mill"], ["NY"], ["0.35"], ["bike"], []),
]
HARMLESS = {"id", "name", "note", "ignore"}
REFUSED = {"unmodelled", "paired", "latest_start"}


def first_rule(table, title, cells):
    header, values = parse_header(title), Values(cells)
    return next(((role, rule) for role in table for rule in table[role] if rule.takes(header, values)), ("", None))


@pytest.mark.parametrize(("table", "rule"), RULES)
def test_a_rule_is_the_first_to_take_its_example(table, rule):
    if rule in table.get("paired", ()):  # It applies to what is left once the stops have their places.
        table = {role: rules for role, rules in table.items() if role not in stop_rules.PLACES}
    assert any(first_rule(table, rule.example, cells)[1] is rule for cells in COLUMNS)
    meanings = set(re.findall(r"\w+", f"{rule.says} {rule.may.replace(ANY, '')}"))
    assert meanings <= {*WORDS, *UNITS, "number_of"}
    assert all(hasattr(Values, f"are_{kind}") for kind in re.findall(r"\w+", rule.cells))


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("word", ["zorp", "never"])
def test_a_further_word_never_leaves_a_column_deciding_in_silence(table, word):
    """Only coordinates are known by their cells, and a stop's type by the word "depot" among them."""
    for rule in (rule for role in table.keys() - HARMLESS - REFUSED - set(stop_rules.PLACES) for rule in table[role]):
        for cells in (cells for cells in COLUMNS if first_rule(table, rule.example, cells)[1] is rule):
            role, other = first_rule(table, f"{word} {rule.example}", cells)
            if other and not other.is_doubtful and role not in HARMLESS | REFUSED:
                assert "never" in re.findall(r"(?<!!)\b\w+", f"{other.says} {other.may}") or "Depot" in cells, rule
