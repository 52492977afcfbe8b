"""Which column holds what, by the names that people give them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple

from emvrp._errors import InputError
from emvrp.io._grid import Row, as_text
from emvrp.io._numbers import DISTANCE_UNITS, LOAD_UNITS

_USUAL = {
    "name": "name|stop|stop name|customer|customer name|client|label|title|site|place|location|city|store|shop|"
    "nom|nombre|nome|naam|kunde|名前|名称|配送先",
    "id": "id|stop id|customer id|cust no|node|node id|no|nr|number|code|ref|#|番号",
    "type": "type|kind|role",
    "x": "x|x coord|xcoord|x coordinate|coord x|pos x|x pos|easting",
    "y": "y|y coord|ycoord|y coordinate|coord y|pos y|y pos|northing",
    "lat": "lat|latitude|breite|breitengrad|latitud|latitudine|緯度",
    "lon": "lon|lng|long|longitude|lange|langengrad|longitud|longitudine|経度",
    "demand": "demand|demands|weight|load|delivery|deliveries|drop|drop off|dropoff|quantity|qty|mass|kg|"
    "gewicht|menge|poids|peso|demande|demanda|需要|需要量|重量",
    "pickup": "pickup|pickups|pick up|collect|collection|returns|backhaul|abholung|集荷",
}
_ROLES = {name: role for role, names in _USUAL.items() for name in names.split("|")}
# Failing a usual name, a header that holds one of these words.
_WORDS = {
    "pickup": {"pickup", "pickups", "pick", "collect", "collection"},
    "lat": {"lat", "latitude"},
    "lon": {"lon", "lng", "longitude"},
    "demand": {"demand", "weight", "kg", "kilos", "quantity", "qty"},
    "name": {"name"},
}
_NOT_A_LOAD = {"date", "time", "address", "vehicle", "max", "limit", "unit", "day", "note", "notes"}
_RULES = re.compile(
    r"\b(time ?windows?|tw|window|ready time|due( date| time)?|deadline|earliest|latest|opens?|opening|closes?|closing|"
    r"capacity|skills?|vehicle type|max|deliver (by|before|after))\b"
)


class Header(NamedTuple):
    words: str
    unit: str


def normalise(cell: object) -> Header:
    text = unicodedata.normalize("NFKD", as_text(cell)[:200])
    text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f\ufeff\u200b]", "", text))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold()
    bracketed = re.findall(r"[(\[]\s*(?:in )?([^)\]]*?)\s*[)\]]", text)
    words = re.findall(r"[^\W_]+|^#$", re.sub(r"[(\[][^)\]]*[)\]]", " ", text))
    units = LOAD_UNITS | DISTANCE_UNITS
    if len(words) > 1 and words[-1] in (*units, "deg", "degrees", "dd"):
        bracketed.append(words.pop())
        words = words[:-1] if len(words) > 1 and words[-1] == "in" else words
    unit = next((units[name] for name in bracketed if name in units), "kg" if words == ["kg"] else "")
    return Header(" ".join(words), unit)


def candidates(row: Row, named: Mapping[str, str], ignored: Collection[str] = ()) -> dict[str, list[int]]:
    """The columns that could have each role. `named` gives the header of some roles."""
    headers = [normalise(cell) for cell in row]
    found: dict[str, list[int]] = {}
    for role, name in named.items():
        exact = [at for at, cell in enumerate(row) if as_text(cell) == name.strip()]
        found[role] = exact or [at for at, header in enumerate(headers) if header.words == normalise(name).words != ""]
    skipped = {normalise(name).words for name in ignored}
    free = {at for at, header in enumerate(headers) if header.words not in skipped}.difference(*found.values())
    for at in sorted(free):
        role = _ROLES.get(headers[at].words, "")
        if role and role not in named:
            found.setdefault(role, []).append(at)
            free.remove(at)
    for role, words in _WORDS.items():
        for at in [] if role in found else sorted(free):
            own = {*headers[at].words.split(), headers[at].unit}
            is_place = role == "pickup" and own & (_WORDS["lat"] | _WORDS["lon"])
            if own & words and not own & _NOT_A_LOAD and not is_place and len(own) <= 5:
                found.setdefault(role, []).append(at)
                free.remove(at)
    found["rule"] = [at for at in sorted(free) if _RULES.search(headers[at].words)]
    return {role: columns for role, columns in found.items() if columns}


def fitness(roles: Collection[str], needs_coordinates: bool) -> float:
    """At least 1 if a row with these roles can be the header."""
    placed = {"x", "y"} <= set(roles) or {"lat", "lon"} <= set(roles)
    return (1 if placed or (not needs_coordinates and set(roles) - {"rule", "type"}) else 0) + len(roles) / 100


def choose(row: Row, named: Mapping[str, str], ignored: Collection[str]) -> dict[str, int]:
    """One column for each role that the header has."""
    found = candidates(row, named, ignored)

    def listed(columns: list[int]) -> str:
        return " and ".join(repr(as_text(row[at])) for at in columns)

    for role, name in named.items():
        if role not in found:
            raise InputError(
                f"there is no column {name!r} for --{role}-column; there are {listed(list(range(len(row))))}"
            )
    if "rule" in found:
        raise InputError(
            f"the column {listed(found['rule'])} looks like a rule, such as a time window, that emvrp does not "
            "read from a table: remove it, or pass over it with --ignore-columns"
        )
    planar, spherical = {"x", "y"}, {"lat", "lon"}
    if planar | spherical <= found.keys() and not named.keys() & (planar | spherical):
        raise InputError("there are both x, y and latitude, longitude: choose with --x-column or --lat-column")
    for role in spherical if named.keys() & planar or not spherical <= found.keys() else planar:
        if (planar if role in spherical else spherical) <= found.keys():
            found.pop(role, None)
    for role, columns in found.items():
        if len(columns) > 1 and role not in ("name", "id", "type"):
            raise InputError(f"the columns {listed(columns)} could each be the {role}: choose with --{role}-column")
    if "name" in found:
        found["name"].sort(key=lambda at: "name" not in normalise(row[at]).words)
    return {role: columns[0] for role, columns in found.items()}
