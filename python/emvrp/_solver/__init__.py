"""solve, reorder, lower_bound and solve_many."""
