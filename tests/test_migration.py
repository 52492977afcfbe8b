"""Each example of the migration guide gets the same cost in emvrp as in the other library, which we call the peer.

An example is a section with three blocks of code: the data, the peer's model and ours. The peer's block sets
`peer_cost` and `peer_routes`, and ours sets `problem` and `result`.
"""

import dataclasses
import importlib
import math
import re
from pathlib import Path

import pytest

import emvrp

GUIDE = Path(__file__).parents[1] / "docs" / "migration"

TIMED_LOADS = ["capacity", "pickups", "time_windows", "service_times"]
MIXED_FLEET = ["capacity", "count", "fixed_cost", "price", "start", "closed", "skills"]
# The rules that each example shows. A page has the name of its peer's module.
EXAMPLES = {
    ("pyvrp", "Loads, time windows and optional stops"): [*TIMED_LOADS, "skip_costs"],
    ("pyvrp", "A mixed fleet at two depots"): MIXED_FLEET,
    ("vroom", "Loads and time windows"): [*TIMED_LOADS, "shift"],
    ("vroom", "A mixed fleet with too much to carry"): [*MIXED_FLEET, "skip_costs"],
    ("ortools", "Loads, time windows and optional stops"): [*TIMED_LOADS, "skip_costs"],
    ("ortools", "A mixed fleet at two depots"): MIXED_FLEET,
    ("ortools", "The cost of the load"): ["demands"],
}
PROBLEM_RULES = {"demands", "pickups", "time_windows", "service_times", "skip_costs", "skills"}


def code_by_section(page):
    """The blocks of Python under each heading of a page that has any."""
    sections = (GUIDE / f"{page}.md").read_text(encoding="utf-8").split("\n## ")
    blocks = {text.partition("\n")[0]: re.findall(r"```python\n(.*?)```", text, re.DOTALL) for text in sections}
    return {heading: code for heading, code in blocks.items() if code}


def run(*blocks):
    names = {}
    exec("\n".join(blocks), names)
    return names


def run_ours(page, heading):
    data, _, ours = code_by_section(page)[heading]
    return run(data, ours)


def without(problem, rule):
    """The problem with one argument at its default, either its own or that of every vehicle type."""
    if rule in PROBLEM_RULES:
        return problem.replace(**{rule: None})
    default = getattr(emvrp.VehicleType(weight=1), rule)
    changed = [dataclasses.replace(vehicle, **{rule: default}) for vehicle in problem.fleet]
    # The old types stay, with no vehicles, so that their depots do not become stops.
    return problem.replace(fleet=changed + [dataclasses.replace(vehicle, count=0) for vehicle in problem.fleet])


def least_cost(problem):
    try:
        return emvrp.solve(problem).cost
    except emvrp.InfeasibleError:
        return math.inf


def test_the_overviews_code_runs():
    names = run(*(block for blocks in code_by_section("index").values() for block in blocks))
    assert names["shortest"].distance < names["cheapest"].distance


def test_no_example_is_left_out():
    pages = {path.stem for path in GUIDE.glob("*.md")} - {"index"}
    assert {(page, heading) for page in pages for heading in code_by_section(page)} == EXAMPLES.keys()


@pytest.mark.parametrize("page", ["pyvrp", "vroom", "ortools"])
def test_both_libraries_get_the_same_cost(page, pytestconfig):
    (importlib.import_module if pytestconfig.getoption("--no-skips") else pytest.importorskip)(page)
    theirs = {}  # A peer's example may use a function of an earlier one.
    for heading, (data, peers_model, _) in code_by_section(page).items():
        exec(data + peers_model, theirs)
        ours = run_ours(page, heading)
        result = ours["result"]
        assert result.status == "optimal", heading
        # VROOM charges nothing for a job that it leaves out, so that example takes the skip costs off.
        assert theirs.pop("peer_cost") == ours.get("route_cost", result.cost), heading

        their_plan = emvrp.evaluate(ours["problem"], theirs.pop("peer_routes"))
        assert (their_plan.violations, their_plan.cost) == ([], result.cost), heading


@pytest.mark.parametrize(("page", "heading"), EXAMPLES)
def test_each_rule_of_an_example_changes_its_cost(page, heading):
    ours = run_ours(page, heading)
    for rule in EXAMPLES[page, heading]:
        assert least_cost(without(ours["problem"], rule)) != ours["result"].cost, rule
