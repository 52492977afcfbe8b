"""The tuned numbers that share out a call's time. They change its speed and strength, never what is true.

A `_SHARE` is a share of the time that is left. A `_WORK` is a share of an amount of work, which is counted and not
timed, so that it gives the same answer on any machine. `_run/work.py` sizes the default work.
"""

EPSILON_TIME_LIMIT = 60.0  # seconds, for a call that has an epsilon and no time limit
# A search plans by the clock only if it has this many times more iterations than it has time for.
ITERATIONS_BEYOND_TIME = 3

# The estimated seconds of the exact methods. Enumeration takes from a twentieth of its estimate to twice as long.
SUBSET_SECONDS = 5e-9  # for each set of stops and each stop
ENUMERATION_SECONDS = 4e-8  # for each type, set of stops and pair of stops
USUAL_ENUMERATION = 0.2  # of its estimate
HOPELESS_EXACT = 30  # A method is not tried if its estimate is this many times the time that is left.
EXACT_SHARE = 0.8  # The rest is for the bound and more search, in case the method does not finish.

# A search comes before an exact method, unless the method ends before the first poll for Ctrl-C and the time that is
# left is EXACT_SAFETY times its estimate. The search's work is a share of that estimate.
INSTANT_SECONDS = 0.05
EXACT_SAFETY = 50
FIRST_SEARCH_WORK = 0.01
HURRIED_FIRST_SEARCH_WORK = 0.05  # where the time is short for the method
FIRST_SEARCH_SHARE = 0.5

# An exact method that takes longer than a default call is tried only after one.
SLOW_SUBSET_STOPS = 18
SLOW_ENUMERATION = 2**15  # sets of stops, for all types together
DEFAULT_CALL_SHARE = 0.3

# The bound's part of a run.
WEAK_BOUND_SHARE = 0.04  # its least share where it relaxes many of the rules
BOUND_GROWTH = 2  # Up to the default work, its work grows with this power of the search's.
# It gets SPARE_BOUND_SHARE of the time beyond SPARE_AFTER times the default search.
SPARE_BOUND_SHARE = 0.6
SPARE_AFTER = 10

# Without a limit, the command goes on for a few seconds where that may prove the plan optimal. That needs a gap of no
# more than the cost of CLOSABLE_STOPS stops, or no more than ALWAYS_CLOSABLE stops in all.
EXTRA_PROOF_SECONDS = 3.0
EXTRA_PROOF_WORK = 0.85  # of those seconds, so that the clock seldom decides
CLOSABLE_STOPS = 4
ALWAYS_CLOSABLE = 60

# A good plan guides the bound: it is the upper bound for step sizes and for fixing arcs. So the bound comes last,
# unless the problem is too large or the run too short for the methods that use a plan.
MAX_GUIDED_STOPS = 2000
MIN_GUIDED_SECONDS = 1e-5  # for each pair of stops
# A quick bound still comes first, in case the run is cut short.
FIRST_BOUND_SHARE = 0.02
FIRST_BOUND_WORK = 0.05
MAX_FIRST_BOUND_SECONDS = 0.02

# With prove=False there is only a quick bound, before the search.
QUICK_BOUND_SHARE = 0.05
QUICK_BOUND_WORK = 0.01  # of the search's
MAX_QUICK_BOUND_SECONDS = 1e-4  # for each stop
# An exact method then takes the search's place if it needs no more than this share of its work, or next to no time.
UNPROVEN_EXACT_WORK = 0.3
NEGLIGIBLE_SECONDS = 2e-4

# With time to spare, the bound comes after a short search.
EARLY_SEARCH_SHARE = 0.1
EARLY_SEARCH_WORK = 0.1  # of the default work
FULL_EARLY_SEARCH_BELOW = 100  # With fewer stops, that search gets all of the default work.

# With an epsilon, the search and the bound take turns that grow.
FIRST_TURN_WORK = 0.01  # of the default work
MIN_TURN = 100.0  # iterations
TURN_GROWTH = 3
TURN_SHARE = 0.4  # the most that one search takes
LAST_TURN_SECONDS = 0.1  # With less time left, a search may take all of it.
BOUND_PER_SEARCH = 2  # The bound gets more work, since it usually has further to go.
BOUND_PER_STALLED_SEARCH = 8  # It gets still more once a search gains less than STALLED_GAIN of the cost.
STALLED_GAIN = 1e-4

# A default call that has found no plan tries again, with more work each time.
RETRY_GROWTH = 5
MAX_RETRY_SECONDS = 1.5  # of work in one try

REPAIR_SHARE = 0.5  # for inserting the stops that `initial` lacks

DIAGNOSIS_ITERATIONS = 100  # to name what is in the way, once it is proven that there is no plan

# lower_bound first looks for a plan, which guides the bound and lets it close a small gap.
GUIDING_SEARCH_SHARE = 0.15
GUIDING_SEARCH_WORK = 0.25  # of the default work

# A search first forbids the legs whose length is a big M.
BIG_M_SECONDS = 1e-7  # for each pair of rows. With less time, a second matrix would take too much of it.
WITHOUT_BIG_M_SHARE = 0.8  # until its plan shows that no such leg can pay
WITH_BIG_M_WORK = 0.1  # of the iterations, to see whether one pays after all

# The start tours come from the paper's table.
STARTS_WORK = 0.06  # of the search's work
ONE_START_WORK = 0.18  # where the search improves only one tour
STARTS_SHARE = 0.3

# The default work of reorder, in iterations. A route gets REORDER_PER_STOP for each stop, or one for each pair of its
# stops if that is more. Beyond REORDER_LARGE stops, the total has a cap that grows linearly.
REORDER_PER_STOP = 12
REORDER_LARGE = 10_000
REORDER_LARGE_PER_STOP = 8
REORDER_LARGE_BASE = 100_000
REORDER_SHARE = 0.9
REORDER_BOUND_WORK = 0.5  # of what the bound would get in solve

WIND_DOWN_SECONDS = 1.0  # After Ctrl-C, solve_many waits this long for running calls to hand over their best.

# With hills, this share of the work goes to the flattened problem. The rest is cut for routes longer than the usual.
FLATTENED_SHARE = 0.75
USUAL_ROUTE_STOPS = 20
