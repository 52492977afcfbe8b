"""What solve says when it has no plan."""

import pickle

import pytest

import emvrp
from tests.oracles.problems import uniform_problem


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (
            {"demands": [0, 6, 6], "capacity": 10, "vehicles": 1},
            "total demand is 12, more than 1 vehicle of capacity 10",
        ),
        ({"demands": [0, 6, 11], "capacity": 10}, "demand of stop 2 is 11"),
        ({"pickups": [0, 11, 0], "capacity": 10}, "pickup of stop 1 is 11"),
        ({"max_distance": 3.9}, "serving stop 2 takes at least 4"),
        ({"distances": [[0, 1, None], [1, 0, None], [1, 1, 0]]}, "no road leads from the depot to stop 2"),
        ({"distances": [[0, 1, 1], [1, 0, None], [1, None, 0]]}, "forbidden legs and vehicles=1"),
    ],
)
def test_an_impossible_problem_names_its_cause(arguments, cause):
    with pytest.raises(emvrp.InfeasibleError, match=cause) as error:
        emvrp.solve(emvrp.Problem([(0, 0), (1, 0), (2, 0)], vehicle_weight=1, **arguments))
    assert error.value.proven


def test_a_plan_that_is_only_not_found_is_not_called_impossible():
    with pytest.raises(emvrp.InfeasibleError, match="not proven") as error:
        emvrp.solve(uniform_problem(0, 40, max_distance=270, vehicles=1))
    assert not error.value.proven


@pytest.mark.parametrize(
    ("arguments", "stops"),
    [
        ({"demands": [0, 11, 3, 12, 1], "capacity": 10}, [1, 3]),
        ({"demands": [0, 6, 0, 6, 0], "capacity": 10, "vehicles": 1}, [1, 3]),
        ({"demands": [0, 6, 6, 1, 6], "capacity": 10, "vehicles": 2}, [1, 2, 4]),
        ({"time_windows": [None, None, (5, 5), None, (5, 6)]}, [2, 4]),
        ({"time_windows": [None, None, None, (0, 2), None]}, [3]),
    ],
)
def test_the_error_lists_the_stops_to_blame(arguments, stops):
    problem = emvrp.Problem([(x, 0) for x in range(5)], vehicle_weight=1, **arguments)
    with pytest.raises(emvrp.Error) as error:
        emvrp.solve(problem)
    assert error.value.stops == pickle.loads(pickle.dumps(error.value)).stops == stops
    assert emvrp.solve(problem.replace(skip_costs=[1e6 if row in stops else None for row in range(5)])).feasible


def test_a_failed_reordering_blames_the_stops_of_the_route_at_fault():
    problem = emvrp.Problem([(x, 0) for x in range(4)], [0, 6, 1, 6], vehicle_weight=1, capacity=10)
    with pytest.raises(emvrp.InfeasibleError) as error:
        emvrp.reorder(problem, [[2], [3, 1]])
    assert error.value.stops == [1, 3]


def test_each_error_has_the_common_base_but_ctrl_c_has_not():
    assert all(issubclass(kind, emvrp.Error) for kind in (emvrp.InputError, emvrp.InfeasibleError, emvrp.LimitError))
    assert issubclass(emvrp.InputError, ValueError)
    assert not issubclass(emvrp.Interrupted, Exception)
