"""Suites that time small calls, time limits and the readers, and that check the readers on the public files."""

from __future__ import annotations

import functools
import itertools
import re
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import emvrp
from benchmarks import cases, day_cases
from benchmarks.harness import Bench, audit
from tests.oracles.benchmark_problems import day_with_windows

# TSPLIB gives these lengths of the tour 1, 2, ..., n as checks of its metrics.
_CANONICAL_LENGTHS = {"pcb442": 221_440, "att532": 309_636, "gr666": 423_710}


def _import_seconds() -> float:
    code = "import time, numpy; t = time.perf_counter(); import emvrp; print(time.perf_counter() - t)"
    return float(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)


def calls(bench: Bench) -> None:
    """The time of a default call and of the import, and how closely time limits are kept.

    A default call's time is the median over 21 seeds for tours of 20 and 30 stops, and over 3 seeds for 100 stops. The
    import is timed in five new interpreters that have already imported numpy. The limits of 0.1 and 1 s are tried on
    tours and fleets of up to 100,000 stops, and `--time-scale` does not change them.
    """
    for stops, seeds in ((20, 21), (30, 21), (100, 3)):
        case = cases.generated(stops)
        seconds = median(audit(case, bench.solve(case, seed=seed))["seconds"] for seed in range(seeds))
        bench.add_row({"timed": "default call", "stops": stops, "seconds": seconds})

    bench.add_row({"timed": "import", "seconds": median(_import_seconds() for _ in range(5))})

    for stops in (100, 3000, 100_000):
        for case in (cases.generated(stops), cases.generated(stops, route_stops=20)):
            for limit in (0.1, 1):
                start = time.perf_counter()
                result = emvrp.solve(case.problem, time_limit=limit, threads=bench.threads)
                overrun = time.perf_counter() - start - limit
                bench.add_row({"timed": "time limit", "limit": limit, "overrun": overrun} | audit(case, result))


def _stop_delay(call: Callable[..., emvrp.Result], seconds: float) -> tuple[emvrp.Result, float]:
    """Set a call's `stop` from another thread after so many seconds. Return its result and the time since then."""
    stop = threading.Event()
    timer = threading.Timer(seconds, stop.set)
    start = time.perf_counter()
    timer.start()
    result = call(stop=stop)
    delay = time.perf_counter() - start - seconds  # It includes the timer's own wait for the GIL.
    timer.cancel()
    return result, max(0, delay)


def stop_delays(bench: Bench) -> None:
    """The time from setting `stop` to the return of the call.

    `solve` runs with epsilon=0 on a tour, a fleet and a day with time windows, and `ptas.solve` on the tour. Each is
    stopped after 0.03, 0.3, 1 and 2.5 s, so in its set-up, its search and its bound.
    """
    for stops in (200, 1000, 10_000, 100_000):
        tour, fleet = cases.generated(stops), cases.generated(stops, route_stops=10)
        day = cases.Case(f"day-{stops}", day_with_windows(stops))
        calls: list[tuple[str, cases.Case, Callable[..., emvrp.Result]]] = [
            ("solve", case, partial(emvrp.solve, epsilon=0)) for case in bench.select((tour, fleet, day))
        ]
        calls += [("ptas.solve", case, emvrp.ptas.solve) for case in bench.select([tour])]
        for (name, case, call), after in itertools.product(calls, (0.03, 0.3, 1, 2.5)):
            result, delay = _stop_delay(partial(call, case.problem, time_limit=60, threads=bench.threads), after)
            bench.add_row({"call": name, "stops": stops, "after": after, "delay": delay} | audit(case, result))


def _csv_texts() -> tuple[str, str]:
    """100,000 points as a plain list of four columns, and as an order sheet of eight."""
    problem = cases.generated(99_999).problem
    assert problem.coords is not None
    points = np.column_stack([problem.coords / problem.coords.max(), problem.demands]).tolist()
    plain = ["name,x,y,demand\n"]
    orders = ["Order no,Customer,Address,Delivery time,Service (min),Weight,Lat,Lon\n"]
    for row, (x, y, kg) in enumerate(points):
        plain.append(f"stop {row},{1e3 * x:.5f},{1e3 * y:.5f},{kg:g}\n")
        customer = f"Shop {row}" if row else "Depot"
        window = f"{7 + row % 8:02}:00-{15 + row % 5}:30"
        minutes = 5 + row % 20
        orders.append(f"SO-{row},{customer},{row} High Street,{window},{minutes},{kg:g} kg,{52 + y:.5f},{5 + x:.5f}\n")
    return "".join(plain), "".join(orders)


def reading(bench: Bench) -> None:
    """The time to read 100,000 rows of CSV, as the quicker of two runs.

    The files are a list of four columns, the same with semicolons and decimal commas, and an order sheet of eight
    columns with time windows and units.
    """
    plain, orders = _csv_texts()
    files = [
        ("four columns", plain, None),
        ("four columns with decimal commas", plain.replace(",", ";").replace(".", ","), None),
        ("eight columns with time windows", orders, 40),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stops.csv")
        for name, text, speed in files:
            path.write_text(text, encoding="utf-8")
            read = functools.partial(emvrp.read, path, vehicle_weight=1, speed=speed)
            seconds = min(timeit.repeat(read, setup="gc.enable()", repeat=2, number=1))
            bench.add_row({"file": name, "seconds": seconds})


def _has_stated_length(problem: emvrp.Problem, plan_path: Path) -> bool:
    """Whether a published plan is feasible, with the length that its file states."""
    if "Golden" in plan_path.stem:
        problem = problem.replace(metric="euclidean")
    stated = re.findall(r"(?i)cost:?\s+(\S+)", plan_path.read_text())[0]
    decimals = len(stated.partition(".")[2])
    # Some fractional lengths were summed in single precision.
    tolerance = max(10.0**-decimals, 1e-6 * float(stated)) if decimals else 1e-6
    solution = emvrp.evaluate(problem, emvrp.read_routes(plan_path, problem))
    return solution.feasible and abs(solution.distance - float(stated)) < tolerance


def _check_folder(bench: Bench, folder: str) -> None:
    """Add a row that counts a folder's instances and plans, and names those that fail."""
    paths = sorted(path for path in (bench.data / folder).rglob("*") if path.suffix in cases.INSTANCE_SUFFIXES)
    refused, is_right = {}, {}
    for path in paths:
        try:
            problem = emvrp.read(path, vehicle_weight=1)
        except emvrp.InputError as error:
            refused[path.stem] = str(error).replace(str(path), path.name)
            continue
        if path.stem in _CANONICAL_LENGTHS:
            in_order = emvrp.evaluate(problem, [range(len(problem.demands))])
            is_right[path.stem] = in_order.distance == _CANONICAL_LENGTHS[path.stem]
        elif path.with_suffix(".sol").exists() and not folder.startswith("variants"):
            is_right[path.stem] = _has_stated_length(problem, path.with_suffix(".sol"))
    instances = {"instances": len(paths), "refused": list(refused), "reasons": list(refused.values())}
    plans = {"plans": len(is_right), "wrong_plans": [name for name in is_right if not is_right[name]]}
    bench.add_row({"folder": folder} | instances | plans)


def public_files(bench: Bench) -> None:
    """Whether each public instance can be read, and each published plan has the length that it states.

    The plans in variants/ follow conventions of their own, so the suite day-plans checks them instead.
    """
    folders = ("tsplib", "cvrplib", "road", *(f"variants/{folder}" for folder in day_cases.FOLDERS))
    for folder in filter(bench.is_selected, folders):
        _check_folder(bench, folder)
