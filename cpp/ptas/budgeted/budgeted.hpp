// Algorithm 2 with only the most promising entries of each cell.
#pragma once

#include <cstdint>
#include <vector>

#include "ptas/fill.hpp"

namespace emvrp::ptas {

// What the ranking knows of the world outside a cell. It is the same for every shift.
struct Outlook {
    Outlook(const Sites& sites, int iterations, Control& control);

    std::vector<double> prices;  // Held-Karp
    std::vector<double> shares;  // each site's part of the tour's length
    double total_share = 0;
};

struct BudgetedOptions {
    int portals = 1;
    int crossings = 1;
    int table_size = 1;
};

struct Attempt {
    GridPoint shift{};
    int last_site = 0;       // the tour is made to end here; 0 leaves a closed tour free
    std::vector<int> guide;  // an earlier tour, site 0 first, whose crossings the ranking favours; may be empty
};

// Once the run is told to stop, the remaining cells keep one entry each, so that there is always a tour.
Filling fill_budgeted(const Sites& sites, const Outlook& outlook, const Attempt& attempt,
                      const BudgetedOptions& options, Control& control);

}  // namespace emvrp::ptas
