"""HiGHS, as the LP solver for the restricted master problem of branch-cut-and-price.

The core calls these methods through the interface in cpp/bound/branch_cut_price/linear_program.hpp.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from emvrp._checks import Floats
from emvrp._run.memory import require_room
from emvrp._run.worker import Worker

Indices = NDArray[np.int32]


class LpSolution(NamedTuple):
    """The outcome of a run of the simplex method. The core reads the fields in this order."""

    optimal: bool
    objective: float
    iterations: int
    values: Sequence[float] = ()  # of the columns
    duals: Sequence[float] = ()  # of the rows


_OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "dual_feasibility_tolerance": 1e-9,
}
# Values of the option simplex_strategy.
_DUAL_SIMPLEX = 1
_PRIMAL_SIMPLEX = 4

_MAX_ITERATIONS = 20_000
_STRONG_BRANCHING_ITERATIONS = 60

# About twice the memory that a run of HiGHS 1.16 takes on random set-partitioning programs.
_BYTES_FOR_ANY_RUN = 2**22
_BYTES_PER_NONZERO = 450
_BYTES_PER_BASIS_ENTRY = 50  # the factors of the basis may fill in


class LinearProgram:
    """A minimisation over non-negative variables, which is changed in place and solved again from its last basis.

    New rows keep that basis dual feasible, and new columns keep it primal feasible. So the dual simplex method follows
    new rows, and the primal one follows anything else. Rows and columns come in compressed sparse form.

    A run of HiGHS can take a tenth of a second, so it is abandoned as soon as `is_stopped` returns true.
    """

    def __init__(self, is_stopped: Callable[[], bool] | None = None) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        # HiGHS fixes its number of threads for each thread that calls it, and the user may call it too.
        self._worker = Worker(is_stopped)
        self._strategy = _DUAL_SIMPLEX
        self._timed_out = False
        self._has_solved = False

    def clear(self) -> None:
        self._highs.clearModel()

    def add_rows(self, lower: Floats, upper: Floats, starts: Indices, indices: Indices, values: Floats) -> None:
        self._highs.addRows(len(starts), lower, upper, len(indices), starts, indices, values)
        self._strategy = _DUAL_SIMPLEX

    def add_columns(self, costs: Floats, upper: float, starts: Indices, indices: Indices, values: Floats) -> None:
        size = len(starts)
        self._highs.addCols(size, costs, np.zeros(size), np.full(size, upper), len(indices), starts, indices, values)

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns, costs)

    def remove_rows(self, rows: Indices) -> None:
        self._highs.deleteRows(len(rows), rows)

    def remove_columns(self, columns: Indices) -> None:
        self._highs.deleteCols(len(columns), columns)

    def solve(self, seconds: float) -> LpSolution:
        """Solve from the last basis, and if that fails, once more from scratch."""
        outcome = self._run(self._strategy, _MAX_ITERATIONS, seconds)
        if not outcome.optimal:
            self._highs.clearSolver()
            outcome = self._run(_DUAL_SIMPLEX, _MAX_ITERATIONS, 0 if self._timed_out else seconds)
        if outcome.optimal:
            self._has_solved = True
        elif not self._has_solved and not self._timed_out:
            # The master always has an optimum, so a HiGHS that cannot find even the first one is broken.
            raise RuntimeError(f"HiGHS gave no optimum but the status {self._highs.getModelStatus()}")
        self._strategy = _PRIMAL_SIMPLEX
        solution = self._highs.getSolution()
        return outcome._replace(values=solution.col_value, duals=solution.row_dual)

    def try_row(
        self, lower: Floats, upper: Floats, starts: Indices, indices: Indices, values: Floats, seconds: float
    ) -> LpSolution:
        """Estimate the objective with one more row, for strong branching, and then restore the rows and the basis."""
        basis = self._highs.getBasis()
        self.add_rows(lower, upper, starts, indices, values)
        outcome = self._run(_DUAL_SIMPLEX, _STRONG_BRANCHING_ITERATIONS, seconds)
        self.remove_rows(np.array([self._highs.getNumRow() - 1], np.int32))
        self._highs.setBasis(basis)
        return outcome

    def _run(self, strategy: int, iterations: int, seconds: float) -> LpSolution:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", strategy)
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # HiGHS's clock adds up all of its runs.
        self._worker.call(self._run_if_there_is_room)
        info, status = highs.getInfo(), highs.getModelStatus()
        self._timed_out = status == highspy.HighsModelStatus.kTimeLimit
        return LpSolution(
            optimal=status == highspy.HighsModelStatus.kOptimal,
            objective=info.objective_function_value,
            iterations=info.simplex_iteration_count,
        )

    def _run_if_there_is_room(self) -> None:
        """Check the free memory first, since HiGHS ends the process with a segmentation fault if it runs out."""
        nonzeros = self._highs.getNumNz() + self._highs.getNumCol()  # with those of the objective
        basis_entries = self._highs.getNumRow() ** 2
        size = _BYTES_FOR_ANY_RUN + _BYTES_PER_NONZERO * nonzeros + _BYTES_PER_BASIS_ENTRY * basis_entries
        require_room(size, "run HiGHS")
        self._highs.run()
