"""What a pandas frame naturally holds: ids, datetimes, timedeltas and missing values. And the plan as a frame."""

import datetime
import math
import pickle
import sys

import numpy as np
import pandas as pd
import pytest

import emvrp
from emvrp import Problem, VehicleType
from tests.oracles.evaluator import plan_cost
from tests.write.plans import ROUTES, day_plan, read_day

COORDS = [(0, 0), (10, 0), (10, 10)]
HOURS = [[7, 17], [8.5, math.inf], [-math.inf, 26]]
MOMENTS = pd.DataFrame(
    {"from": ["2027-01-04 07:00", "2027-01-04 08:30", None], "to": ["2027-01-04 17:00", None, "2027-01-05 02:00"]}
).apply(pd.to_datetime)


def problem(**arguments):
    return Problem(COORDS, **{"vehicle_weight": None if "fleet" in arguments else 1} | arguments)


@pytest.mark.parametrize(
    "windows",
    [
        MOMENTS,
        MOMENTS.to_numpy(),
        MOMENTS.astype("datetime64[ns]").to_numpy(),
        MOMENTS.astype(object).to_numpy().tolist(),
        MOMENTS.apply(lambda column: column.dt.tz_localize(datetime.timezone(datetime.timedelta(hours=-5)))),
        MOMENTS - pd.Timestamp("2027-01-04"),
        pd.DataFrame([[7, 17], [8.5, None], [None, 26]]),
        pd.DataFrame([[7, 17], [8.5, None], [None, 26]], dtype="Float64"),
        [(datetime.time(7), 17), (datetime.time(8, 30), math.nan), (pd.NA, datetime.timedelta(hours=26))],
    ],
)
def test_every_form_of_a_window_gives_the_same_hours(windows):
    assert problem(time_windows=windows).time_windows.tolist() == HOURS


@pytest.mark.parametrize(
    "minutes",
    [
        lambda values: pd.to_timedelta(values, unit="min"),
        lambda values: np.array(values, "m8[m]").astype("m8[ns]"),
        lambda values: list(np.array(values, "m8[m]").astype("m8[ns]")),
        lambda values: [datetime.timedelta(minutes=value) if value != 30 else 0.5 for value in values],
        lambda values: [np.timedelta64(value, "m") if value != 60 else 1 for value in values],
    ],
)
def test_every_form_of_a_span_gives_the_same_hours(minutes):
    made = problem(service_times=minutes([0, 30, 60]), durations=[minutes([0, 15, 30])] * 3)
    assert (made.service_times.tolist(), made.durations[0].tolist()) == ([0, 0.5, 1], [0, 0.25, 0.5])
    assert problem(service_times=minutes([45])[0]).service_times == 0.75
    assert VehicleType(1, max_duration=minutes([90])[0]).max_duration == 1.5


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"time_windows": [None, (480, 600), (540, None)], "service_times": pd.Timedelta("10min")}, "time_windows"),
        ({"time_windows": MOMENTS, "service_times": 10}, "service_times"),
        ({"time_windows": MOMENTS, "service_times": pd.Series([0, 15, 5])}, "service_times"),
        ({"time_windows": MOMENTS, "durations": np.full((3, 3), 900)}, "durations"),
    ],
)
def test_numbers_beside_datetimes_that_are_hardly_hours_get_a_warning(arguments, name):
    with pytest.warns(UserWarning, match=f"{name} is read as hours"):
        problem(**arguments)
    assert problem(time_windows=MOMENTS, service_times=pd.Timedelta("10h")).service_times == 10


def test_shifts_count_from_the_same_midnight_as_the_windows():
    night = VehicleType(1, shift=(pd.Timestamp("2027-01-03 22:00"), pd.Timestamp("2027-01-05 06:00")))
    made = problem(time_windows=MOMENTS, fleet=[night])
    assert made.fleet[0].shift == (-2, 30)
    assert problem(time_windows=MOMENTS).replace(fleet=[night]).fleet == made.fleet
    assert problem(fleet=[night]).fleet[0].shift == (22, 54)
    for copy in (made.replace(speed=9), pickle.loads(pickle.dumps(made)), Problem.from_dict(made.to_dict())):
        assert emvrp.evaluate(copy, [[1]]).to_frame()["start"].min().date() == datetime.date(2027, 1, 4)


def test_hours_are_elapsed_time_when_the_clocks_change():
    winter, summer = (datetime.timezone(datetime.timedelta(hours=hours)) for hours in (1, 2))
    night = (datetime.datetime(2027, 3, 28, 1, tzinfo=winter), datetime.datetime(2027, 3, 28, 4, tzinfo=summer))
    assert problem(time_windows=[None, night, None]).time_windows[1].tolist() == [1, 3]


@pytest.mark.parametrize("gap", [math.nan, pd.NA, None])
def test_a_missing_value_means_none_where_that_makes_sense(gap):
    made = problem(
        time_windows=[gap, (1, 2), gap],
        skills=pd.Series([gap, "lift", ["cold", gap]]),
        skip_costs=pd.Series([gap, 5, gap], dtype=object),
    )
    assert made.time_windows[2].tolist() == [-math.inf, math.inf]
    assert (made.skills, made.skip_costs.tolist()) == (((), ("lift",), ("cold",)), [math.inf, 5, math.inf])
    assert problem(skills=pd.Series([None, 7, None])).skills == ((), ("7",), ())
    assert problem(skip_costs=pd.Series([None, 7, None], dtype="Int64")).skip_costs.tolist() == [math.inf, 7, math.inf]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"demands": pd.Series([0, 1, None])}, "demands: row 2"),
        ({"demands": pd.Series([0, None, 1], dtype="Int64")}, "demands: row 1"),
        ({"coords": pd.DataFrame([(0, 0), (1, None), (2, 2)])}, "coords: row 1"),
        ({"coords": pd.DataFrame([(0, 0), (1, None), (2, 2)], dtype="Int64")}, "coords: row 1"),
        ({"service_times": pd.to_timedelta([0, None, 5], unit="min")}, "service_times: row 1"),
        ({"service_times": MOMENTS["from"]}, "service_times"),
        ({"demands": pd.to_timedelta([0, 1, 5], unit="min")}, "demands"),
        ({"capacity": np.timedelta64(5, "ns")}, "capacity must be a number"),
        ({"time_windows": [None, (MOMENTS.iloc[0, 0], pd.Timestamp("2027-01-05", tz="UTC")), None]}, "time zone"),
        ({"depot": "yard"}, "has no names"),
        ({"depot": "yard", "names": ["a", "b", "c"]}, "no row has that name"),
        ({"depot": "a", "names": ["a", "a", "c"]}, "2 rows have that name"),
        ({"depot": 3, "names": [1, 2, 3]}, "give all ids as text"),
    ],
)
def test_what_cannot_be_meant_is_refused(arguments, cause):
    with pytest.raises(emvrp.InputError, match=cause):
        Problem(**{"coords": COORDS, "vehicle_weight": 1} | arguments)


@pytest.mark.parametrize("ids", [["mill", "yard", "quay", "farm"], [1007, 1001, 2000, 1003], ["3", "2", "1", "0"]])
def test_ids_stand_for_depots_and_stops(ids):
    frame = pd.DataFrame({"x": [1, 0, 9, 8], "y": [1, 0, 0, 2], "kg": [5, 0, 0, 7]}, index=pd.Index(ids, name="id"))
    by_id = Problem(frame[["x", "y"]], frame["kg"], depot=frame.index[1], fleet=[VehicleType(9, end=ids[2])])
    by_row = Problem(frame[["x", "y"]].to_numpy(), [5, 0, 0, 7], depot=1, fleet=[VehicleType(9, end=2)])
    assert (by_id.names, by_id.depot, by_id.fleet) == (tuple(map(str, ids)), 1, by_row.fleet)
    for route in (frame.index[[1, 3, 0, 2]], pd.Series([ids[3], ids[0]]), np.array([ids[3], ids[0]])):
        assert emvrp.evaluate(by_id, [route]).cost == pytest.approx(plan_cost(by_row, [[3, 0]]))
    assert emvrp.solve(by_id, initial=[[ids[3]]]).routes == [[0, 3]]


def test_the_frame_has_a_row_for_each_visit():
    plan = day_plan()
    frame = plan.to_frame()
    assert frame["stop"].tolist() == ["Quay", "Shop", "Yard", "Mill", "Farm", "Yard"]
    assert frame[frame["is_stop"]].groupby("route")["row"].apply(list).tolist() == plan.routes
    assert list(frame[["row", "arrival", "start", "departure"]].itertuples(index=False, name=None)) == [
        visit for visits in plan.schedule for visit in visits
    ]
    assert (frame["cost"].sum() + 12, frame["distance"].sum()) == pytest.approx((plan.cost, plan.distance))
    assert frame["vehicle_name"].iloc[-1] == "=van $x$"
    again = emvrp.evaluate(plan.problem, emvrp.read_routes(frame, plan.problem))
    assert (again.routes, again.vehicle_types) == (plan.routes, plan.vehicle_types)
    assert emvrp.evaluate(plan.problem, []).to_frame().dtypes.equals(frame.dtypes)


def test_the_frame_keeps_a_sheets_columns_as_text(saved):
    frame = emvrp.evaluate(read_day(saved), ROUTES).to_frame()
    assert frame["Order no"].dropna().tolist() == ["007", "008", "009"]


@pytest.mark.parametrize("zone", [None, "UTC", datetime.timezone(datetime.timedelta(hours=9))])
def test_datetimes_come_back_as_datetimes(zone):
    windows = MOMENTS.apply(lambda column: column.dt.tz_localize(zone))
    orders = pd.DataFrame({"x": [0, 10, 10], "y": [0, 0, 10], "earliest": windows["from"], "latest": windows["to"]})
    van = VehicleType(1, shift=(windows["from"][0], None))
    for made in (problem(time_windows=windows, speed=30, fleet=[van]), emvrp.read(orders, speed=30, fleet=[van])):
        starts = emvrp.evaluate(made, [[1, 2]]).to_frame()["start"]
        assert starts[:3].tolist() == [pd.Timestamp(f"2027-01-04 {time}", tz=zone) for time in ("8:10", "8:30", "8:50")]


def test_a_frame_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(emvrp.InputError, match="needs pandas"):
        day_plan().to_frame()
