"""TSPLIB and VRPLIB instances."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError, LimitError
from emvrp.io._text import MOST_MATRIX_ROWS, MOST_ROWS

_KEY_LINE = re.compile(r"^[ \t]*(?!(?:inf|infinity|nan)\b)([A-Za-z_#][^\n]*)", re.MULTILINE | re.IGNORECASE)
_KEY_AND_VALUE = re.compile(r"([A-Za-z_][A-Za-z0-9_]*)\s*[:=]?\s*(.*)")
_SIGNATURE = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*[:= \t]\s*\d|(NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION|EDGE_WEIGHT_TYPE)",
    re.MULTILINE | re.IGNORECASE,
)

_METRICS = {name: name.lower() for name in ("EUC_2D", "CEIL_2D", "FLOOR_2D", "ATT", "GEO")} | {"EXACT_2D": "euclidean"}
_TYPES = {"TSP", "ATSP", "CVRP", "ACVRP", "DCVRP", "VRP", "OVRP", "VRPSPD", "MLP", "TRP", "EMVRP"}
_LIMITS = {
    "CAPACITY": "capacity",
    "VEHICLES": "vehicles",
    "SALESMEN": "vehicles",
    "DISTANCE": "max_distance",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "SERVICE_TIME": "service_distance",
    "VEHICLE_WEIGHT": "vehicle_weight",
}
_SECTIONS = {"NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "LINEHAUL", "BACKHAUL", "PICKUP", "DEPOT"}
# An unknown key is taken as a description, unless its name says that it is a rule.
_RULE_WORDS = re.compile(
    r"TIME_WINDOW|DURATION|(^|_)(MAX|MIN|MAXIMUM|MINIMUM|LIMIT|FIXED|COST|CAPACITY|SCALE|RISK|DRAFT|ENERGY|"
    r"STATIONS|DEPOTS|SATELLITES|RELOADS?|PERIODS|GROUPS|SETS|PRECEDENCE|DEMAND_DIMENSION|SPEED|DEADLINE)($|_)"
)
# The triangle that each layout fills row by row: (is it the upper one, does it hold the diagonal).
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


def is_tsplib(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 100_000) is not None


@dataclass
class Field:
    """A key and its value, or a section and its body."""

    name: str
    line: int
    text: str

    def fault(self, message: str, offset: int = 0) -> InputError:
        return InputError(f"line {self.line + offset}: {self.name} {message}")

    @property
    def word(self) -> str:
        return (self.text.split() or [""])[0].upper()

    def number(self) -> float:
        try:
            return float(self.word)
        except ValueError:
            raise self.fault(f"must be a number, not {self.text[:40]!r}") from None

    def numbers(self) -> Floats:
        """Line breaks mean nothing. A slice at a time keeps a large matrix from becoming one list of strings."""
        chunks, start = [np.empty(0)], 0
        while start < len(self.text):
            gap = re.compile(r"\s|$").search(self.text, min(start + (1 << 20), len(self.text)))
            assert gap is not None
            words = self.text[start : gap.end()].split()
            try:
                chunks.append(np.array(words, dtype=np.float64))
            except ValueError:
                index = sum(map(len, chunks)) + next(i for i, word in enumerate(words) if not _is_number(word))
                word = words[index - sum(map(len, chunks))][:40]
                raise self.fault(f"holds {word!r}, which is not a number", self.offset_of(index)) from None
            start = gap.end()
        return np.concatenate(chunks)

    def offset_of(self, index: int) -> int:
        """How many lines below the section's name its number `index` is, or its last if it has fewer."""
        last = 0
        for offset, line in enumerate(self.text.split("\n")):
            words = len(line.split())
            last = offset if words else last
            index -= words
            if index < 0:
                break
        return last


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


@dataclass
class Document:
    keys: dict[str, Field] = field(default_factory=dict)
    sections: dict[str, Field] = field(default_factory=dict)


def parse(text: str) -> Document:
    document = Document()
    matches = [*_KEY_LINE.finditer(text), None]
    line, counted, section = 1, 0, None
    for match, following in zip(matches, matches[1:], strict=False):  # noqa: RUF007
        assert match is not None
        line += text.count("\n", counted, match.start())
        counted = match.start()
        body = text[match.end() : following.start() if following else len(text)]
        parts = _KEY_AND_VALUE.match(match[1])
        name, value = (parts[1].upper(), parts[2].strip()) if parts else ("#", "")
        if name == "EOF":
            if body.strip("\x1a\0 \t\n") or (following and _SIGNATURE.search(text, match.end())):
                raise InputError(f"line {line}: there is more data after EOF")
            break
        if name == "#":
            if section:
                section.text += body
            elif body.strip():
                raise InputError(f"line {line + 1}: numbers outside any section")
            continue
        is_section = name.endswith("_SECTION")
        entry = Field(name, line, value + body if is_section else value)
        if not is_section and body.strip() and (section or name != "COMMENT"):
            where = f"inside {section.name}" if section else "outside any section"
            raise InputError(f"line {line}: {match[1][:40]!r} is followed by numbers {where}")
        store, key = (document.sections, name.removesuffix("_SECTION")) if is_section else (document.keys, name)
        known = name in _LIMITS or name in ("DIMENSION", "TYPE", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT")
        if key in store and (is_section or (known and store[key].text != value)):
            raise entry.fault(f"is given twice (first on line {store[key].line})")
        store[key] = entry
        section = entry if is_section else None
    return document


def read_instance(text: str) -> dict[str, Any]:
    """The arguments of Problem that the file gives."""
    document = parse(text)
    keys, sections = document.keys, document.sections
    _refuse_unmodelled(document)
    size = _dimension(document)
    arguments: dict[str, Any] = {}
    listed = next((sections[name] for name in ("NODE_COORD", "DEMAND", "DISPLAY_DATA") if name in sections), None)
    ids = np.arange(1, size + 1)
    if listed is not None:
        ids = np.sort(_rows(listed, size, 1 if listed.name == "DEMAND_SECTION" else 2)[0])

    def by_id(name: str, width: int) -> Floats:
        own, values = _rows(sections[name], size, width)
        unknown = np.flatnonzero(~np.isin(own, ids))
        if unknown.size:
            offset = sections[name].offset_of(int(unknown[0]) * (width + 1))
            raise sections[name].fault(f"has node {own[unknown[0]]}, which the other sections lack", offset)
        return values[np.argsort(own)]

    kind = keys.get("EDGE_WEIGHT_TYPE")
    if "EDGE_WEIGHT" in sections:
        if kind and kind.word != "EXPLICIT":
            raise kind.fault(f"is {kind.word}, but the file also has an EDGE_WEIGHT_SECTION")
        arguments["distances"] = _matrix(sections["EDGE_WEIGHT"], keys.get("EDGE_WEIGHT_FORMAT"), size)
    elif kind is None:
        raise InputError("the file has no EDGE_WEIGHT_TYPE")
    elif kind.word not in _METRICS and kind.word != "EXPLICIT":
        raise kind.fault(f"{kind.word} is not supported; these are: {', '.join(_METRICS)}, EXPLICIT")
    elif kind.word == "EXPLICIT" or "NODE_COORD" not in sections:
        needed = "EDGE_WEIGHT_SECTION" if kind.word == "EXPLICIT" else "NODE_COORD_SECTION"
        raise kind.fault(f"is {kind.word}, but there is no {needed}: is the file cut short?")
    else:
        arguments["metric"] = _METRICS[kind.word]
    for name in ("DISPLAY_DATA", "NODE_COORD"):
        if name in sections:
            arguments["coords"] = by_id(name, 2)
    for argument, names in (("demands", ("DEMAND", "LINEHAUL")), ("pickups", ("PICKUP", "BACKHAUL"))):
        given = [name for name in names if name in sections]
        if len(given) > 1:
            raise sections[given[1]].fault(f"and {given[0]}_SECTION both give the {argument}")
        if given:
            arguments[argument] = by_id(given[0], 1)[:, 0]
    if "CAPACITY" in keys and not arguments.keys() & {"demands", "pickups"} and not re.search(r"(?im)^\s*EOF", text):
        raise keys["CAPACITY"].fault("is given, but no DEMAND_SECTION and no EOF: is the file cut short?")
    if "DEPOT" in sections:
        arguments["depot"] = _depot(sections["DEPOT"], ids)
    if "TYPE" in keys and keys["TYPE"].word == "OVRP":
        arguments["closed"] = False
    return arguments | {argument: keys[key].number() for key, argument in _LIMITS.items() if key in keys}


def _refuse_unmodelled(document: Document) -> None:
    for name, section in document.sections.items():
        if name not in _SECTIONS:
            rule = name.replace("_", " ").lower()
            raise section.fault(f"is a rule that emvrp does not model ({rule}), so the file is refused")
    kind = document.keys.get("TYPE")
    if kind and kind.word not in _TYPES:
        raise kind.fault(f"{kind.word} has rules that emvrp does not model; it reads {', '.join(sorted(_TYPES))}")
    for name, key in document.keys.items():
        if name not in _LIMITS and _RULE_WORDS.search(name):
            raise key.fault("is a rule that emvrp does not model, so the file is refused")
    for name in ("NODE_COORD_TYPE", "EDGE_WEIGHT_TYPE"):
        if name in document.keys and re.search("THREED|3D", document.keys[name].word):
            raise document.keys[name].fault(f"{document.keys[name].word} is not supported: points have two coordinates")


def _dimension(document: Document) -> int:
    if "DIMENSION" not in document.keys:
        raise InputError("the file has no DIMENSION")
    key = document.keys["DIMENSION"]
    size = key.number()
    most = MOST_MATRIX_ROWS if "EDGE_WEIGHT" in document.sections else MOST_ROWS
    if size > most:
        raise LimitError(f"line {key.line}: DIMENSION {key.word} is past the limit of {most}")
    if size < 1 or not size.is_integer():
        raise key.fault(f"must be a whole number above 0, not {key.word}")
    return int(size)


def _rows(section: Field, size: int, width: int) -> tuple[Ints, Floats]:
    """A section of (node id, values...) as ids and values."""
    numbers = section.numbers()
    widths = [len(line.split()) for line in section.text.split("\n")]
    if set(widths) - {0, width + 1} and widths.count(width + 1) * 2 >= size:
        offset = next(offset for offset, found in enumerate(widths) if found not in (0, width + 1))
        raise section.fault(f"needs {width + 1} numbers in a row, but this one has {widths[offset]}", offset)
    if len(numbers) != size * (width + 1):
        found = f"{len(numbers) / (width + 1):g} rows of {width + 1} numbers"
        raise section.fault(f"has {found}, but DIMENSION is {size}", section.offset_of(size * (width + 1)))
    table = numbers.reshape(size, width + 1)
    ids = table[:, 0]
    repeated = np.ones(size, bool)
    repeated[np.unique(ids, return_index=True)[1]] = False
    for bad, fault in (
        (~np.isfinite(table).all(axis=1), "a value that is not finite for node"),
        ((ids != np.rint(ids)) | (ids < 0) | (ids > 2**53), "the impossible node id"),
        (repeated, "a second row for node"),
    ):
        if bad.any():
            row = int(bad.argmax())
            raise section.fault(f"has {fault} {ids[row]:g}", section.offset_of(row * (width + 1)))
    return ids.astype(np.int64), table[:, 1:]


def _matrix(section: Field, layout: Field | None, size: int) -> Floats:
    if layout is None:
        raise section.fault("needs an EDGE_WEIGHT_FORMAT")
    if layout.word != "FULL_MATRIX" and layout.word not in _TRIANGLES:
        raise layout.fault(f"{layout.word} is not one of FULL_MATRIX, {', '.join(_TRIANGLES)}")
    numbers = section.numbers()
    upper, diagonal = _TRIANGLES.get(layout.word, (False, False))
    expected = size * size if layout.word == "FULL_MATRIX" else size * (size + (1 if diagonal else -1)) // 2
    if len(numbers) != expected:
        message = f"has {len(numbers)} numbers, but {layout.word} with DIMENSION {size} needs {expected}"
        raise section.fault(message, section.offset_of(expected))
    if layout.word == "FULL_MATRIX":
        return numbers.reshape(size, size)
    triangle = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    triangle = triangle.T if upper else triangle
    matrix = np.zeros((size, size))
    matrix[triangle] = matrix.T[triangle] = numbers
    return matrix


def _depot(section: Field, ids: Ints) -> int:
    numbers = section.numbers().tolist()
    depots = [number for number in numbers if number != -1]
    if len(depots) > 1:
        raise section.fault(f"lists {len(depots)} depots, but emvrp does not model more than one depot")
    if not depots and not numbers:
        raise section.fault("is empty: is the file cut short?")
    if depots and depots[0] not in ids:
        raise section.fault(f"names node {depots[0]:g}, which the file does not have")
    return int(np.searchsorted(ids, depots[0])) if depots else 0
