"""Warns of what the reader has not understood. A column without a use is judged by its cells, whatever its title."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

from emvrp._read.cells.grid import as_text, folded
from emvrp._read.notes import Notes, listed, quoted
from emvrp._read.sheets.headers import Header, parse_header
from emvrp._read.sheets.role_sheet import RoleSheet
from emvrp._read.sheets.stop_rules import NAMED_ROLES
from emvrp._read.sheets.values import Values

# A column with one of these roles may still hold a rule that goes unheeded. The other roles are used or harmless.
_JUDGED_ROLES = ("", "kind", "status", "vehicle", "depot", "volume", "pickup_volume", "skill")
# Under a title with one of these meanings, even free text could be a rule.
_RULE_MEANINGS = (
    *("needs", "skill", "gear", "vehicle", "driver", "assigned", "pickup", "action", "count", "zone", "origin"),
    *("time", "window", "service", "travel", "never", "profile"),
)
_REASONS_BY_ROLE = {
    **dict.fromkeys(("volume", "pickup_volume"), "is a volume that no vehicle limits"),
    "vehicle": "names no vehicle of the fleet",
    "depot": "names depots, though there is only one",
}
_SHARES_NAMES = "has names from the sheet of vehicles"
_MAX_COLUMNS_NAMED = 40

_TIME_IN_WORDS = re.compile(
    r"(?i)\b(before|after|by|until|from|between) \d\d?([:.]\d\d| ?[ap]\.?m\b)|(?<![\d:/-])\b[012]?\d:[0-5]\d\b"
)
_FIGURES = re.compile(r"\d[\d.,]* ?[^\W\d]{1,8}|[\d.,]+ ?%|[-\d.,;|x\[\] ]*[;|x\]][-\d.,;|x\[\] ]*")  # "5 шт", "[1, 2]"


def warn(sheet: RoleSheet, kind: str, depots: Collection[int], other_labels: Collection[str], notes: Notes) -> None:
    """Give one warning for all suspect columns. ``other_labels`` are the names and skills on the other sheet."""
    for col in sorted(sheet.doubted & sheet.used):
        _warn_of_guess(sheet, col, kind, notes)
    if new := sheet.filled(sorted(sheet.unmapped - sheet.used)):
        notes.doubt(
            f"the column map does not cover the {kind}' {sheet.titles(new, _MAX_COLUMNS_NAMED)}, so the plan takes no "
            'account of that: give it a role there, or "ignore"'
        )
    labels = set(map(folded, other_labels))
    for col in sheet.others(sheet.ignored | sheet.confirmed | sheet.unmapped | sheet.used):
        if _is_judged(sheet, col):
            values = Values(_without_rows(sheet.columns[col], depots))
            if reason := _suspicion(sheet.headers[col], sheet.values(col) if values.is_empty else values, labels):
                sheet.suspects[col] = _REASONS_BY_ROLE.get(sheet.role_of(col), reason)
        elif sheet.role_of(col) in ("ignore", "note") and _names_any(sheet.values(col), labels):
            sheet.suspects[col] = _SHARES_NAMES
    if sheet.suspects:
        notes.doubt(_warning(sheet, kind))


def _is_judged(sheet: RoleSheet, col: int) -> bool:
    """A harmless title excuses a column. If it has unknown words, how far it does depends on the known ones."""
    role, header = sheet.role_of(col), sheet.headers[col]
    if role not in ("ignore", "note", "label"):
        return role in _JUDGED_ROLES or col in sheet.doubted
    if role == "note" or (header.unknown and header.has("address", "postal", "city", "contact", "driver")):
        return sheet.values(col).are_numbers  # Such as "Floor surcharge".
    return bool(header.unknown) and not header.has("payment", "record")


def _warn_of_guess(sheet: RoleSheet, col: int, kind: str, notes: Notes) -> None:
    role, unknown = sheet.role_of(col), sheet.headers[col].unknown
    flag = f"--{role}-column" if kind == "stops" and role in NAMED_ROLES else "--columns"
    cause = f"{quoted(unknown)} in its title is not understood" if unknown else "its title does not say so"
    notes.doubt(
        f"the column {sheet.title(col)} is taken as the {kind}' {role.replace('_', ' ')}, though {cause}: "
        f"{flag} confirms that, and --ignore-columns passes over it"
    )


def _warning(sheet: RoleSheet, kind: str) -> str:
    reasons = [f"{_name(sheet, col)} {reason}" for col, reason in sheet.suspects.items()]
    return (
        f"the plan takes no account of these columns of the {kind}, which could be rules: "
        f"{listed(reasons, _MAX_COLUMNS_NAMED)}. Give a column its role with --save-columns and --columns, choose rows "
        f"by it with {'--fleet-where' if kind == 'vehicles' else '--where'}, or pass over it with --ignore-columns"
    )


def _name(sheet: RoleSheet, col: int) -> str:
    return sheet.title(col) if sheet.headers[col].text else f"the untitled column {col + 1}"


def _without_rows(cells: Sequence[Any], rows: Collection[int]) -> Sequence[Any]:
    rest = list(cells)
    for row in sorted(rows, reverse=True):
        del rest[row]
    return rest


def _suspicion(header: Header, values: Values, labels: set[str]) -> str:
    """Say why a column could be a rule, or return "" if it looks like addresses, ids, phone numbers or notes."""
    if values.are_empty:
        return "holds only errors or uncalculated formulas"
    if not values.are_in_use:
        return ""
    if values.are_yes_no:
        return "says yes or no"
    if values.are_dates:
        return "" if values.are_constant else "has several days"
    if values.are_timelike or values.are_durations or values.are_unix_times:
        return "holds times"
    if values.are_points:
        return "holds places"
    if values.are_codes:
        return ""
    if values.are_numbers or values.are_ranges or values.mostly(lambda cell: _FIGURES.fullmatch(as_text(cell))):
        return "holds amounts"
    if _names_any(values, labels):
        return _SHARES_NAMES
    are_weekdays = values.mostly(lambda cell: parse_header(cell).has("weekday"))
    if not values.are_constant and (values.are_few_words or values.are_statuses or are_weekdays):
        return "has a few different words"
    return "has a title that suggests one" if header.has(*_RULE_MEANINGS) else ""


def _names_any(values: Values, labels: set[str]) -> bool:
    words = (word for cell in values.sample for word in re.split("[,;|/]", as_text(cell)))
    return not values.are_numbers and any(folded(word) in labels for word in words)


def warn_of_times_in_notes(sheet: RoleSheet, name: Callable[[int], str], notes: Notes) -> None:
    """Notes are harmless, unless they ask for a time. ``name`` names a row."""
    for col in sheet.with_role("note") + sheet.without_a_role():
        if col in sheet.suspects or col in sheet.used or sheet.values(col).are_numbers:
            continue
        texts = sheet.texts(col)
        if timed := set(filter(_TIME_IN_WORDS.search, set(texts))):
            names = (name(row) for row, text in enumerate(texts) if text in timed)
            notes.doubt(
                f"the column {sheet.title(col)} mentions a time for {listed(names)}, which is not kept to: "
                "put it in a column 'Time window'"
            )
