"""The column map: a TOML file that states the role and the unit of each column, so that nothing need be guessed."""

from __future__ import annotations

import json
import sys
import textwrap
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from emvrp import _atomic
from emvrp._errors import InputError
from emvrp._read.cells.grid import folded
from emvrp._read.cells.text import FilePath, decode, naming, read_bytes
from emvrp._read.notes import listed, quoted
from emvrp._read.sheets import fleet_rules, stop_rules
from emvrp._read.sheets.headers import Header, parse_header
from emvrp._read.sheets.role_sheet import RoleSheet
from emvrp._read.sheets.sheet import Roles, Sheet

FORMAT, FORMAT_VERSION = "emvrp-columns", 1


class Entry(NamedTuple):
    role: str
    unit: str = ""


Entries = Mapping[str, Entry]  # by title
ColumnMap = Mapping[str, Entries]  # by the kind of sheet

_REFUSED = ("unmodelled", "paired", "latest_start")
_STOP_ROLES = [
    *(role for role in stop_rules.RULES if role not in (*_REFUSED, "assigned")),
    *("skill", "label", "route", "sequence", "route_vehicle", "empty"),
]
_FLEET_ROLES = [*(role for role in fleet_rules.RULES if role not in _REFUSED), "label", "empty"]
ROLES = {"stops": _STOP_ROLES, "depots": _STOP_ROLES, "vehicles": _FLEET_ROLES}
_OPTIONAL = ("ignore", "empty", "note", "label", "id", "route", "sequence", "route_vehicle")  # No plan depends on them.

# The meanings that the words of a unit may have, for each group of roles. A volume may count packages.
_UNIT_MEANINGS = {
    "demand pickup weight capacity payload gross": "mass_unit",
    "demand pickup volume pickup_volume": "volume_unit volume pallet cage box",
    "x y start_x start_y end_x end_y max_distance": "length_unit",
    "place start_place end_place": "lat lon x y",
    "window earliest latest service shift shift_start shift_end max_duration": "time_unit",
    "skip price fixed_cost": "currency",
    "fuel_empty fuel_full max_energy": "energy_unit",
    "charge reserve": "energy_unit percent",
    "recuperation efficiency": "percent",
    "speed": "speed length_unit time_unit",
}
_PREAMBLE = f"""\
# The role of each column, for emvrp's --columns. A column that is not listed here draws a warning.
# Write "Title" = "role", or "Title" = {{ role = "demand", unit = "kg" }}. The role "ignore" passes a column over.
format = "{FORMAT}"
format_version = {FORMAT_VERSION}
"""


def load(path: FilePath) -> ColumnMap:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    with naming(path):
        try:
            document = tomllib.loads(decode(read_bytes(path), None))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"this is no column map in TOML, as --save-columns writes: {error}") from None
        stated = document.pop("format", FORMAT), document.pop("format_version", FORMAT_VERSION)
        if stated != (FORMAT, FORMAT_VERSION):
            raise InputError(f"it is {stated[0]!r} {stated[1]!r}, but this emvrp reads {FORMAT!r} {FORMAT_VERSION}")
        for kind, table in document.items():
            if kind not in ROLES or not isinstance(table, dict):
                raise InputError(f"{kind!r} is not under one of the headings {listed(f'[{name}]' for name in ROLES)}")
        if not document:
            raise InputError("the column map is empty")
        return {
            kind: {title: _entry(kind, title, value) for title, value in table.items()}
            for kind, table in document.items()
        }


def _entry(kind: str, title: str, value: Any) -> Entry:
    fields = value if isinstance(value, dict) else {"role": value}
    if not {"role"} <= fields.keys() <= {"role", "unit"} or not all(isinstance(text, str) for text in fields.values()):
        raise InputError(f'{title!r} needs a role in quotation marks, or {{ role = "demand", unit = "kg" }}')
    entry = Entry(**fields)
    if entry.role not in ROLES[kind]:
        raise InputError(f"{title!r} has the role {entry.role!r}, but those of {kind} are {', '.join(ROLES[kind])}")
    if entry.unit and not _is_unit_of(entry.role, entry.unit):
        raise InputError(f"{title!r} has the unit {entry.unit!r}, which is unknown or does not fit a {entry.role}")
    return entry


def _is_unit_of(role: str, unit: str) -> bool:
    allowed = {name for roles, names in _UNIT_MEANINGS.items() if role in roles.split() for name in names.split()}
    words = parse_header(unit)
    return bool(words.terms) and not words.unknown and all(senses & allowed for _, senses in words.terms)


def _titles(sheet: Sheet) -> Iterator[str]:
    """The title of each of the sheet's own columns. The second "Note" is called "Note #2"."""
    seen: Counter[str] = Counter()
    for header in sheet.headers[: sheet.own_width]:
        seen[folded(header.text)] += 1
        count = seen[folded(header.text)]
        yield header.text if count == 1 else f"{header.text} #{count}"


def share_found(entries: Entries, sheet: Sheet) -> float:
    """The share of the map's titles that a row has. A second row of the header may yet add their units."""
    found = {header.words for header in sheet.headers if header.text}
    wanted = [parse_header(title).words for title in entries if entries[title].role not in ("ignore", "empty")]
    return sum(words in found for words in wanted) / max(1, len(wanted))


def apply(entries: Entries, sheet: RoleSheet, named: Roles) -> None:
    """Give the columns their roles and units. The ``named`` roles and the ignored columns win over the map."""
    by_title = {folded(title): entry for title, entry in entries.items()}
    sheet.roles, sheet.headers = dict(named), list(sheet.headers)
    for col, title in enumerate(_titles(sheet)):
        role, unit = by_title.get(folded(title), Entry("empty"))
        if col in sheet.ignored or col in sheet.confirmed:
            continue
        if role == "empty":
            sheet.unmapped.add(col)
        elif role == "ignore" or role in named:
            sheet.ignored.add(col)
        else:
            sheet.roles.setdefault(role, []).append(col)
            sheet.confirmed.add(col)
            if unit:
                sheet.headers[col] = _with_unit(sheet.headers[col], parse_header(unit))


def _with_unit(header: Header, unit: Header) -> Header:
    """The stated unit takes the place of any in the title, and its words come first."""
    return header._replace(
        meanings=unit.meanings + header.meanings,
        terms=unit.terms + header.terms,
        senses=unit.senses | header.senses,
        units=unit.units,
    )


def require_columns(entries: Entries, sheet: RoleSheet, named: Collection[str]) -> None:
    titles = set(map(folded, _titles(sheet)))
    needed = [title for title, entry in entries.items() if entry.role not in (*_OPTIONAL, *named)]
    if missing := [title for title in needed if folded(title) not in titles]:
        new = f", and it has the new {sheet.titles(sorted(sheet.unmapped))}" if sheet.filled(sheet.unmapped) else ""
        raise InputError(f"the sheet lacks {quoted(missing)}, which --columns needs{new}: change the column map")


def save(path: FilePath, sheets: Mapping[str, RoleSheet], given: ColumnMap) -> None:
    """Save the roles of these sheets. What a ``given`` map says of other sheets and columns is kept."""
    parts = [_PREAMBLE]
    for kind in (kind for kind in ROLES if kind in sheets or kind in given):
        titles = enumerate(_titles(sheets[kind])) if kind in sheets else ()
        values = {title: _value(sheets[kind], col, kind) for col, title in titles}
        present = set(map(folded, values))
        values |= {title: _text(entry) for title, entry in given.get(kind, {}).items() if folded(title) not in present}
        lines = [f"{_string(title)} = {value}" for title, value in values.items()]
        roles = textwrap.wrap(f"The roles: {', '.join(ROLES[kind])}.", 118, initial_indent="# ", subsequent_indent="# ")
        parts.append("\n".join([f"[{kind}]", *(roles if kind != "depots" else []), *lines, ""]))
    _atomic.save(path, "\n".join(parts).encode(errors="replace"))


def _value(sheet: RoleSheet, col: int, kind: str) -> str:
    """What stands after a title's equals sign, with a comment if the user should look at it."""
    role, header = "ignore" if col in sheet.ignored else sheet.role_of(col), sheet.headers[col]
    if role == "vehicle" and col not in {*sheet.units, *sheet.confirmed} and not sheet.values(col).is_empty:
        role = ""  # It names no vehicle, so with this role confirmed its cells would be refused.
    if role in _REFUSED and sheet.values(col).are_in_use:
        return '"unmodelled"  # This looks like a rule that emvrp does not model. Write "ignore" to plan without it.'
    if role not in ROLES[kind]:
        if sheet.values(col).is_empty:
            return '"empty"  # It draws a warning once it holds anything.'
        if col in sheet.unmapped:
            return '"ignore"  # Check this: it is new.'
        return '"ignore"' + (f"  # Check this: it {sheet.suspects[col]}." if col in sheet.suspects else "")
    # A compound unit such as l/km stays with its title. So does the "hours" of "Opening hours".
    has_one_unit = len(header.units) == 1 and not sheet.values(col).are_timelike
    unit = sheet.units.get(col) or (header.units[0] if has_one_unit else "")
    comment = "  # Check this: its title is not understood." if col in sheet.doubted else ""
    return _text(Entry(role, unit if _is_unit_of(role, unit) else "")) + comment


def _text(entry: Entry) -> str:
    return f'{{ role = "{entry.role}", unit = {_string(entry.unit)} }}' if entry.unit else f'"{entry.role}"'


def _string(text: str) -> str:
    """A JSON string is a basic string of TOML too, except that TOML also escapes the character DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
