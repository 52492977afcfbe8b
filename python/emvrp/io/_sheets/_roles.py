"""Which column of a table of stops holds what. Each role weighs a header's words, its unit and the values below."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from emvrp._errors import InputError
from emvrp.io import _units
from emvrp.io._grid import as_text
from emvrp.io._notes import quoted
from emvrp.io._sheets._headers import Header
from emvrp.io._sheets._table import Table
from emvrp.io._sheets._values import Values

Roles = dict[str, list[int]]  # each role's columns, the likeliest first

BULK = ("pallet", "cage", "box", "volume")
JOB_WORDS = re.compile(r"(?i)(deliver(y|ies)?|drop( ?-?off)?)|(pick ?-?up|collect(ion)?|return)")
_TIE = 0.5  # columns whose scores are closer than this could each be meant
_STRANGE = 0.6  # what unknown words cost, so that 'Weight' beats 'Weight last year'
_NO_AMOUNT = ("money", "time", "date", "window", "code", "address", "contact", "note", "limit", "capacity", "skip")
_NO_VISIT = ("money", "record", "travel", "contact", "code", "skip", "shift")


def _doubted(score: float, own: Header) -> float:
    return 0 if own.strange > 4 else score - _STRANGE * bool(own.strange)


def _degrees(role: str, other: str) -> Callable[[Header, Values], float]:
    def score(own: Header, values: Values) -> float:
        if not own.has(role) or own.has(other, "name", "note"):
            return 0
        return _doubted(3, own) if values.are_degrees or (not own.strange and len(own.words) == 1) else 0

    return score


def _axis(role: str, other: str) -> Callable[[Header, Values], float]:
    def score(own: Header, values: Values) -> float:
        if not own.has(role) or own.has(other):
            return 0
        return 3 if own.only(role, "point", "metres", "globe") else _doubted(2, own) * values.are_numbers

    return score


def _place(own: Header, values: Values) -> float:
    is_named = own.has("point", "site", "lat", "x")
    return _doubted(3, own) if is_named and values.are_points else 0


def weighs(own: Header, values: Values) -> bool:
    return own.has("weight") or bool(own.unit(_units.LOADS) or values.unit(_units.LOADS))


def is_bulk(own: Header) -> bool:
    return own.has(*BULK) or own.unit(_units.VOLUMES) != ""


def _amount(own: Header, values: Values, moves: bool) -> float:
    """A weight beats a bare 'Delivery', and that a count. A sure header stands even over bad values, to be refused."""
    is_weight = weighs(own, values)
    if own.has(*_NO_AMOUNT, "vehicle", "each", "kind", "service") or (own.has("number", "order") and not is_weight):
        return 0
    score: float = (
        3 if is_weight or own.has("demand") else 2 if moves else 1 if own.has("count") and not is_bulk(own) else 0
    )
    if is_bulk(own) and not is_weight:
        score = min(score, 1.4)
    if score and values.sample and not values.are_numbers:
        is_sure = not own.strange and (score == 3 or own.has("pickup")) and not values.hint_at_times
        return (score - 1) * is_sure
    return score and _doubted(score, own)


def _demand(own: Header, values: Values) -> float:
    return 0 if own.has("pickup") else _amount(own, values, own.has("deliver"))


def _pickup(own: Header, values: Values) -> float:
    return _amount(own, values, True) if own.has("pickup") and not own.has("deliver") else 0


def _kind(own: Header, values: Values) -> float:
    if own.has("vehicle") or (values.are_numbers and not own.has("depot")):
        return 0
    if own.has("depot"):
        return float(values.are_marks)
    says_job = own.has("pickup", "deliver", "order", "service") or own.words in (("action",), ("task",), ("activity",))
    return float(own.has("kind") or (says_job and values.mostly(lambda cell: JOB_WORDS.fullmatch(as_text(cell)))))


def _service(own: Header, values: Values) -> float:
    if own.has(*_NO_VISIT, "date", "window", "earliest", "latest", "start", "end", "limit", "kind"):
        return 0
    short_unit = (own.unit(_units.TIMES) or values.unit(_units.TIMES)) in ("min", "s")
    timed = own.has("time", "duration") or short_unit
    if own.has("service") or (timed and own.has("party", "site") and not values.are_times) or own.has("duration"):
        fits = values.are_numbers or values.are_durations or (timed and own.has("service"))
        return _doubted(2 + own.has("service"), own) * (fits and not values.are_windows)
    return _doubted(2, own) * (short_unit and (values.are_numbers or values.are_durations))


def _end(strong: str, weak: str, others: tuple[str, str]) -> Callable[[Header, Values], float]:
    def score(own: Header, values: Values) -> float:
        if not own.has(strong, weak) or own.has(*_NO_VISIT, others[0]) or (own.has(others[1]) and not own.has(strong)):
            return 0
        if (
            values.are_dates
            or (values.are_marks and not values.are_numbers)
            or (values.are_windows and own.has("time"))
        ):
            return 0
        is_sure = not own.strange and (own.has(strong) or own.has("time", "window", "deliver", "visit"))
        is_sure = is_sure and not own.has("weight", "count", "address", "note", "name") and "amount" not in own.words
        timed = values.hint_at_times or values.are_ranges or (values.are_numbers and not values.unit(_units.MONEY))
        return float(values.are_times or (is_sure and (timed or values.is_empty or own.has("time", "window"))))

    return score


def _window(own: Header, values: Values) -> float:
    if own.has(*_NO_VISIT, "note") or values.are_dates:
        return 0
    is_sure = (own.has("window") and own.has("time", "deliver", "visit")) or (
        own.has("time") and own.has("deliver", "visit")
    )
    if is_sure and not own.strange and not own.has("number"):
        return 1
    is_likely = own.has("window", "time", "deliver", "visit", "pickup", "earliest") and not own.has("order", "number")
    return float(values.are_windows or (is_likely and (values.hint_at_times or values.are_ranges)))


def _volume(own: Header, values: Values) -> float:
    fits = is_bulk(own) or values.unit(_units.VOLUMES)
    return float(bool(fits) and not weighs(own, values) and not own.has(*_NO_AMOUNT, "each", "kind", "vehicle"))


def _skip(own: Header, values: Values) -> float:
    is_other = own.has("time", "window", "note", "latest") or "late" in own.words or "lateness" in own.words
    is_cost = own.has("money") or "penalty" in own.words or "prize" in own.words
    fits = values.are_numbers or (own.has("money") and not values.are_marks)
    return _doubted(3, own) * (own.has("skip") and is_cost and fits and not is_other)


def _skills(own: Header, values: Values) -> float:
    is_sure = own.has("skill") or (own.has("vehicle") and own.has("kind", "needs"))
    return float((is_sure and not values.are_marks) or (own.has("skill") and values.are_numbers))


def _rule(own: Header, values: Values) -> float:
    """One that is not modelled."""
    return float(own.has("limit", "capacity", "unmodelled") and not own.has("money", "note") and not values.is_empty)


def _id(own: Header, values: Values) -> float:
    if own.has("code", "number") and not own.has("contact", "address", "vehicle", "depot", "count", *BULK):
        return 3 - (own.strange > 0) - (values.variety < 0.8)
    is_index = not own.text or own.words in (("index",), ("unnamed", "0"), ("node",), ("fid",))
    return float((is_index or (own.only("order") and own.has("order"))) and values.variety >= 0.8)


def _name(own: Header, values: Values) -> float:
    if own.has("code", "number", "kind", "note", "time", "date", "money", "vehicle"):
        return 0
    if own.has("name"):
        score = 2.0 if own.has("contact", "address") else 5.0 - 2 * bool(own.strange)
    elif own.has("party", "site", "depot") and own.only("party", "site", "depot", "deliver"):
        score = 4.0 if own.has("party") else 3.5 if own.has("site") else 1.5
    else:
        score = 2.5 * (own.has("city") and not own.strange) or 2.2 * (own.has("address") and not own.has("contact"))
    if own.has("city") and values.variety < 1:
        score = min(score, 2.1)
    return score if tells_apart(values) else score / 10


def tells_apart(values: Values) -> bool:
    return values.variety > 0.5


class _Role(NamedTuple):
    score: Callable[[Header, Values], float]
    single: bool = False  # two likely columns are then a tie


# A column has the first role that takes it.
_ROLES = {
    "place": _Role(_place, single=True),
    "lat": _Role(_degrees("lat", "lon"), single=True),
    "lon": _Role(_degrees("lon", "lat"), single=True),
    "x": _Role(_axis("x", "y"), single=True),
    "y": _Role(_axis("y", "x"), single=True),
    "kind": _Role(_kind),
    "unit": _Role(lambda own, values: float(own.has("each", "count", "weight") and values.are_load_units)),
    "demand": _Role(_demand, single=True),
    "pickup": _Role(_pickup, single=True),
    "earliest": _Role(_end("earliest", "start", ("latest", "end"))),
    "latest": _Role(_end("latest", "end", ("earliest", "start"))),
    "service": _Role(_service),
    "window": _Role(_window),
    "skip": _Role(_skip, single=True),
    "volume": _Role(_volume),
    "skills": _Role(_skills),
    "rule": _Role(_rule),
    "id": _Role(_id),
    "name": _Role(_name),
}
PLACES = ("place", "lat", "lon", "x", "y")
WINDOWS = ("window", "earliest", "latest")
NAMED_ROLES = (
    "name",
    *PLACES,
    "demand",
    "pickup",
    *WINDOWS,
    "service",
    "volume",
    "skills",
    "skip",
)


def columns_called(table: Table, name: str) -> list[int]:
    exact = [at for at, own in enumerate(table.headers) if own.text == name.strip()]
    return exact or [at for at, own in enumerate(table.headers) if own.is_called(name)]


def candidates(
    table: Table, named: Mapping[str, str], ignored: Collection[str], wanted: Collection[str] = _ROLES
) -> Roles:
    """`named` gives the header of some roles. A role with one column has several here only if they tie."""
    found = {role: columns_called(table, name) for role, name in named.items()}
    taken = {at for columns in found.values() for at in columns}
    taken |= {at for name in ignored for at in columns_called(table, name)}
    for role, (score, single) in _ROLES.items():
        if role in named or role not in wanted:
            continue
        scores = {at: score(own, table.values(at)) for at, own in enumerate(table.headers) if at not in taken}
        least = max(scores.values(), default=0) - _TIE if single else 0
        found[role] = sorted((at for at in scores if scores[at] > max(0, least)), key=lambda at: -scores[at])
        taken.update(found[role])
    return {role: columns for role, columns in found.items() if columns}


def place_roles(roles: Roles) -> list[tuple[str, ...]]:
    """The ways in which the table gives its places."""
    return [way for way in (("lat", "lon"), ("x", "y"), ("place",)) if all(role in roles for role in way)]


def choose(table: Table, named: Mapping[str, str], ignored: Collection[str]) -> Roles:
    """Refuses what is still in doubt."""
    found = candidates(table, named, ignored)

    def titles(columns: Collection[int]) -> str:
        return quoted((table.headers[at].text for at in columns), 30)

    for role, name in named.items():
        if role not in found:
            raise InputError(
                f"there is no column {name!r} for --{role}-column; there are {titles(range(len(table.headers)))}"
            )
    if "rule" in found:
        raise InputError(
            f"the column {titles(found['rule'])} looks like a rule that emvrp does not model for a stop. A vehicle's "
            "limits go in --fleet, and a stop's needs in a column 'Skills'. To plan without it, use --ignore-columns"
        )
    ways = [way for way in place_roles(found) if named.keys() & set(way)] or place_roles(found)
    if ways[:2] == [("lat", "lon"), ("x", "y")]:
        raise InputError("there are both x, y and latitude, longitude: choose with --x-column or --lat-column")
    found = {role: columns for role, columns in found.items() if role not in PLACES or (ways and role in ways[0])}
    for role, columns in found.items():
        if _ROLES[role].single and len(columns) > 1:
            if role in PLACES and any(table.headers[at].has("pickup", "origin") for at in columns):
                raise InputError(
                    f"the columns {titles(columns)} pair pickups with deliveries, which emvrp does not model. "
                    "If all goods start at the depot, pass over the pickups' places with --ignore-columns"
                )
            raise InputError(f"the columns {titles(columns)} could each be the {role}: choose with --{role}-column")
    return found
