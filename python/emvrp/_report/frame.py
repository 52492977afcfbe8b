"""The table of visits as a pandas frame. pandas is optional, so it is imported only when a frame is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from emvrp._errors import InputError
from emvrp._evaluate.plan import Plan
from emvrp._report.energy_columns import energy_columns
from emvrp._report.plan_files import user_columns
from emvrp._report.visits import RouteRecord, VisitRecord, VisitTable, volumes_of

if TYPE_CHECKING:
    import pandas as pd

_TIMES = ("arrival", "start", "departure")
_COLUMN_TYPES: dict[str, type] = {
    **{"route": int, "order": int, "stop": str, "row": int, "is_stop": bool},
    **{"vehicle_type": int, "vehicle_name": str},
    **dict.fromkeys(("drop", "pickup", "load", "distance", "energy", "cost"), float),
}


def as_frame(plan: Plan) -> pd.DataFrame:
    try:
        import pandas as pd
    except ImportError:
        raise InputError("a frame needs pandas: pip install pandas") from None

    table, metadata = VisitTable(plan), plan.problem._metadata
    times = _TIMES if table.has_times else ()
    types = _COLUMN_TYPES | dict.fromkeys((*times, *volumes_of(plan.problem, 0)), float)
    records = [_record(route, visit) for route in table.routes for visit in route.visits]
    frame = pd.DataFrame(records, columns=list(types)).astype(types)
    if metadata.origin:
        for title in times:
            # An hour as a float is not exact to the nanosecond, and 08:20 should not read 08:19:59.999999999.
            frame[title] = pd.Timestamp(metadata.origin) + pd.to_timedelta(frame[title], unit="h").dt.round("us")
    rows = frame["row"].tolist()
    last_columns = energy_columns(table, fuel=None)
    columns = user_columns(metadata.columns, [*types, *last_columns])
    own = {title: [None if cells[row] == "" else cells[row] for row in rows] for title, cells in columns.items()}
    return frame.join(pd.DataFrame({**own, **last_columns}, index=frame.index))


def _record(route: RouteRecord, visit: VisitRecord) -> dict[str, Any]:
    return {
        "route": route.number,
        "order": visit.order,
        "stop": visit.name,
        "row": visit.row,
        "is_stop": visit.is_stop,
        "vehicle_type": route.vehicle_type,
        "vehicle_name": route.vehicle_name,
        "drop": visit.drop,
        "pickup": visit.pickup,
        "load": visit.load,
        "distance": visit.distance,
        "energy": visit.energy,
        "cost": route.vehicle.fixed_cost if visit.order == 0 else visit.cost,
        **visit.times,
        **visit.volumes,
    }
