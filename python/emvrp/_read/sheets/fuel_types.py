"""The kinds of fuel that a sheet of vehicles or a flag can name."""

from __future__ import annotations

import re
import unicodedata
from typing import Literal, NamedTuple

from emvrp._model.fuel_kinds import FuelKindName


class FuelType(NamedTuple):
    names: str  # A pattern that is searched for in the cell.
    unit: Literal["litres", "kWh"]
    kind: FuelKindName | None = None  # None for diesel and electricity, which are Fuel's defaults for their units.


_FUEL_TYPES = (
    FuelType(r"kwh|[eé]l[eé][ckt]+r|battery|\b(b?ev|e)$|strom|電気", "kWh"),
    FuelType(r"diesel|di[eé]sel|gas[oó]le|gasoil|gazole|gasolio|軽油|^(l|ltr|lit(re|er)s?)?$", "litres"),
    FuelType(r"lpg|gpl|glp|autogas", "litres", "lpg"),
    FuelType(r"petrol|gasolin|unleaded|benzin|essence|super|ガソリン|^(gas|e5|e10)$", "litres", "petrol"),
)


def fuel_type(text: str) -> FuelType | None:
    text = unicodedata.normalize("NFKC", text)
    return next((kind for kind in _FUEL_TYPES if re.search(kind.names, text, re.IGNORECASE)), None)
