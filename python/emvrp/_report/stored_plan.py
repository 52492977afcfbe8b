"""Reads a plan's document back, for `from_dict`, and checks that it belongs to the problem that comes with it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, get_args

from emvrp._errors import InputError
from emvrp._evaluate.plan import Plan
from emvrp._model.json_form import require_format
from emvrp._report.plan_files import FORMAT, FORMAT_VERSION

Status = Literal["optimal", "certified", "feasible"]
StopReason = Literal[
    "optimal", "epsilon", "time_limit", "stopped", "interrupted", "memory", "iterations", "completed", "shifts"
]

_SAME_COST = 1e-9  # Another processor may round a distance differently.


@contextmanager
def reading(document: Any, kind: str) -> Iterator[None]:
    """Check the format, and turn a missing key or a value of the wrong type in the block into an InputError."""
    require_format(document, FORMAT, FORMAT_VERSION)
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"the document lacks the key {error}, which a {kind} needs") from None
    except (OverflowError, TypeError, ValueError) as error:
        raise InputError(f"the document is not that of a {kind}: {error}") from None


def checked_cost(document: Mapping[str, Any], plan: Plan) -> float:
    """Return the stored cost. `plan` has the document's routes, as they are priced now."""
    cost = _or_infinity(document["cost"])
    if not math.isclose(cost, plan.cost, rel_tol=_SAME_COST):
        raise InputError(f"the document is of another problem: it costs {cost!r} there and {plan.cost!r} here")
    return cost


def result_fields(document: Mapping[str, Any], plan: Plan) -> dict[str, Any]:
    """Return the arguments that a Result takes beyond those of its plan."""
    bound, digest = float(document["lower_bound"]), plan.problem._digest()
    if document.get("problem_digest", digest) != digest or not plan.feasible:
        raise InputError("the document is of another problem, so its lower bound does not hold for this one")
    if not (least := plan.problem._data.least_cost) <= bound <= document["cost"]:
        raise InputError(f"the document's lower_bound of {bound} does not lie between {least:g} and its cost")
    for name, kind in (("status", Status), ("stop_reason", StopReason)):
        if document[name] not in get_args(kind):
            raise InputError(f"{name} must be one of {', '.join(get_args(kind))}, not {document[name]!r:.80}")
    has_initial_cost = document["initial_cost"] is not None or document.get("initial_cost_is_infinite")
    history = document.get("history", ())
    return {
        "lower_bound": bound,
        "status": document["status"],
        "stop_reason": document["stop_reason"],
        "runtime": float(document["runtime"]),
        "history": [(float(time), _or_infinity(cost), float(lower)) for time, cost, lower in history],
        "initial_cost": _or_infinity(document["initial_cost"]) if has_initial_cost else None,
    }


def _or_infinity(stored: Any) -> float:
    return math.inf if stored is None else float(stored)
