"""Checks that distances and travel times can be true of these stops, and infers the unit of those that state none."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._read import globe
from emvrp._read.cells import units
from emvrp._read.matrices.matrix import Matrix
from emvrp._read.notes import Notes
from emvrp._read.stops import Stops

_SAMPLED_ROWS = 200
_SNAP_KM = 0.5  # Stops this close may have been snapped to the same point of a road.
_LIKELY_SPEEDS = (3, 150)  # km/h. The range spans less than a factor of 60, so at most one unit of time fits it.
_POSSIBLE_SPEEDS = (1, 300)
# A matrix's figure divided by the straight line in km lies in these ranges if its unit is metres, or miles.
_RATIOS_OF_METRES = (700, 4000)
_RATIOS_OF_MILES = (0.6, 1.05)
_PLACEHOLDER = re.compile("9{3,}|10{4,}|32767|65535")
_PLACEHOLDER_FACTOR = 50  # times the lower quartile of the legs


def _is_within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] < value < bounds[1]


def require_non_negative(matrix: Matrix, stops: Stops) -> None:
    """Zero the diagonal in place, and the small negative values that a service gives for close stops. Refuse others."""
    values = matrix.values
    np.fill_diagonal(values, 0)
    is_from_service = matrix.where is None and matrix.unit in ("m", "s")
    for row, column in np.argwhere(~(values >= 0)).tolist():  # The negation also finds NaN.
        value = values[row, column]
        is_close = stops.on_the_globe and globe.km_between(*stops.arguments["coords"][[row, column]]) < _SNAP_KM
        tolerance = 1000 * _SNAP_KM if is_close else 1
        if not (is_from_service and value > -tolerance):
            cell = f"{matrix.where(row, column)}, " if matrix.where else ""
            shown = f"{value:g} {matrix.unit}".strip()
            raise InputError(
                f"{cell}the leg from {stops.name(row)} to {stops.name(column)} is {shown}, "
                "but it cannot be below 0: put in its true value, or null if there is no road"
            )
        values[row, column] = 0


def require_some_distance(distances: Floats, stops: Stops) -> None:
    coords: Any = stops.arguments.get("coords")
    if stops.size > 2 and not distances.any() and (coords is None or np.ptp(coords, axis=0).any()):
        raise InputError("every distance is 0: were the points asked for off the map, or in the wrong order of axes?")


def doubt_placeholders(distances: Floats, stops: Stops, notes: Notes) -> None:
    """Someone may have typed a number such as 9999 for "no road", but such a leg may still be driven."""
    sample = distances[:: 1 + len(distances) // _SAMPLED_ROWS]
    sample = sample[np.isfinite(sample) & (sample > 0)]
    longest = distances.max(where=np.isfinite(distances), initial=0)
    is_outlier = sample.size and longest > _PLACEHOLDER_FACTOR * np.percentile(sample, 25)
    if is_outlier and _PLACEHOLDER.fullmatch(f"{longest:.0f}"):
        origin, destination = np.unravel_index((distances == longest).argmax(), distances.shape)
        notes.doubt(
            f"the leg from {stops.name(int(origin))} to {stops.name(int(destination))} is {longest:.0f} long, and may "
            "be driven: if that stands for no road, write inf"
        )


def compare_with_straight_lines(distances: Floats, unit: str, stops: Stops, notes: Notes, *, check_order: bool) -> str:
    """Doubt distances that do not fit the stops' coordinates. Return `unit`, or "m" if it is "" and they look so.

    With `check_order`, roads that are shorter than the straight lines are taken as a sign of other or reordered stops.
    """
    if not stops.on_the_globe:
        return unit
    rows = np.arange(stops.size)[:: 1 + stops.size // _SAMPLED_ROWS]
    coords, sample = stops.arguments["coords"][rows], distances[np.ix_(rows, rows)]
    straight = globe.km_between(coords[:, None], coords[None])
    comparable = np.isfinite(sample) & (straight > _SNAP_KM / 3)
    if comparable.sum() < 3:
        return unit
    ratio = float(np.median(sample[comparable] / straight[comparable]))
    if not unit and _is_within(ratio, _RATIOS_OF_METRES):
        notes.doubt("the matrix states no unit, and is taken as metres by its size: --distance-unit says which")
        unit = "m"
    km_per_unit = units.KM_PER_UNIT[unit or "km"]
    km = sample * km_per_unit
    one_is_impossible = (comparable & (km < 0.97 * straight - _SNAP_KM)).any()
    many_are_short = (comparable & (km < 0.8 * straight)).sum() > max(2, comparable.sum() / 20)
    if ratio * km_per_unit > 10:
        notes.doubt("the matrix's distances are over ten times the straight lines: is their unit right?")
    elif check_order and (one_is_impossible or many_are_short):
        origin, destination = np.unravel_index(np.where(comparable, straight - km, 0).argmax(), comparable.shape)
        advice = (
            " If it is in miles, use --distance-unit mi" if not unit and _is_within(ratio, _RATIOS_OF_MILES) else ""
        )
        notes.doubt(
            f"the matrix has {km[origin, destination]:.3g} km from {stops.name(int(rows[origin]))} to "
            f"{stops.name(int(rows[destination]))}, less than the straight line of "
            f"{straight[origin, destination]:.3g} km: is it of these stops, and in their order?{advice}"
        )
    return unit


def in_hours(durations: Floats, unit: str, distances: Any, stops: Stops, notes: Notes) -> Floats:
    """Convert travel times to hours. The speed that they imply checks their `unit`, or finds it if it is ""."""
    km_per_unit = _km_per_time_unit(durations, distances, stops)
    speeds = {name: km_per_unit * per_hour for name, per_hour in units.UNITS_PER_HOUR.items()} if km_per_unit else {}
    if not unit:
        unit = _unit_by_speed(speeds, notes)
    elif speeds and not _is_within(speeds[unit], _LIKELY_SPEEDS):
        message = f"the travel times, read as {unit}, make a speed of {speeds[unit]:.3g} km/h: is their unit right?"
        if not _is_within(speeds[unit], _POSSIBLE_SPEEDS):
            raise InputError(f"{message} Minutes and seconds need 'mm:ss' in the corner or the header")
        notes.doubt(message)
    return durations / units.UNITS_PER_HOUR[unit]


def _unit_by_speed(speeds: dict[str, float], notes: Notes) -> str:
    if not speeds:
        raise InputError("the travel times state no unit: say which with --time-unit h, min or s")
    for unit, speed in speeds.items():
        if _is_within(speed, _LIKELY_SPEEDS):
            notes.doubt(
                f"the travel times state no unit, and are taken as {unit}, which makes {speed:.0f} km/h: "
                "--time-unit says which"
            )
            return unit
    raise InputError(
        "the travel times make no likely speed as hours, minutes or seconds: if they are parts of a day, "
        "give their cells a format for times"
    )


def _km_per_time_unit(durations: Floats, distances: Any, stops: Stops) -> float:
    """The median over the legs from row 0, or 0 if their length in km is unknown."""
    if stops.distance_unit and np.shape(distances) == durations.shape:
        km = np.array(np.asarray(distances)[0], dtype=float) * units.KM_PER_UNIT[stops.distance_unit]
    elif stops.on_the_globe:
        km = globe.km_between(stops.arguments["coords"][0], stops.arguments["coords"])
    else:
        return 0
    times = durations[0]
    usable = np.isfinite(km) & np.isfinite(times) & (km > 0) & (times > 1e-9)
    return float(np.median(km[usable] / times[usable])) if usable.any() else 0
